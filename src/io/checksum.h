/* The size and the CRC-32 of bytes or of files. It is gzip's CRC, so other tools can verify it, and
 * the sums of two pieces give that of the whole, so threads can work on pieces in any order. */
#ifndef CWBC_IO_CHECKSUM_H
#define CWBC_IO_CHECKSUM_H

#include "base/context.h"

/* That of no bytes is {0}. */
typedef struct {
  uint64_t size;
  uint32_t crc;
} Checksum;

static inline bool checksums_equal(Checksum one, Checksum other) {
  return one.size == other.size && one.crc == other.crc;
}

Checksum checksum_of(const void *bytes, size_t size);
Checksum checksum_join(Checksum first, Checksum second);

/* Reads `count` files on all threads, and sets one of `checksums` for each. */
CHECKED bool checksum_files(const CwbcContext *context, const char *const *paths, size_t count,
                            Checksum *checksums, GError **error);

/* ---- A file that is written in pieces, by several threads and in any order ---- */

typedef struct ChecksumPieces ChecksumPieces;

ChecksumPieces *checksum_pieces_new(void);
void checksum_pieces_free(ChecksumPieces *pieces);
void checksum_pieces_add(ChecksumPieces *pieces, uint64_t offset, const void *bytes, size_t size);
/* False if the pieces overlap or leave a gap. */
bool checksum_pieces_total(ChecksumPieces *pieces, Checksum *total);

#endif

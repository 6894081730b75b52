/* Numbers that are needed again once the whole input is read. They are kept in as few bytes as they
 * need: in memory up to a budget, and beyond that in a scratch file. */
#ifndef CWBC_ENCODE_SPOOL_H
#define CWBC_ENCODE_SPOOL_H

#include "base/cpu.h"
#include "base/memory.h"
#include "commit/transaction.h"

/* The room that several spools share. */
typedef struct SpoolStore SpoolStore;

SpoolStore *spool_store_new(Kernels kernels, Transaction *transaction, size_t budget);
void spool_store_free(SpoolStore *store);
/* The bytes of its budget that are in use. */
size_t spool_store_memory(const SpoolStore *store);

/* The numbers that one block has added to a spool. */
typedef struct {
  uint64_t base;   /* what they count from; its meaning is the caller's */
  uint8_t *memory; /* NULL if they are in the file */
  uint64_t offset;
  uint32_t count;
  uint32_t width; /* bytes a number */
} SpoolPiece;

/* A list of pieces; start from {0}, and release it with buffer_clear(). */
typedef Buffer Spool;

/* Adds a piece for `count` numbers of at most `largest`; one thread at a time. */
CHECKED bool spool_reserve(SpoolStore *store, Spool *spool, uint64_t base, size_t count,
                           uint32_t largest, SpoolPiece *piece, GError **error);

/* These are thread-safe. Filling may overwrite `numbers`. */
CHECKED bool spool_fill(const SpoolStore *store, const SpoolPiece *piece, uint32_t *numbers,
                        GError **error);
CHECKED bool spool_read_piece(const SpoolStore *store, const SpoolPiece *piece, size_t first,
                              size_t count, uint32_t *numbers, GError **error);
/* For a spool in which each piece's base is the number of numbers before it. */
CHECKED bool spool_read(const SpoolStore *store, const Spool *spool, uint64_t first, size_t count,
                        uint32_t *numbers, GError **error);

/* ---- Numbers in `width` bytes each, from one to four, least significant first ---- */

/* `bytes` may start where `numbers` does. */
void pack_numbers(Kernels kernels, const uint32_t *numbers, size_t count, size_t width,
                  uint8_t *bytes);
/* `bytes` may end where `numbers` does. */
void unpack_numbers(Kernels kernels, const uint8_t *bytes, size_t count, size_t width,
                    uint32_t *numbers);

#endif

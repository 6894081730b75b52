/* What the files of structures and of alignments have in common: records of one width that start
 * with two positions. The functions that verify give file faults; see examined_attribute.h. */
#ifndef CWBC_VERIFY_RECORD_FILE_H
#define CWBC_VERIFY_RECORD_FILE_H

#include "verify/examined_attribute.h"

enum { RECORD_STRIDE = 1 << 18 /* records between two checks for cancellation */ };

typedef struct {
  const CwbcContext *context;
  const MappedFile *file;
  size_t width; /* bytes in a record */
  size_t count; /* of whole records */
  const char *thing;
} RecordFile;

RecordFile records_of(const CwbcContext *context, const ExaminedAttribute *examined,
                      Component component);

static inline CwbcRange range_at(const RecordFile *records, size_t number, size_t pair) {
  const uint8_t *stored = records->file->data + number * records->width + 8 * pair;
  return (CwbcRange){load_be32(stored), load_be32(stored + 4)};
}

/* Call this for each record in turn. Now and then it releases what has been read from the
 * resident memory, and fails if the run is cancelled. */
static inline bool records_release_read(const RecordFile *records, size_t number, GError **error) {
  if (G_LIKELY(number % RECORD_STRIDE != RECORD_STRIDE - 1)) return true;
  mapped_file_release(records->file, (number + 1 - RECORD_STRIDE) * records->width,
                      (RECORD_STRIDE - 1) * records->width);
  return context_continue(records->context, error);
}

CHECKED bool records_verify_size(const RecordFile *records, GError **error);
/* Verifies that a range of record `number` lies within `corpus`. `tokens` may be CWBC_NONE. */
CHECKED bool records_verify_range(const RecordFile *records, size_t number, CwbcRange range,
                                  uint32_t tokens, const char *corpus, GError **error);
/* Verifies that the first range of each record lies within the corpus, and after the one before. */
CHECKED bool records_verify_sequence(const RecordFile *records, uint32_t tokens, GError **error);

#endif

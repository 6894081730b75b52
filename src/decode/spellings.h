/* Values as they are printed, escaped in advance and laid out for copying. */
#ifndef CWBC_DECODE_SPELLINGS_H
#define CWBC_DECODE_SPELLINGS_H

#include "decode/printout.h"

enum { CELL_TEXT_SIZE = 31, TEXT_IS_OUTSIDE = UINT8_MAX };

/* Nearly all words fit into the cell, so printing one costs at most one cache miss. It is copied
 * whole, without a call or a branch on its length; what follows overwrites the excess. */
typedef union {
  struct {
    char text[CELL_TEXT_SIZE];
    uint8_t size; /* or TEXT_IS_OUTSIDE */
  } inside;
  struct {
    size_t start, size;
  } outside;
} PrintedType;

/* Start from {0}. */
typedef struct {
  PrintedType *cells;
  size_t room;
  Buffer long_texts;
  size_t longest;
} PrintedTypes;

void printed_types_clear(PrintedTypes *types);

/* Spells `count` types of the plan's column number `column`: those in `ids`, or else the first. */
CHECKED bool printed_types_make(PrintedTypes *types, const Printout *printout, size_t column,
                                const uint32_t *ids, size_t count, GError **error);

/* `to` needs room for a whole cell, and for the longest spelling. Returns the end. */
ALWAYS_INLINE char *write_type(char *to, const PrintedTypes *types, const PrintedType *cell) {
  const size_t size = cell->inside.size;
  if (G_UNLIKELY(size == TEXT_IS_OUTSIDE)) {
    return mempcpy(to, types->long_texts.data + cell->outside.start, cell->outside.size);
  }
  memcpy(to, cell, sizeof *cell);
  return to + size;
}

#endif

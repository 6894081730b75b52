/* Values as they are printed, escaped in advance and laid out for copying. */
#ifndef CWBC_DECODE_SPELLINGS_H
#define CWBC_DECODE_SPELLINGS_H

#include "decode/plan.h"

enum { SHORT_SPELLING = 31, LONG_SPELLING = UINT8_MAX };

/* Nearly all words fit into the cell, so printing one costs at most one cache miss. It is copied
 * whole, without a call or a branch on its length; what follows overwrites the excess. */
typedef union {
  struct {
    char text[SHORT_SPELLING];
    uint8_t size; /* or LONG_SPELLING */
  } inside;
  struct {
    size_t start, size;
  } outside;
} Spelling;

/* Start from {0}. */
typedef struct {
  Spelling *cells;
  size_t room;
  Buffer long_texts;
  size_t longest;
} Spellings;

void spellings_clear(Spellings *spellings);

/* Spells `count` types of the plan's column number `column`: those in `ids`, or else the first. */
CHECKED bool spellings_make(Spellings *spellings, const Plan *plan, size_t column,
                            const uint32_t *ids, size_t count, GError **error);

/* `to` needs room for a whole cell, and for the longest spelling. Returns the end. */
ALWAYS_INLINE char *write_spelling(char *to, const Spellings *spellings, const Spelling *cell) {
  const size_t size = cell->inside.size;
  if (G_UNLIKELY(size == LONG_SPELLING)) {
    return mempcpy(to, spellings->long_texts.data + cell->outside.start, cell->outside.size);
  }
  memcpy(to, cell, sizeof *cell);
  return to + size;
}

#endif

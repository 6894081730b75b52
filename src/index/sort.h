/* Sorts the types of a lexicon. */
#ifndef CWBC_INDEX_SORT_H
#define CWBC_INDEX_SORT_H

#include "format/column.h"
#include "index/scheduler.h"

/* The ids in signed order, to be released with array_free(). Equal types keep their order. */
CHECKED uint32_t *sort_lexicon(CwbcContext *context, const Lexicon *lexicon, GError **error);
/* Does the same as a task of `scheduler`, within `memory` bytes. */
CHECKED uint32_t *sort_lexicon_in(Scheduler *scheduler, size_t memory, const Lexicon *lexicon,
                                  GError **error);

/* The middle step of a counting sort: replaces each count by the sum of those before it. */
static inline void counts_to_starts(uint32_t *counts, size_t size) {
  uint32_t sum = 0;
  for (size_t i = 0; i < size; i++) {
    const uint32_t count = counts[i];
    counts[i] = sum;
    sum += count;
  }
}

#endif

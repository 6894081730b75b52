/* The frequency of each type. Release the results with array_free(). */
#ifndef CWBC_INDEX_COUNT_H
#define CWBC_INDEX_COUNT_H

#include "format/column.h"
#include "index/scheduler.h"

CHECKED uint32_t *count_tokens(CwbcContext *context, const TokenStream *tokens, uint32_t types,
                               GError **error);
/* The same as a task of `crew`, whose work it advances by the number of tokens. */
CHECKED uint32_t *count_tokens_in(Crew *crew, const TokenStream *tokens, uint32_t types,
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

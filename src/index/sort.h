/* Sorts the types of a lexicon. */
#ifndef CWBC_INDEX_SORT_H
#define CWBC_INDEX_SORT_H

#include "format/column.h"
#include "index/scheduler.h"

/* The ids in signed order, to be released with array_free(). Equal types keep their order. */
CHECKED uint32_t *sort_lexicon(CwbcContext *context, const Lexicon *lexicon, GError **error);
/* The same as a task of `crew`. */
CHECKED uint32_t *sort_lexicon_in(Crew *crew, size_t memory, const Lexicon *lexicon,
                                  GError **error);

#endif

/* Hands the columns of a draft to the indexer. */
#ifndef CWBC_BUILD_BUILD_COLUMNS_H
#define CWBC_BUILD_BUILD_COLUMNS_H

#include "encode/encoded_text.h"
#include "write/writer.h"

/* Stages the columns of the tokens from `first` to before `end`. If those are all, the draft's
 * types are given up on the way, to make room for indexing. */
CHECKED bool build_stage_columns(EncodedText *encoded, uint64_t first, uint64_t end,
                                 CorpusWriter *target, CorpusWriterPart *part, GError **error);

#endif

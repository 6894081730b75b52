/* Hands the columns of a draft to the indexer. */
#ifndef CWBC_ASSEMBLE_BUILD_COLUMNS_H
#define CWBC_ASSEMBLE_BUILD_COLUMNS_H

#include "assemble/target.h"
#include "encode/draft.h"

/* Stages the columns of the tokens from `first` to before `end`. If those are all, the draft's
 * types are given up on the way, to make room for indexing. */
CHECKED bool build_stage_columns(Draft *draft, uint64_t first, uint64_t end, Target *target,
                                 TargetPart *part, GError **error);

#endif

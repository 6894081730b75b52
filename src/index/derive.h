/* Carries out the plans for stored columns. */
#ifndef CWBC_INDEX_DERIVE_H
#define CWBC_INDEX_DERIVE_H

#include "index/plan.h"
#include "io/transaction.h"

/* Stages what the plans want and has what is obsolete removed, and notes the outcome in them.
 * `transaction` may be NULL if they ask for neither. */
CHECKED bool derive_columns(CwbcContext *context, Transaction *transaction,
                            ColumnPlan *const *plans, size_t count, const CwbcIndexOptions *options,
                            GError **error);

#endif

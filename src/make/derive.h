/* Carries out the plans for stored columns. */
#ifndef CWBC_MAKE_DERIVE_H
#define CWBC_MAKE_DERIVE_H

#include "commit/transaction.h"
#include "make/column_plan.h"

/* Stages what the plans want and has what is obsolete removed, and notes the outcome in them.
 * `transaction` may be NULL if they ask for neither. */
CHECKED bool derive_columns(CwbcContext *context, Transaction *transaction,
                            ColumnPlan *const *plans, size_t count, const CwbcIndexOptions *options,
                            GError **error);

#endif

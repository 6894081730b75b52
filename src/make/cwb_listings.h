/* The listings of cwb-huffcode -v and cwb-compress-rdx -d, for a column that has been compressed.
 */
#ifndef CWBC_MAKE_CWB_LISTINGS_H
#define CWBC_MAKE_CWB_LISTINGS_H

#include "base/text_writer.h"
#include "make/column_plan.h"

/* Each level of `verbosity` adds to the listing: 1 the code's layout, 2 each type's code, 3 the
 * heap, 4 each step on it. */
CHECKED bool list_huffman_code(const ColumnPlan *plan, uint32_t verbosity, TextWriter *out,
                               GError **error);

/* Lists each type's frequency and divisor. Unless `gaps` is NULL, it also lists the gaps, and
 * numbers them from `*gaps`, which it advances. */
CHECKED bool list_golomb_code(const ColumnPlan *plan, uint64_t *gaps, TextWriter *out,
                              GError **error);

#endif

/* What CWB's indexing tools print, word for word, since other programs read it. */
#ifndef CWBC_MAKE_CWB_MESSAGES_H
#define CWBC_MAKE_CWB_MESSAGES_H

#include "make/column_plan.h"

/* Prints the heading of cwb-makeall. `corpus` is the name as the user spelled it. */
CHECKED bool messages_before_work(const CwbcContext *context, const CwbcIndexOptions *options,
                                  const char *corpus, const char *registry,
                                  const RegistryEntry *entry, GError **error);
/* Prints what became of each ColumnPlan. Scripts delete the files that this calls deletable, so it
 * must wait for the commit. */
CHECKED bool messages_after_commit(const CwbcContext *context, const CwbcIndexOptions *options,
                                   const char *corpus, const GPtrArray *plans, GError **error);

#endif

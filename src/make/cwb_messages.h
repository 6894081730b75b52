/* What CWB's indexing tools print, word for word, since other programs read it. */
#ifndef CWBC_MAKE_CWB_MESSAGES_H
#define CWBC_MAKE_CWB_MESSAGES_H

#include "make/column_plan.h"

typedef struct {
  const CwbcContext *context;
  const CwbcIndexOptions *options;
  const char *corpus; /* as the user spelled it */
} CwbMessages;

/* Before the work. */
CHECKED bool messages_before_work(const CwbMessages *messages, const char *registry,
                                  const RegistryEntry *entry, GError **error);
/* After the commit. */
CHECKED bool messages_after_commit(const CwbMessages *messages, ColumnPlan *const *plans,
                                   size_t count, GError **error);

#endif

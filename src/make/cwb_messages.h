/* What CWB's indexing tools print, word for word, since other programs read it. */
#ifndef CWBC_MAKE_CWB_MESSAGES_H
#define CWBC_MAKE_CWB_MESSAGES_H

#include "make/column_plan.h"

typedef struct {
  const CwbcContext *context;
  const CwbcIndexOptions *options;
  const char *corpus; /* as the user spelled it */
} Transcript;

/* Before the work. */
CHECKED bool transcript_open(const Transcript *transcript, const char *registry,
                             const RegistryEntry *entry, GError **error);
/* After the commit. */
CHECKED bool transcript_close(const Transcript *transcript, ColumnPlan *const *plans, size_t count,
                              GError **error);

#endif

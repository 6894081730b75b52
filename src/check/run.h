/* One examination of all the attributes of a corpus, and its findings in words. */
#ifndef CWBC_CHECK_RUN_H
#define CWBC_CHECK_RUN_H

#include "check/examine.h"

typedef struct {
  const CwbcCorpus *corpus;
  const RegistryEntry *entry;
  ExaminedAttribute *attributes; /* one for each attribute */
  uint32_t tokens;               /* or CWBC_NONE */
  bool folder_missing;           /* the data folder is gone, and no attribute is anywhere else */
} CheckRun;

void check_run_clear(CheckRun *run);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CheckRun, check_run_clear)

/* With a transaction, it also stages what can be repaired. */
CHECKED bool check_run_examine(CheckRun *run, CwbcContext *context, const CwbcCorpus *corpus,
                               const char *registry, Transaction *transaction, GError **error);

/* The number of faulty files, or of those among them that can be repaired. */
uint32_t check_run_faults(const CheckRun *run, bool only_repairable);

/* The faults that have been repaired. */
void check_run_tell_repairs(const CheckRun *run, GString *text);
/* All faults with their remedies, the notes, and a closing line. */
void check_run_tell(const CheckRun *run, GString *text);

#endif

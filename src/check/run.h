/* One examination of all the attributes of a corpus, and its findings in words. */
#ifndef CWBC_CHECK_RUN_H
#define CWBC_CHECK_RUN_H

#include "check/examine.h"

typedef struct {
  const RegistryEntry *entry;
  Subject *subjects; /* one for each attribute */
  uint32_t tokens;   /* or CWBC_NONE */
  bool homeless;     /* the data folder is gone, and no attribute is anywhere else */
} Survey;

void survey_clear(Survey *survey);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Survey, survey_clear)

/* With a transaction, it also stages what can be repaired. */
CHECKED bool survey_take(Survey *survey, CwbcContext *context, const RegistryEntry *entry,
                         const char *registry, Transaction *transaction, GError **error);

/* The number of faulty files, or of those among them that can be repaired. */
uint32_t survey_faults(const Survey *survey, bool only_repairable);

/* The faults that have been repaired. */
void survey_tell_repairs(const Survey *survey, GString *text);
/* All faults with their remedies, the notes, and a closing line. */
void survey_tell(const Survey *survey, GString *text);

#endif

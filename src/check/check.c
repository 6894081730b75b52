/* Checks a corpus, and repairs it. */
#include "check/run.h"

/* The lock is taken before the survey, so that the sources are still those that were found sound.
 * A corpus that needs no repair needs no right to write either. */
static bool repair(CwbcContext *context, const RegistryEntry *entry, const char *registry,
                   Survey *survey, GString *text, GError **error) {
  g_autoptr(GError) refusal = NULL;
  g_autoptr(Transaction) transaction = transaction_begin(context, entry->home, &refusal);
  const bool busy = g_error_matches(refusal, CWBC_ERROR, CWBC_ERROR_BUSY);
  if (!busy && !survey_take(survey, context, entry, registry, transaction, error)) return false;
  if (!busy && survey_faults(survey, true) == 0) return true;
  if (!transaction) {
    g_propagate_error(error, g_steal_pointer(&refusal));
    return false;
  }
  if (!transaction_commit(transaction, error)) return false;
  g_clear_pointer(&transaction, transaction_free);
  survey_tell_repairs(survey, text);
  survey_clear(survey);
  return survey_take(survey, context, entry, registry, NULL, error);
}

bool cwbc_check(CwbcContext *context, const char *corpus, const CwbcCheckOptions *options,
                CwbcWriteFunc write, void *data, uint32_t *faults, GError **error) {
  g_autoptr(RegistryEntry) entry = registry_lookup(options->registry, corpus, error);
  if (!entry) return false;
  g_auto(Survey) survey = {0};
  g_autoptr(GString) text = g_string_new(NULL);
  const bool taken = options->repair
                         ? repair(context, entry, options->registry, &survey, text, error)
                         : survey_take(&survey, context, entry, options->registry, NULL, error);
  if (!taken) return false;
  survey_tell(&survey, text);
  *faults = survey_faults(&survey, false);
  return write(text->str, text->len, data, error);
}

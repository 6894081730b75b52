/* Checks a corpus, and repairs it. */
#include "check/run.h"

/* The lock is taken before the survey, so that the sources are still those that were found sound.
 * A corpus that needs no repair needs no right to write either. */
static bool repair(CwbcContext *context, const RegistryEntry *entry, const char *registry,
                   CheckRun *run, GString *text, GError **error) {
  g_autoptr(GError) refusal = NULL;
  g_autoptr(Transaction) transaction = transaction_begin(context, entry->home, &refusal);
  const bool busy = g_error_matches(refusal, CWBC_ERROR, CWBC_ERROR_BUSY);
  if (!busy && !check_run_take(run, context, entry, registry, transaction, error)) return false;
  if (!busy && check_run_faults(run, true) == 0) return true;
  if (!transaction) {
    g_propagate_error(error, g_steal_pointer(&refusal));
    return false;
  }
  if (!transaction_commit(transaction, error)) return false;
  g_clear_pointer(&transaction, transaction_free);
  check_run_tell_repairs(run, text);
  check_run_clear(run);
  return check_run_take(run, context, entry, registry, NULL, error);
}

bool cwbc_check(CwbcContext *context, const char *corpus, const CwbcCheckOptions *options,
                CwbcWriteFunc write, void *data, uint32_t *faults, GError **error) {
  g_autoptr(RegistryEntry) entry = registry_lookup(options->registry, corpus, error);
  if (!entry) return false;
  g_auto(CheckRun) run = {0};
  g_autoptr(GString) text = g_string_new(NULL);
  const bool taken = options->repair
                         ? repair(context, entry, options->registry, &run, text, error)
                         : check_run_take(&run, context, entry, options->registry, NULL, error);
  if (!taken) return false;
  check_run_tell(&run, text);
  *faults = check_run_faults(&run, false);
  return write(text->str, text->len, data, error);
}

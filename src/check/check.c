/* cwbc_check(): examines one state of a corpus, or locks it and repairs it. */
#include "check/run.h"

typedef struct {
  CwbcContext *context;
  const char *registry;
  GString *repairs, *findings;
  uint32_t faults, repairable;
} CheckOutcome;

static void keep_findings(CheckOutcome *outcome, const CheckRun *run) {
  g_string_truncate(outcome->findings, 0);
  check_run_tell(run, outcome->findings);
  outcome->faults = check_run_faults(run, false);
  outcome->repairable = check_run_faults(run, true);
}

static bool check_corpus(const CwbcCorpus *corpus, void *data, GError **error) {
  CheckOutcome *outcome = data;
  g_auto(CheckRun) run = {0};
  if (!check_run_examine(&run, outcome->context, corpus, outcome->registry, NULL, error))
    return false;
  keep_findings(outcome, &run);
  return true;
}

/* Examines the corpus under the lock, so that repairs are made from files that were found sound. */
static bool repair_locked(CheckOutcome *outcome, const CwbcCorpus *opened, Transaction *transaction,
                          GError **error) {
  g_autoptr(CwbcCorpus) corpus = corpus_reopen_locked(opened, error);
  g_auto(CheckRun) run = {0};
  /* The lock does not cover attributes that are kept in other folders. */
  if (!corpus ||
      !check_run_examine(&run, outcome->context, corpus, outcome->registry, transaction, error) ||
      !corpus_check_unchanged(corpus, error)) {
    return false;
  }
  keep_findings(outcome, &run);
  check_run_tell_repairs(&run, outcome->repairs);
  return outcome->repairable == 0 || transaction_commit(transaction, error);
}

static bool repair(CheckOutcome *outcome, const CorpusQuery *query, GError **error) {
  g_autoptr(CwbcCorpus) corpus = cwbc_corpus_open(query->registry, query->given, error);
  if (!corpus) return false;
  g_autoptr(GError) refusal = NULL;
  g_autoptr(Transaction) transaction =
      transaction_begin(outcome->context, corpus_entry(corpus)->home, &refusal);
  if (transaction) {
    if (!repair_locked(outcome, corpus, transaction, error)) return false;
    g_clear_pointer(&transaction, transaction_free);
    return outcome->repairable == 0 || corpus_read(query, check_corpus, outcome, error);
  }
  /* A corpus that needs no repair needs no right to write either. */
  if (refusal->code != CWBC_ERROR_BUSY) {
    if (!corpus_read(query, check_corpus, outcome, error)) return false;
    if (outcome->repairable == 0) return true;
  }
  g_propagate_error(error, g_steal_pointer(&refusal));
  return false;
}

bool cwbc_check(CwbcContext *context, const char *corpus, const CwbcCheckOptions *options,
                CwbcWriteFunc write, void *data, uint32_t *faults, GError **error) {
  const CorpusQuery query = {.registry = options->registry, .given = corpus};
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(GString) findings = g_string_new(NULL);
  CheckOutcome outcome = {context, options->registry, .repairs = text, .findings = findings};
  const bool checked = options->repair ? repair(&outcome, &query, error)
                                       : corpus_read(&query, check_corpus, &outcome, error);
  if (!checked) return false;
  g_string_append(text, findings->str);
  *faults = outcome.faults;
  return write(text->str, text->len, data, error);
}

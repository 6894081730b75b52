/* cwbc_check(): examines one state of a corpus, or locks it and repairs it. */
#include "check/report.h"
#include "trie/prefix_index.h"

typedef struct {
  CwbcContext *context;
  const char *registry;
  Transaction *transaction; /* NULL except while the corpus is locked for repairs */
  GString *repairs, *findings;
  uint32_t faults;
  ComponentSet repairable; /* in any attribute */
} CheckRun;

static void keep_findings(CheckRun *run, const Examination *examination) {
  if (run->transaction) tell_repairs(examination, run->repairs);
  run->faults = tell_findings(examination, g_string_truncate(run->findings, 0));
  run->repairable = 0;
  for (guint i = 0; i < examination->entry->attributes->len; i++) {
    run->repairable |= examination->attributes[i].repairable;
  }
}

static bool check_corpus(const CwbcCorpus *corpus, void *data, GError **error) {
  CheckRun *run = data;
  const PrefixIndexSetup setup = prefix_index_setup(run->context, corpus_entry(corpus));
  g_auto(Examination) examination = {.context = run->context,
                                     .corpus = corpus,
                                     .registry = run->registry,
                                     .prefix_index = prefix_index_calls(&setup),
                                     .transaction = run->transaction};
  if (!examine_corpus(&examination, error)) return false;
  keep_findings(run, &examination);
  return true;
}

/* Examines the corpus under the lock, so that repairs are made from files that were found sound. */
static bool repair_locked(CheckRun *run, const CwbcCorpus *opened, GError **error) {
  g_autoptr(CwbcCorpus) corpus = corpus_reopen_locked(opened, error);
  /* The lock does not cover attributes that are kept in other folders. */
  return corpus && check_corpus(corpus, run, error) && corpus_check_unchanged(corpus, error) &&
         (!run->repairable || transaction_commit(run->transaction, error));
}

static bool repair(CheckRun *run, const CorpusQuery *query, GError **error) {
  g_autoptr(CwbcCorpus) corpus = cwbc_corpus_open(query->registry, query->given, error);
  if (!corpus) return false;
  g_autoptr(GError) refusal = NULL;
  if (registry_check_not_copied(corpus_entry(corpus), &refusal))
    run->transaction = transaction_begin(run->context, corpus_entry(corpus)->home, &refusal);
  if (run->transaction) {
    const bool repaired = repair_locked(run, corpus, error);
    g_clear_pointer(&run->transaction, transaction_free);
    return repaired && (!run->repairable || corpus_read(query, check_corpus, run, error));
  }
  /* A corpus that needs no repair needs no right to write either. */
  if (refusal->code != CWBC_ERROR_BUSY) {
    if (!corpus_read(query, check_corpus, run, error)) return false;
    if (!run->repairable) return true;
  }
  g_propagate_error(error, g_steal_pointer(&refusal));
  return false;
}

bool cwbc_check(CwbcContext *context, const char *corpus, const CwbcCheckOptions *options,
                CwbcWriteFunc write, void *data, uint32_t *faults, GError **error) {
  const CorpusQuery query = {.registry = options->registry, .given = corpus};
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(GString) findings = g_string_new(NULL);
  CheckRun run = {context, options->registry, .repairs = text, .findings = findings};
  const bool checked = options->repair ? repair(&run, &query, error)
                                       : corpus_read(&query, check_corpus, &run, error);
  if (!checked) return false;
  g_string_append(text, findings->str);
  *faults = run.faults;
  return write(text->str, text->len, data, error);
}

/* cwbc_check(): examines one state of a corpus, or locks it and repairs or seals it. */
#include "check/report.h"
#include "check/seal_corpus.h"
#include "trie/prefix_index.h"

typedef struct {
  CwbcContext *context;
  const CwbcCheckOptions *options;
  CorpusQuery query;
  bool is_sealing;          /* the repairs are over, and the examination is for the seal */
  Transaction *transaction; /* NULL except while the corpus is locked */
  GString *changes, *findings;
  uint32_t faults;
  bool can_repair;
} CheckRun;

/* ---- Examining ---- */

/* What can be read of a damaged manifest keeps --seal from blessing the damage around it. */
static const Manifest *choose_manifest(const CheckRun *run, const CwbcCorpus *corpus,
                                       Manifest **salvaged) {
  const Manifest *manifest = NULL;
  if (run->options->force) return NULL;
  if (corpus_manifest(corpus, &manifest, NULL) || !run->options->seal) return manifest;
  return *salvaged = manifest_salvage(corpus_entry(corpus)->home);
}

/* One of a later version is neither damaged nor ours to replace, and readers do without it. */
static bool check_manifest_readable(const CheckRun *run, const CwbcCorpus *corpus, GError **error) {
  const Manifest *manifest = NULL;
  g_autoptr(GError) cause = NULL;
  return corpus_manifest(corpus, &manifest, &cause) || cause->code == CWBC_ERROR_DAMAGED ||
         (cause->code == CWBC_ERROR_LIMIT && !run->options->repair && !run->options->seal) ||
         fail(error, (CwbcError)cause->code, "%s", cause->message);
}

/* A charset that CWB does not know is a fault of the entry alone. Until it is corrected, protostems
 * of any charset are right, and damaged ones are rebuilt for the charset that is meant. */
static PrefixIndexSetup choose_prefix_index_setup(const CheckRun *run, const CwbcCorpus *corpus) {
  PrefixIndexSetup setup = prefix_index_setup(run->context, corpus_entry(corpus));
  if (setup.charset_guessed || charset_named(setup.charset)) return setup;
  const Charset *meant = intended_charset(corpus);
  if (meant) setup.charset = meant->name;
  setup.charset_guessed = true;
  return setup;
}

static bool has_staged_files(const Examination *examination) {
  for (guint i = 0; i < examination->entry->attributes->len; i++) {
    if (examination->attributes[i].repairable || examination->attributes[i].outdated) return true;
  }
  return false;
}

static bool commit_repairs(const CheckRun *run, const Examination *examination, GError **error) {
  const RegistryEntry *entry = examination->entry;
  g_autoptr(Manifest) manifest = NULL;
  if (!manifest_load_if_whole(entry->home, &manifest, NULL, error)) return false;
  if (manifest && !seal_forget_rewritten(run->context, entry, entry->home, manifest, error))
    return false;
  tell_repairs(examination, run->changes);
  return manifest_commit(manifest, run->transaction, error);
}

static bool change_corpus(const CheckRun *run, const Examination *examination, GError **error) {
  if (run->is_sealing ? run->faults > 0 : !has_staged_files(examination)) return true;
  /* The lock does not cover attributes that are kept in other folders. */
  return corpus_check_unchanged(examination->corpus, error) &&
         (run->is_sealing ? seal_corpus(examination, run->findings, error)
                          : commit_repairs(run, examination, error));
}

static bool check_corpus(const CwbcCorpus *corpus, void *data, GError **error) {
  CheckRun *run = data;
  const CwbcCheckOptions *options = run->options;
  const PrefixIndexSetup setup = choose_prefix_index_setup(run, corpus);
  g_autoptr(Manifest) salvaged = NULL;
  g_auto(Examination) examination = {
      .context = run->context,
      .corpus = corpus,
      .registry = options->registry,
      .manifest = choose_manifest(run, corpus, &salvaged),
      .scope = options->full || options->seal ? SCOPE_FULL : SCOPE_USUAL,
      .trusts_owner = options->force,
      .prefix_index = prefix_index_calls(&setup),
      .transaction = run->transaction};
  if (!check_manifest_readable(run, corpus, error) || !examine_corpus(&examination, error))
    return false;
  run->faults = tell_findings(&examination, run->is_sealing, g_string_truncate(run->findings, 0));
  run->can_repair = has_staged_files(&examination);
  return !run->transaction || change_corpus(run, &examination, error);
}

/* ---- Changing: under the lock, so that nothing else changes what has been found sound ---- */

/* If the folder cannot be locked, the cause goes to `refusal`, and that is no failure. */
static bool check_locked(CheckRun *run, GError **refusal, GError **error) {
  g_autoptr(CwbcCorpus) opened = corpus_open(&run->query, error);
  if (!opened) return false;
  const RegistryEntry *entry = corpus_entry(opened);
  g_autoptr(Transaction) transaction = registry_check_not_copied(entry, refusal)
                                           ? transaction_begin(run->context, entry->home, refusal)
                                           : NULL;
  if (!transaction) return true;
  transaction_keep_checksums(transaction);
  g_autoptr(CwbcCorpus) corpus = corpus_reopen_locked(opened, error);
  run->transaction = transaction;
  const bool done = corpus && check_corpus(corpus, run, error);
  run->transaction = NULL;
  return done;
}

static bool repair(CheckRun *run, GError **error) {
  g_autoptr(GError) refusal = NULL;
  if (!check_locked(run, &refusal, error)) return false;
  if (!refusal) {
    return !run->can_repair || run->options->seal ||
           corpus_read(&run->query, check_corpus, run, error);
  }
  /* A corpus that needs no repair needs no right to write either. */
  if (refusal->code != CWBC_ERROR_BUSY) {
    if (!corpus_read(&run->query, check_corpus, run, error)) return false;
    if (!run->can_repair) return true;
  }
  return fail(error, (CwbcError)refusal->code, "%s", refusal->message);
}

static bool seal(CheckRun *run, GError **error) {
  g_autoptr(GError) refusal = NULL;
  run->is_sealing = true;
  return check_locked(run, &refusal, error) &&
         (!refusal || fail(error, (CwbcError)refusal->code, "%s", refusal->message));
}

static bool run_check(CheckRun *run, GError **error) {
  const CwbcCheckOptions *options = run->options;
  if (options->force && !options->seal) {
    return fail(error, CWBC_ERROR_USAGE,
                "--force gives up the recorded checksums for new ones\nAdd --seal.");
  }
  if (!options->repair && !options->seal) return corpus_read(&run->query, check_corpus, run, error);
  return (!options->repair || repair(run, error)) && (!options->seal || seal(run, error));
}

bool cwbc_check(CwbcContext *context, const char *corpus, const CwbcCheckOptions *options,
                CwbcWriteFunc write, void *data, uint32_t *faults, GError **error) {
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(GString) findings = g_string_new(NULL);
  CheckRun run = {context,
                  options,
                  {.registry = options->registry, .given = corpus, .may_have_moved = true},
                  .changes = text,
                  .findings = findings};
  if (!run_check(&run, error)) return false;
  g_string_append(text, findings->str);
  *faults = run.faults;
  return write(text->str, text->len, data, error);
}

/* cwbc_check(): examines every attribute of one state of a corpus, or locks it and repairs it. The
 * columns come first, as they give the number of tokens within which all regions must lie. */
#include "base/parallel.h"
#include "check/examine.h"
#include "corpus/stored_schema.h"

static void blame_absent(const RegistryEntry *entry, ExaminedAttribute *examined) {
  static const Component MAIN_FILES[] = {[CWBC_COLUMN] = COMPONENT_LEXICON,
                                         [CWBC_STRUCTURE] = COMPONENT_STRUC,
                                         [CWBC_ALIGNMENT] = COMPONENT_XALIGN};
  examined_blame(examined, MAIN_FILES[examined->attribute->kind],
                 "is missing, and so are all other files of this attribute");
  const char *path = entry->path;
  examined->remedy =
      entry->text
          ? g_strdup_printf(
                "Encode the attribute, or take its line out of %s, or correct the paths there.",
                path)
          : g_strdup_printf("Encode the attribute, or take it out of %s/" MANIFEST_NAME ".", path);
}

static bool examine_attribute(Examination *examination, ExaminedAttribute *examined,
                              GError **error) {
  const RegistryAttribute *attribute = examined->attribute;
  if (!stored_open(&examined->stored, attribute->name, &attribute->paths, COMPONENTS_ALL, error))
    return false;
  if (!examined->stored.present) {
    blame_absent(examination->entry, examined);
    return true;
  }
  const bool done = attribute->kind == CWBC_COLUMN ? examine_column(examination, examined, error)
                    : attribute->kind == CWBC_STRUCTURE
                        ? examine_structure(examination, examined, error)
                        : examine_alignment(examination, examined, error);
  stored_unmap(&examined->stored);
  return done;
}

/* ---- Columns: one at a time, each with all threads ---- */

/* The size that most columns have. A tie goes to the greater, since files are cut more often than
 * they grow. */
static uint32_t usual_size(const ExaminedAttribute *attributes, size_t count) {
  uint32_t usual = CWBC_NONE;
  size_t most = 0;
  for (size_t i = 0; i < count; i++) {
    const uint32_t size = attributes[i].tokens;
    if (size == CWBC_NONE || size == usual) continue;
    size_t votes = 0;
    for (size_t other = 0; other < count; other++) votes += attributes[other].tokens == size;
    if (votes < most || (votes == most && size < usual)) continue;
    usual = size;
    most = votes;
  }
  return usual;
}

static void blame_odd_sizes(const Examination *examination) {
  const ExaminedAttribute *model = examination->attributes;
  while (model->tokens != examination->tokens) model++;
  for (guint i = 0; i < examination->entry->attributes->len; i++) {
    ExaminedAttribute *examined = &examination->attributes[i];
    if (examined->tokens == CWBC_NONE || examined->tokens == model->tokens) continue;
    const bool coded =
        examined_has(examined, COMPONENT_CIS) && !examined_has(examined, COMPONENT_CORPUS);
    examined_blame(examined, coded ? COMPONENT_CIS : COMPONENT_CORPUS,
                   "is cut short or of another text: it has %u tokens, but %s has %u",
                   examined->tokens, model->attribute->name, model->tokens);
  }
}

static bool examine_columns(Examination *examination, GError **error) {
  const guint count = examination->entry->attributes->len;
  g_autoptr(GPtrArray) columns = registry_entry_attributes(examination->entry, CWBC_COLUMN);
  uint64_t done = 0;
  for (guint i = 0; i < count; i++) {
    ExaminedAttribute *examined = &examination->attributes[i];
    if (examined->attribute->kind != CWBC_COLUMN) continue;
    if (!examine_attribute(examination, examined, error)) return false;
    if (examined->tokens == CWBC_NONE) continue;
    context_progress(examination->context, "checking", "tokens", ++done * examined->tokens,
                     (uint64_t)columns->len * examined->tokens);
  }
  examination->tokens = usual_size(examination->attributes, count);
  if (examination->tokens != CWBC_NONE) blame_odd_sizes(examination);
  return true;
}

/* ---- The other attributes: one for each thread ---- */

static bool examine_other(void *data, size_t index, G_GNUC_UNUSED size_t worker, GError **error) {
  Examination *examination = data;
  ExaminedAttribute *examined = &examination->attributes[index];
  return examined->attribute->kind == CWBC_COLUMN ||
         examine_attribute(examination, examined, error);
}

/* ---- The corpus ---- */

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
  g_autoptr(Schema) schema = corpus_claimed_schema(corpus, error);
  if (!schema) return false;
  const RegistryEntry *entry = corpus_entry(corpus);
  const guint count = entry->attributes->len;
  g_autoptr(GArray) structures = schema_structures(schema);
  g_autofree ExaminedAttribute *attributes = g_new(ExaminedAttribute, count + 1);
  for (guint i = 0; i < count; i++) {
    attributes[i] = (ExaminedAttribute){entry->attributes->pdata[i], .tokens = CWBC_NONE};
  }
  Examination examination = {.context = run->context,
                             .corpus = corpus,
                             .entry = entry,
                             .structures = structures,
                             .registry = run->registry,
                             .prefix_setup = prefix_index_setup(run->context, entry),
                             .digester = digester_new(run->context),
                             .transaction = run->transaction,
                             .attributes = attributes,
                             .tokens = CWBC_NONE};
  const bool done = examine_columns(&examination, error) &&
                    parallel_for(run->context, count, examine_other, &examination, error);
  if (done) keep_findings(run, &examination);
  for (guint i = 0; i < count; i++) examined_clear(&attributes[i]);
  return done;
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

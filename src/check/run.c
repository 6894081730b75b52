/* Examines every attribute of a corpus. The columns come first, as they give the number of tokens
 * within which all regions must lie. */
#include "check/run.h"

#include "base/parallel.h"
#include "corpus/stored_schema.h"

void check_run_clear(CheckRun *run) {
  for (guint i = 0; run->attributes && i < run->entry->attributes->len; i++) {
    examined_clear(&run->attributes[i]);
  }
  g_free(run->attributes);
  *run = (CheckRun){0};
}

uint32_t check_run_faults(const CheckRun *run, bool only_repairable) {
  if (run->folder_missing) return !only_repairable;
  uint32_t faults = 0;
  for (guint i = 0; i < run->entry->attributes->len; i++) {
    const ExaminedAttribute *examined = &run->attributes[i];
    faults += (uint32_t)__builtin_popcount(only_repairable ? examined->repairable
                                                           : faulty_files(&examined->faults));
  }
  return faults;
}

static const RegistryAttribute *attribute_at(const CheckRun *run, size_t index) {
  return run->entry->attributes->pdata[index];
}

/* Blames an attribute that has no files at all, and tells whether it did. */
static bool blame_if_absent(const CheckRun *run, ExaminedAttribute *examined) {
  static const Component MAIN_FILES[] = {[CWBC_COLUMN] = COMPONENT_LEXICON,
                                         [CWBC_STRUCTURE] = COMPONENT_STRUC,
                                         [CWBC_ALIGNMENT] = COMPONENT_XALIGN};
  if (examined->stored.present) return false;
  examined_blame(examined, MAIN_FILES[examined->attribute->kind],
                 "is missing, and so are all other files of this attribute");
  const char *path = run->entry->path;
  examined->remedy =
      run->entry->text
          ? g_strdup_printf(
                "Encode the attribute, or take its line out of %s, or correct the paths there.",
                path)
          : g_strdup_printf("Encode the attribute, or take it out of %s/" MANIFEST_NAME ".", path);
  return true;
}

/* ---- Columns: one at a time, each with all threads ---- */

/* The size that most columns have. A tie goes to the greater, since files are cut more often than
 * they grow.
 */
static uint32_t usual_size(const uint32_t *sizes, size_t count) {
  uint32_t usual = CWBC_NONE;
  size_t most = 0;
  for (size_t i = 0; i < count; i++) {
    if (sizes[i] == CWBC_NONE || sizes[i] == usual) continue;
    size_t votes = 0;
    for (size_t other = 0; other < count; other++) votes += sizes[other] == sizes[i];
    if (votes < most || (votes == most && sizes[i] < usual)) continue;
    usual = sizes[i];
    most = votes;
  }
  return usual;
}

static void blame_odd_sizes(CheckRun *run, const uint32_t *sizes) {
  size_t model = 0;
  while (sizes[model] != run->tokens) model++;
  for (guint i = 0; i < run->entry->attributes->len; i++) {
    ExaminedAttribute *examined = &run->attributes[i];
    if (sizes[i] == CWBC_NONE || sizes[i] == run->tokens) continue;
    const Component file =
        examined_has(examined, COMPONENT_CIS) && !examined_has(examined, COMPONENT_CORPUS)
            ? COMPONENT_CIS
            : COMPONENT_CORPUS;
    examined_blame(examined, file,
                   "is cut short or of another text: it has %u tokens, but %s has %u", sizes[i],
                   attribute_at(run, model)->name, run->tokens);
  }
}

static bool examine_columns(CheckRun *run, Examination *examination, GError **error) {
  const guint count = run->entry->attributes->len;
  g_autofree uint32_t *sizes = g_new(uint32_t, count + 1);
  uint64_t columns = 0;
  uint64_t done = 0;
  for (guint i = 0; i < count; i++) columns += attribute_at(run, i)->kind == CWBC_COLUMN;
  for (guint i = 0; i < count; i++) {
    ExaminedAttribute *examined = &run->attributes[i];
    sizes[i] = CWBC_NONE;
    if (attribute_at(run, i)->kind != CWBC_COLUMN) continue;
    if (!examined_open(examined, attribute_at(run, i), error)) return false;
    if (blame_if_absent(run, examined)) continue;
    if (!examine_column(examination, examined, &sizes[i], error)) return false;
    examined_close(examined);
    if (sizes[i] == CWBC_NONE) continue;
    context_progress(examination->context, "checking", "tokens", ++done * sizes[i],
                     columns * sizes[i]);
  }
  run->tokens = usual_size(sizes, count);
  if (run->tokens != CWBC_NONE) blame_odd_sizes(run, sizes);
  return true;
}

/* ---- The other attributes: one for each thread ---- */

typedef struct {
  CheckRun *run;
  const Examination *examination;
} OtherAttributes;

static bool examine_other(void *data, size_t index, G_GNUC_UNUSED size_t worker, GError **error) {
  const OtherAttributes *others = data;
  const RegistryAttribute *attribute = attribute_at(others->run, index);
  ExaminedAttribute *examined = &others->run->attributes[index];
  if (attribute->kind == CWBC_COLUMN) return true;
  if (!examined_open(examined, attribute, error)) return false;
  if (blame_if_absent(others->run, examined)) return true;
  const bool done = attribute->kind == CWBC_STRUCTURE
                        ? examine_structure(others->examination, examined, error)
                        : examine_alignment(others->examination, examined, error);
  examined_close(examined);
  return done;
}

static bool is_folder_missing(const CheckRun *run) {
  for (guint i = 0; i < run->entry->attributes->len; i++) {
    if (run->attributes[i].stored.present) return false;
  }
  return !g_file_test(run->entry->home, G_FILE_TEST_IS_DIR);
}

/* Where to look for aligned corpora: also beside an entry that was given by its path. */
static char *registries_of_targets(const char *registry, const RegistryEntry *entry) {
  g_auto(GStrv) folders = registry_folders(registry);
  g_autofree char *usual = g_strjoinv(":", folders);
  g_autofree char *own = registry_folder_of(registry, entry);
  const bool is_elsewhere = entry->text && !g_strv_contains((const char *const *)folders, own);
  return is_elsewhere ? g_strjoin(":", own, usual, NULL) : g_steal_pointer(&usual);
}

bool check_run_examine(CheckRun *run, CwbcContext *context, const CwbcCorpus *corpus,
                       const char *registry, Transaction *transaction, GError **error) {
  const RegistryEntry *entry = corpus_entry(corpus);
  g_autofree char *search_path = registries_of_targets(registry, entry);
  *run = (CheckRun){.corpus = corpus,
                    .entry = entry,
                    .attributes = g_new0(ExaminedAttribute, entry->attributes->len + 1)};
  g_autoptr(Schema) schema = corpus_claimed_schema(corpus, error);
  if (!schema) return false;
  g_autoptr(GArray) structures = schema_structures(schema);
  Examination examination = {.context = context,
                             .entry = entry,
                             .structures = structures,
                             .registry = search_path,
                             .charset = entry_charset(entry),
                             .tokens = CWBC_NONE,
                             .digester = digester_new(context),
                             .transaction = transaction};
  if (!examine_columns(run, &examination, error)) return false;
  examination.tokens = run->tokens;
  OtherAttributes others = {run, &examination};
  if (!parallel_for(context, entry->attributes->len, examine_other, &others, error)) return false;
  run->folder_missing = is_folder_missing(run);
  return true;
}

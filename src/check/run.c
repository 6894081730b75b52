#include "check/run.h"

#include "base/parallel.h"
#include "text/wording.h"

void survey_clear(Survey *survey) {
  for (guint i = 0; survey->subjects && i < survey->entry->attributes->len; i++) {
    subject_clear(&survey->subjects[i]);
  }
  g_free(survey->subjects);
  *survey = (Survey){0};
}

uint32_t survey_faults(const Survey *survey, bool only_repairable) {
  if (survey->homeless) return !only_repairable;
  uint32_t faults = 0;
  for (guint i = 0; i < survey->entry->attributes->len; i++) {
    const Subject *subject = &survey->subjects[i];
    faults += (uint32_t)__builtin_popcount(only_repairable ? subject->repairable : subject->faulty);
  }
  return faults;
}

static const RegistryAttribute *attribute_at(const Survey *survey, size_t index) {
  return survey->entry->attributes->pdata[index];
}

/* Tells whether there is nothing to examine. */
static bool blame_if_absent(const Survey *survey, Subject *subject) {
  static const Component MAIN_FILES[] = {[CWBC_COLUMN] = COMPONENT_LEXICON,
                                         [CWBC_STRUCTURE] = COMPONENT_STRUC,
                                         [CWBC_ALIGNMENT] = COMPONENT_XALIGN};
  if (subject->present) return false;
  subject_blame(subject, MAIN_FILES[subject->attribute->kind],
                "is missing, and so are all other files of this attribute");
  subject->remedy = g_strdup_printf(
      "Encode the attribute, or take its line out of %s, or correct the paths there.",
      survey->entry->path);
  return true;
}

/* ---- Columns: one at a time, each with all threads ---- */

/* The size that most columns have; of two, the greater, since files are cut more often than grown.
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

static void blame_odd_sizes(Survey *survey, const uint32_t *sizes) {
  size_t model = 0;
  while (sizes[model] != survey->tokens) model++;
  for (guint i = 0; i < survey->entry->attributes->len; i++) {
    Subject *subject = &survey->subjects[i];
    if (sizes[i] == CWBC_NONE || sizes[i] == survey->tokens) continue;
    const Component file =
        subject_has(subject, COMPONENT_CIS) && !subject_has(subject, COMPONENT_CORPUS)
            ? COMPONENT_CIS
            : COMPONENT_CORPUS;
    subject_blame(subject, file, "is cut short or of another text: it has %u tokens, but %s has %u",
                  sizes[i], attribute_at(survey, model)->name, survey->tokens);
  }
}

static bool examine_columns(Survey *survey, Examination *examination, GError **error) {
  const guint count = survey->entry->attributes->len;
  g_autofree uint32_t *sizes = g_new(uint32_t, count + 1);
  uint64_t columns = 0;
  uint64_t done = 0;
  for (guint i = 0; i < count; i++) columns += attribute_at(survey, i)->kind == CWBC_COLUMN;
  for (guint i = 0; i < count; i++) {
    Subject *subject = &survey->subjects[i];
    sizes[i] = CWBC_NONE;
    if (attribute_at(survey, i)->kind != CWBC_COLUMN) continue;
    if (!subject_open(subject, attribute_at(survey, i), error)) return false;
    if (blame_if_absent(survey, subject)) continue;
    if (!examine_column(examination, subject, &sizes[i], error)) return false;
    subject_close(subject);
    if (sizes[i] == CWBC_NONE) continue;
    context_progress(examination->context, "checking", "tokens", ++done * sizes[i],
                     columns * sizes[i]);
  }
  survey->tokens = usual_size(sizes, count);
  if (survey->tokens != CWBC_NONE) blame_odd_sizes(survey, sizes);
  return true;
}

/* ---- The other attributes: one for each thread ---- */

typedef struct {
  Survey *survey;
  const Examination *examination;
} Others;

static bool examine_other(void *data, size_t index, G_GNUC_UNUSED size_t worker, GError **error) {
  const Others *others = data;
  const RegistryAttribute *attribute = attribute_at(others->survey, index);
  Subject *subject = &others->survey->subjects[index];
  if (attribute->kind == CWBC_COLUMN) return true;
  if (!subject_open(subject, attribute, error)) return false;
  if (blame_if_absent(others->survey, subject)) return true;
  const bool done = attribute->kind == CWBC_STRUCTURE
                        ? examine_structure(others->examination, subject, error)
                        : examine_alignment(others->examination, subject, error);
  subject_close(subject);
  return done;
}

static bool is_homeless(const Survey *survey) {
  for (guint i = 0; i < survey->entry->attributes->len; i++) {
    if (survey->subjects[i].present) return false;
  }
  return !g_file_test(survey->entry->home, G_FILE_TEST_IS_DIR);
}

bool survey_take(Survey *survey, CwbcContext *context, const RegistryEntry *entry,
                 const char *registry, Transaction *transaction, GError **error) {
  *survey = (Survey){.entry = entry, .subjects = g_new0(Subject, entry->attributes->len + 1)};
  Examination examination = {.context = context,
                             .entry = entry,
                             .registry = registry,
                             .charset = entry_charset(entry),
                             .tokens = CWBC_NONE,
                             .digester = digester_new(context),
                             .transaction = transaction};
  if (!examine_columns(survey, &examination, error)) return false;
  examination.tokens = survey->tokens;
  Others others = {survey, &examination};
  if (!parallel_for(context, entry->attributes->len, examine_other, &others, error)) return false;
  survey->homeless = is_homeless(survey);
  return true;
}

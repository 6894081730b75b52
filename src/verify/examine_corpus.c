/* Examines every attribute of one state of a corpus. The columns come first, as they give the
 * number of tokens within which all regions must lie. */
#include "base/parallel.h"
#include "corpus/stored_schema.h"
#include "verify/examine.h"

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

/* Its files are as they were written, and whoever reads a source checks that the lengths fit. */
static bool is_vouched_source(const Examination *examination, const ExaminedAttribute *examined) {
  const Coverage *coverage = &examined->coverage;
  return examination->scope == SCOPE_SOURCE && coverage->vouched && !coverage->uncovered &&
         !examined_lost(examined);
}

static bool examine_attribute(Examination *examination, ExaminedAttribute *examined,
                              GError **error) {
  const RegistryAttribute *attribute = examined->attribute;
  if (is_vouched_source(examination, examined)) {
    if (attribute->kind == CWBC_COLUMN) examined->tokens = examination->manifest->tokens;
    return stored_list(&examined->stored, attribute->name, &attribute->paths, COMPONENTS_ALL,
                       error);
  }
  if (!stored_open(&examined->stored, attribute->name, &attribute->paths, COMPONENTS_ALL, error))
    return false;
  if (!examined->stored.present) {
    blame_absent(examination->entry, examined);
    return true;
  }
  examined_blame_lost(examined);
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
  for (guint i = 0; i < examination->count; i++) {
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
  const guint count = examination->count;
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

/* The names of all structures of an element start with its own. */
static bool is_out_of_scope(const Examination *examination, const ExaminedAttribute *examined) {
  if (examination->element) {
    return examined->attribute->kind != CWBC_STRUCTURE ||
           !g_str_has_prefix(examined->attribute->name, examination->element);
  }
  return examination->scope == SCOPE_SOURCE && examined->attribute->kind == CWBC_ALIGNMENT;
}

static bool examine_other(void *data, size_t index, G_GNUC_UNUSED size_t worker, GError **error) {
  Examination *examination = data;
  ExaminedAttribute *examined = &examination->attributes[index];
  return examined->attribute->kind == CWBC_COLUMN || is_out_of_scope(examination, examined) ||
         examine_attribute(examination, examined, error);
}

/* ---- The corpus ---- */

static bool compare_with_manifest(Examination *examination, GError **error) {
  const RegistryEntry *entry = examination->entry;
  examination->seal = seal_of(examination->context, entry, entry->home, examination->manifest);
  for (guint i = 0; examination->seal.manifest && i < examination->count; i++) {
    ExaminedAttribute *examined = &examination->attributes[i];
    if (is_out_of_scope(examination, examined)) continue;
    if (!seal_compare(&examination->seal, examined->attribute, &examined->coverage, error))
      return false;
  }
  return true;
}

static bool finish_repairs(const Examination *examination, GError **error) {
  for (guint i = 0; i < examination->count; i++) {
    ExaminedAttribute *examined = &examination->attributes[i];
    if (!repair_from_copies(examination, examined, error) ||
        (examination->transaction && !finish_repair(examination, examined, error))) {
      return false;
    }
  }
  return true;
}

static const char *element_of(const Schema *schema, const char *structure) {
  g_autoptr(GArray) structures = schema_structures(schema);
  for (guint i = 0; i < structures->len; i++) {
    const StoredStructure *stored = &g_array_index(structures, StoredStructure, i);
    if (strcmp(stored->name, structure) == 0) return stored->element->tag.name;
  }
  return structure;
}

bool examine_corpus(Examination *examination, GError **error) {
  const RegistryEntry *entry = examination->entry = corpus_entry(examination->corpus);
  examination->schema = corpus_claimed_schema(examination->corpus, error);
  if (!examination->schema) return false;
  if (examination->structure)
    examination->element = element_of(examination->schema, examination->structure);
  examination->digester = digester_new(examination->context);
  examination->tokens = CWBC_NONE;
  const guint count = examination->count = entry->attributes->len;
  examination->attributes = g_new(ExaminedAttribute, count + 1);
  for (guint i = 0; i < count; i++) {
    examination->attributes[i] =
        (ExaminedAttribute){entry->attributes->pdata[i], .tokens = CWBC_NONE};
  }
  return compare_with_manifest(examination, error) &&
         (examination->element || examine_columns(examination, error)) &&
         parallel_for(examination->context, count, examine_other, examination, error) &&
         examine_elements(examination, error) && finish_repairs(examination, error);
}

void examination_clear(Examination *examination) {
  for (guint i = 0; i < examination->count; i++) {
    examined_clear(&examination->attributes[i]);
  }
  g_free(examination->attributes);
  schema_free(examination->schema);
}

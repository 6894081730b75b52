#include "support/hidden_damage.h"

#include <sys/stat.h>

#include "base/bytes.h"
#include "format/component.h"

/* ---- Content ---- */

static void content_free(void *item) {
  AttributeContent *content = item;
  g_free(content->name);
  g_string_free(content->text, TRUE);
  g_string_free(content->lexicon, TRUE);
  g_string_free(content->offsets, TRUE);
  g_string_free(content->tokens, TRUE);
  g_free(content);
}

static void append_int(GString *file, size_t value) {
  char bytes[4];
  store_be32(bytes, (uint32_t)value);
  g_string_append_len(file, bytes, 4);
}

static bool read_column(const CwbcCorpus *corpus, uint32_t appended, AttributeContent *content,
                        GError **error) {
  const CwbcColumn *column = cwbc_corpus_column(corpus, content->name, error);
  if (!column) return false;
  const uint32_t tokens = cwbc_column_tokens(column) - appended;
  g_autofree uint32_t *ids = g_new(uint32_t, tokens + 1);
  if (!cwbc_column_ids(column, 0, tokens, ids, error)) return false;
  uint32_t types = appended ? 0 : cwbc_column_types(column);
  for (uint32_t i = 0; i < tokens; i++) {
    g_string_append_printf(content->text, "%s\n", cwbc_column_string(column, ids[i], NULL));
    append_int(content->tokens, ids[i]);
    types = MAX(types, ids[i] + 1);
  }
  for (uint32_t id = 0; id < types; id++) {
    const char *type = cwbc_column_string(column, id, error);
    if (!type) return false;
    append_int(content->offsets, content->lexicon->len);
    g_string_append_len(content->lexicon, type, (gssize)strlen(type) + 1);
  }
  return true;
}

static bool read_structure(const CwbcCorpus *corpus, AttributeContent *content, GError **error) {
  const CwbcStructure *structure = cwbc_corpus_structure(corpus, content->name, error);
  for (uint32_t i = 0; structure && i < cwbc_structure_regions(structure); i++) {
    CwbcRange range;
    const char *value =
        cwbc_structure_has_values(structure) ? cwbc_structure_value(structure, i, error) : "";
    if (!value || !cwbc_structure_region(structure, i, &range, error)) return false;
    g_string_append_printf(content->text, "%u %u %s\n", range.first, range.last, value);
  }
  return structure != NULL;
}

GPtrArray *content_read(const char *corpus, uint32_t appended) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcCorpus) opened = cwbc_corpus_open("registry", corpus, &error);
  assert_ok(opened);
  GPtrArray *contents = g_ptr_array_new_with_free_func(content_free);
  CwbcAttributeKind kind;
  for (const char *name; (name = cwbc_corpus_attribute(opened, contents->len, &kind));) {
    AttributeContent *content = g_new(AttributeContent, 1);
    *content = (AttributeContent){g_strdup(name),   kind == CWBC_COLUMN, g_string_new(""),
                                  g_string_new(""), g_string_new(""),    g_string_new("")};
    g_ptr_array_add(contents, content);
    assert_ok(content->is_column ? read_column(opened, appended, content, &error)
                                 : read_structure(opened, content, &error));
  }
  return contents;
}

/* ---- Columns: the files are compared with those of a fresh indexing ---- */

static void index_afresh(const AttributeContent *content) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  remove_tree("fresh");
  cr_assert_eq(mkdir("fresh", 0777), 0);
  put_file("fresh/word.lexicon", content->lexicon->str, content->lexicon->len);
  put_file("fresh/word.lexicon.idx", content->offsets->str, content->offsets->len);
  put_file("fresh/word.corpus", content->tokens->str, content->tokens->len);
  put_text_file("registry/fresh",
                "NAME \"\"\nID fresh\nHOME fresh\n##:: charset = \"utf8\"\nATTRIBUTE word\n");
  for (CwbcIndexGoal goal = CWBC_INDEX_PLAIN; goal < CWBC_INDEX_COMPLETE; goal++) {
    assert_ok(cwbc_index(context, "registry", "fresh", &(CwbcIndexOptions){.goal = goal}, &error));
  }
  assert_ok(cwbc_store_prefixes(context, "registry", "fresh", NULL, &error));
}

static bool is_as_fresh(const SavedFile *file, const char *suffix) {
  g_autofree char *path = g_strconcat("fresh/word", suffix, NULL);
  size_t size = 0;
  g_autofree char *bytes = get_file(path, &size);
  return size == file->bytes->len && memcmp(bytes, file->bytes->str, size) == 0;
}

/* The time of the oldest of the encoder's files. */
static int64_t encoded_at(const GPtrArray *files, const char *name) {
  int64_t time = INT64_MAX;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const SavedFile *file = files_find(files, name, component_info(component)->suffix);
    if (file && file->bytes && !component_info(component)->sources) time = MIN(time, file->time);
  }
  return time;
}

static Excuse excuse_column(const GPtrArray *files, const AttributeContent *content) {
  if (content->tokens->len == 0) return EXCUSE_NONE;
  index_afresh(content);
  Excuse excuse = EXCUSE_FILES_AGREE;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const char *suffix = component_info(component)->suffix;
    const SavedFile *file = files_find(files, content->name, suffix);
    if (!file || (file->bytes && is_as_fresh(file, suffix))) continue;
    const Excuse own = file->damaged                                   ? EXCUSE_WITNESSES_HIT
                       : file->time < encoded_at(files, content->name) ? EXCUSE_TIMES
                                                                       : EXCUSE_NONE;
    excuse = MAX(excuse, own);
  }
  return excuse;
}

/* ---- Structures: nothing derives from them, so the files need only keep to the format ---- */

static uint32_t int_at(const GString *file, size_t index) {
  return load_be32(file->str + 4 * index);
}

static bool regions_are_valid(const GString *regions, uint32_t tokens) {
  uint32_t next = 0;
  for (size_t i = 0; i < regions->len / 8; i++) {
    const uint32_t first = int_at(regions, 2 * i);
    const uint32_t last = int_at(regions, 2 * i + 1);
    if (first < next || last < first || last >= tokens) return false;
    next = last + 1;
  }
  return regions->len % 8 == 0;
}

/* Each region points to the start of a value, and each value is pointed to. */
static bool values_are_valid(const GString *regions, const GString *pointers,
                             const GString *values) {
  if (!pointers || !values || pointers->len != regions->len) return false;
  size_t served = 0;
  for (size_t at = 0; at < values->len; at += strlen(values->str + at) + 1) {
    const size_t before = served;
    for (size_t i = 0; i < pointers->len / 8; i++) {
      served += int_at(pointers, 2 * i) == i && int_at(pointers, 2 * i + 1) == at;
    }
    if (served == before || !g_utf8_validate(values->str + at, -1, NULL)) return false;
  }
  return served == regions->len / 8 && (values->len == 0 || values->str[values->len - 1] == 0);
}

/* "np1" for np_h1.rng and np1.rng, which have the same regions. */
static char *level_of(const char *file_name) {
  const size_t digits = strcspn(file_name, "123456789.");
  return g_strdup_printf("%.*s%s", (int)MIN(strcspn(file_name, "_"), digits), file_name,
                         file_name + digits);
}

static Excuse excuse_structure(const GPtrArray *files, const char *name, uint32_t tokens) {
  const SavedFile *regions = files_find(files, name, ".rng");
  const SavedFile *pointers = files_find(files, name, ".avx");
  const SavedFile *values = files_find(files, name, ".avs");
  /* An attribute without any file has yet to be encoded. */
  if (!regions->bytes && !(values && (values->bytes || pointers->bytes)))
    return EXCUSE_WITNESSES_HIT;
  if (!regions->bytes || !regions_are_valid(regions->bytes, tokens) ||
      (values && !values_are_valid(regions->bytes, pointers->bytes, values->bytes))) {
    return EXCUSE_NONE;
  }
  g_autofree char *level = level_of(regions->name);
  for (guint i = 0; i < files->len; i++) {
    const SavedFile *other = files->pdata[i];
    g_autofree char *other_level = level_of(other->name);
    if (strcmp(level, other_level) != 0 || other->damaged) continue;
    if (!g_string_equal(other->bytes, regions->bytes)) return EXCUSE_NONE;
  }
  return EXCUSE_FILES_AGREE;
}

Excuse find_excuse(const GPtrArray *files, const AttributeContent *content, uint32_t tokens) {
  return content->is_column ? excuse_column(files, content)
                            : excuse_structure(files, content->name, tokens);
}

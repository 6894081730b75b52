/* Descriptions for programs. Jansson passes on a NULL, its sign that memory has run out. */
#include <jansson.h>

#include "describe/describe.h"

enum { DIGITS = 10 /* enough for a coverage to give back its number of tokens */ };

static json_t *append(json_t *array, json_t *item) {
  if (json_array_append_new(array, item) == 0) return array;
  json_decref(array);
  return NULL;
}

static json_t *merge(json_t *object, json_t *more) {
  if (json_object_update_new(object, more) == 0) return object;
  json_decref(object);
  return NULL;
}

static json_t *commonest_json(const AttributeProfile *attribute) {
  json_t *values = json_array();
  for (size_t rank = 0; rank < attribute->common_count; rank++) {
    const CommonValue *common = &attribute->common[rank];
    json_t *item =
        json_pack("{ss sI}", "value", common->value, "tokens", (json_int_t)common->tokens);
    if (attribute->kind == CWBC_STRUCTURE) {
      item = merge(item, json_pack("{sI}", "regions", (json_int_t)common->regions));
    }
    values = append(values, item);
  }
  return values;
}

static json_t *column_json(const AttributeProfile *column) {
  return json_pack("{sI sI sI sb sb sb so}", "tokens", (json_int_t)column->tokens, "types",
                   (json_int_t)column->items, "hapaxes", (json_int_t)column->hapaxes, "indexed",
                   column->indexed, "compressed", column->compressed, "prefixes",
                   has_all(column->files, COMPONENTS_OURS), "commonest", commonest_json(column));
}

static json_t *structure_json(const AttributeProfile *structure, uint32_t tokens) {
  return json_pack("{sI sI sf sI sI so so so}", "regions", (json_int_t)structure->items, "tokens",
                   (json_int_t)structure->tokens, "mean_length", mean_length(structure), "shortest",
                   (json_int_t)structure->shortest, "longest", (json_int_t)structure->longest,
                   "coverage", tokens ? json_real((double)structure->tokens / tokens) : json_null(),
                   "values", structure->valued ? json_integer(structure->values) : json_null(),
                   "commonest", commonest_json(structure));
}

static json_t *schema_json(const AttributeProfile *attribute) {
  json_t *item = json_pack("{ss? sb}", "source_name", attribute->source_name, "holds_sets",
                           attribute->holds_sets);
  if (attribute->kind == CWBC_COLUMN) return item;
  return merge(item, json_pack("{ss ss? sI}", "element", attribute->element, "tag_attribute",
                               attribute->tag_attribute, "level", (json_int_t)attribute->level));
}

static json_t *attributes_json(const Profile *profile, CwbcAttributeKind kind) {
  json_t *attributes = json_array();
  for (size_t i = 0; i < profile->count; i++) {
    const AttributeProfile *attribute = &profile->attributes[i];
    if (attribute->kind != kind) continue;
    json_t *head = json_pack("{ss sb sI}", "name", attribute->name, "has_data",
                             attribute->files != 0, "bytes", (json_int_t)attribute->bytes);
    json_t *rest = kind == CWBC_COLUMN ? column_json(attribute)
                   : kind == CWBC_STRUCTURE
                       ? structure_json(attribute, profile->tokens)
                       : json_pack("{sI}", "beads", (json_int_t)attribute->items);
    if (kind != CWBC_ALIGNMENT) rest = merge(rest, schema_json(attribute));
    attributes = append(attributes, merge(head, rest));
  }
  return attributes;
}

static json_t *head_json(const Profile *profile) {
  return json_pack("{ss ss ss? ss ss ss? sI sI}", "name", profile->name, "title", profile->title,
                   "registry_file", profile->entry_path, "folder", profile->home, "charset",
                   profile->charset, "language", profile->language, "tokens",
                   (json_int_t)profile->tokens, "bytes", (json_int_t)profile->bytes);
}

static int add_text(const char *bytes, size_t size, void *text) {
  g_string_append_len(text, bytes, (gssize)size);
  return 0;
}

/* Takes over `json`. */
static bool dump(json_t *json, GString *text, GError **error) {
  const bool dumped = json && json_dump_callback(json, add_text, text,
                                                 JSON_INDENT(2) | JSON_REAL_PRECISION(DIGITS)) == 0;
  json_decref(json);
  g_string_append_c(text, '\n');
  return dumped || fail_memory(error);
}

bool describe_as_json(const Profile *profile, GString *text, GError **error) {
  json_t *attributes = json_pack("{so so so}", "columns", attributes_json(profile, CWBC_COLUMN),
                                 "structures", attributes_json(profile, CWBC_STRUCTURE),
                                 "alignments", attributes_json(profile, CWBC_ALIGNMENT));
  return dump(merge(head_json(profile), attributes), text, error);
}

bool list_as_json(const GArray *corpora, GString *text, GError **error) {
  json_t *items = json_array();
  for (guint i = 0; i < corpora->len; i++) {
    const ListedCorpus *listed = &g_array_index(corpora, ListedCorpus, i);
    json_t *item = listed->problem
                       ? json_pack("{ss ss}", "name", listed->name, "problem", listed->problem)
                       : head_json(&listed->profile);
    items = append(items, item);
  }
  return dump(json_pack("{so}", "corpora", items), text, error);
}

/* Reads and writes the manifest. Members that a later release may add are passed over. */
#include "format/manifest.h"

#include <jansson.h>
#include <string.h>

#include "base/limits.h"
#include "base/memory.h"
#include "io/file.h"
#include "io/paths.h"

#define MANIFEST_FORMAT "cwbc manifest"
enum { MANIFEST_VERSION = 1, LARGEST_MANIFEST = 128 << 20 };

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

void manifest_free(Manifest *manifest) {
  if (!manifest) return;
  schema_free(manifest->schema);
  g_free(manifest);
}

/* ---- Reading. A function that returns false has put the cause in `fault`. ---- */

static bool set_fault(json_error_t *fault, const char *text) {
  g_strlcpy(fault->text, text, sizeof fault->text);
  return false;
}

static bool read_item(json_t *object, SchemaItem *item, json_error_t *fault) {
  const char *name = NULL;
  json_t *source_name = NULL;
  int holds_sets = 0;
  int added_later = 0;
  if (json_unpack_ex(object, fault, 0, "{ss so sb sb}", "name", &name, "source_name", &source_name,
                     "holds_sets", &holds_sets, "added_later", &added_later) != 0) {
    return false;
  }
  *item = (SchemaItem){.name = g_strdup(name),
                       .source_name = g_strdup(json_string_value(source_name)),
                       .holds_sets = holds_sets,
                       .added_later = added_later};
  return item->source_name || json_is_null(source_name) ||
         set_fault(fault, "a source name is neither text nor null");
}

static bool check_list(const json_t *array, size_t most, json_error_t *fault) {
  return (json_is_array(array) && json_array_size(array) <= most) ||
         set_fault(fault, "a list of attributes is no list, or is beyond the limit");
}

static bool read_items(const json_t *array, size_t most, GPtrArray *items, json_error_t *fault) {
  if (!check_list(array, most, fault)) return false;
  for (size_t i = 0; i < json_array_size(array); i++) {
    if (!read_item(json_array_get(array, i), schema_item_add(items, NULL, NULL), fault))
      return false;
  }
  return true;
}

/* `room` is the number of structures that the corpus may still have. */
static bool read_element(json_t *object, Element *element, size_t *room, json_error_t *fault) {
  json_int_t depth = 0;
  int flat = 0;
  int has_values = 0;
  int by_empty_lines = 0;
  json_t *attributes = NULL;
  if (!read_item(object, &element->tag, fault) ||
      json_unpack_ex(object, fault, 0, "{sI sb sb sb so}", "depth", &depth, "flat", &flat,
                     "has_values", &has_values, "by_empty_lines", &by_empty_lines, "attributes",
                     &attributes) != 0 ||
      !read_items(attributes, LIMIT_STRUCTURES, element->attributes, fault)) {
    return false;
  }
  if (depth < 0 || depth > (flat ? 0 : LIMIT_DEPTH))
    return set_fault(fault, "a depth is impossible");
  element->depth = (uint32_t)depth;
  element->flat = flat;
  element->has_values = has_values;
  element->by_empty_lines = by_empty_lines;
  const size_t stored = ((size_t)depth + 1) * (element->attributes->len + 1);
  if (stored > *room) return set_fault(fault, "it has more structures than the limit");
  *room -= stored;
  return true;
}

static bool claim_name(GHashTable *taken, char *name, json_error_t *fault) {
  return (registry_check_attribute_name(name, NULL) && g_hash_table_add(taken, name)) ||
         set_fault(fault, "the name of an attribute is not valid, or is used twice");
}

static bool check_names(const Schema *schema, json_error_t *fault) {
  g_autoptr(GHashTable) taken = g_hash_table_new(g_str_hash, g_str_equal);
  for (guint i = 0; i < schema->columns->len; i++) {
    if (!claim_name(taken, ((Column *)schema->columns->pdata[i])->name, fault)) return false;
  }
  g_hash_table_remove_all(taken);
  g_autoptr(GArray) structures = schema_structures(schema);
  for (guint i = 0; i < structures->len; i++) {
    if (!claim_name(taken, g_array_index(structures, StoredStructure, i).name, fault)) return false;
  }
  return true;
}

static bool read_manifest(json_t *root, Manifest *manifest, json_error_t *fault) {
  json_int_t tokens = 0;
  const char *charset = NULL;
  int entities_decoded = 0;
  json_t *columns = NULL;
  json_t *elements = NULL;
  if (json_unpack_ex(root, fault, 0, "{sI ss sb so so}", "tokens", &tokens, "charset", &charset,
                     "entities_decoded", &entities_decoded, "columns", &columns, "elements",
                     &elements) != 0) {
    return false;
  }
  if (tokens < 0 || tokens > INT32_MAX) return set_fault(fault, "its size is impossible");
  manifest->tokens = (uint32_t)tokens;
  Schema *schema = manifest->schema = schema_new(charset);
  schema->entities_decoded = entities_decoded;
  if (!read_items(columns, LIMIT_COLUMNS, schema->columns, fault) ||
      !check_list(elements, LIMIT_STRUCTURES, fault)) {
    return false;
  }
  size_t room = LIMIT_STRUCTURES;
  for (size_t i = 0; i < json_array_size(elements); i++) {
    Element *element = element_new(NULL, NULL);
    g_ptr_array_add(schema->elements, element);
    if (!read_element(json_array_get(elements, i), element, &room, fault)) return false;
  }
  return check_names(schema, fault);
}

static bool read_version(json_t *root, json_int_t *version, json_error_t *fault) {
  const char *format = NULL;
  return json_unpack_ex(root, fault, 0, "{ss sI}", "format", &format, "version", version) == 0 &&
         ((strcmp(format, MANIFEST_FORMAT) == 0 && *version >= 1) ||
          set_fault(fault, "it is another kind of file"));
}

Manifest *manifest_parse(const char *path, const char *text, size_t size, GError **error) {
  json_error_t fault = {.text = "it is too large"};
  g_autoptr(json_t) root =
      size <= LARGEST_MANIFEST ? json_loadb(text, size, JSON_REJECT_DUPLICATES, &fault) : NULL;
  json_int_t version = 0;
  const bool has_version = root && read_version(root, &version, &fault);
  if (has_version && version > MANIFEST_VERSION) {
    error_set(error, CWBC_ERROR_DAMAGED,
              "%s: the manifest has version %" JSON_INTEGER_FORMAT
              ", but this cwbc knows only version %d\nUse a later cwbc.",
              path, version, MANIFEST_VERSION);
    return NULL;
  }
  g_autoptr(Manifest) manifest = g_new0(Manifest, 1);
  if (has_version && read_manifest(root, manifest, &fault)) return g_steal_pointer(&manifest);
  g_autofree char *line = !root && fault.line > 0 ? g_strdup_printf(":%d", fault.line) : NULL;
  g_autofree char *cause = excerpt(fault.text, strlen(fault.text));
  error_set(error, CWBC_ERROR_DAMAGED,
            "%s%s: the manifest is damaged: %s\nRestore it from a copy, or delete it. The corpus "
            "works without it, but no longer knows how its text spelled the attributes.",
            path, line ? line : "", cause);
  return NULL;
}

Manifest *manifest_load(const char *folder, GError **error) {
  g_autofree char *path = g_build_filename(folder, MANIFEST_NAME, NULL);
  g_auto(MappedFile) file = {0};
  if (!may_exist(path) || !mapped_file_open(&file, path, error)) return NULL;
  return manifest_parse(path, (const char *)file.data, file.size, error);
}

/* ---- Writing. Jansson passes on a NULL, its sign that memory has run out. ---- */

static json_t *list_json(const GPtrArray *items, json_t *(*to_json)(const void *item)) {
  g_autoptr(json_t) array = json_array();
  for (guint i = 0; i < items->len; i++) {
    if (json_array_append_new(array, to_json(items->pdata[i])) != 0) return NULL;
  }
  return g_steal_pointer(&array);
}

static json_t *item_json(const void *data) {
  const SchemaItem *item = data;
  return json_pack("{ss ss? sb sb}", "name", item->name, "source_name", item->source_name,
                   "holds_sets", item->holds_sets, "added_later", item->added_later);
}

static json_t *element_json(const void *data) {
  const Element *element = data;
  g_autoptr(json_t) object = item_json(&element->tag);
  g_autoptr(json_t) rest =
      json_pack("{sI sb sb sb so}", "depth", (json_int_t)element->depth, "flat", element->flat,
                "has_values", element->has_values, "by_empty_lines", element->by_empty_lines,
                "attributes", list_json(element->attributes, item_json));
  return json_object_update(object, rest) == 0 ? g_steal_pointer(&object) : NULL;
}

static int append_json(const char *bytes, size_t size, void *buffer) {
  buffer_append(buffer, bytes, size);
  return 0;
}

bool manifest_stage(Transaction *transaction, const char *folder, const Schema *schema,
                    uint32_t tokens, GError **error) {
  /* The name of an unknown charset is whatever bytes the registry had. */
  g_autofree char *charset = g_utf8_make_valid(schema->charset, -1);
  g_autoptr(json_t) root =
      json_pack("{ss si sI ss sb so so}", "format", MANIFEST_FORMAT, "version", MANIFEST_VERSION,
                "tokens", (json_int_t)tokens, "charset", charset, "entities_decoded",
                schema->entities_decoded, "columns", list_json(schema->columns, item_json),
                "elements", list_json(schema->elements, element_json));
  g_auto(Buffer) text = {0};
  if (!root || json_dump_callback(root, append_json, &text, JSON_INDENT(2)) != 0) {
    return fail_memory(error);
  }
  buffer_append_byte(&text, '\n');
  g_autofree char *path = g_build_filename(folder, MANIFEST_NAME, NULL);
  return buffer_check(&text, error) &&
         transaction_write(transaction, path, text.data, text.size, error);
}

static void remove_items(GPtrArray *items, const GPtrArray *replaced) {
  for (guint i = 0; i < replaced->len; i++) {
    const SchemaItem *item = replaced->pdata[i];
    g_ptr_array_remove(items, schema_item_find(items, item->name));
  }
}

bool manifest_forget(Transaction *transaction, const char *folder, const Schema *replaced,
                     GError **error) {
  g_autoptr(Manifest) manifest = manifest_load(folder, NULL);
  /* One that cannot be read misleads nobody, and is not ours to delete. */
  if (!manifest) return true;
  Schema *schema = manifest->schema;
  const Column *first = schema->columns->len > 0 ? schema->columns->pdata[0] : NULL;
  if (first && !schema_item_find(replaced->columns, first->name)) {
    remove_items(schema->columns, replaced->columns);
    remove_items(schema->elements, replaced->elements);
    schema->entities_decoded &= replaced->columns->len == 0;
    return manifest_stage(transaction, folder, schema, manifest->tokens, error);
  }
  g_autofree char *path = g_build_filename(folder, MANIFEST_NAME, NULL);
  transaction_remove(transaction, path);
  return true;
}

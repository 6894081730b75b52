/* Reads and writes the manifest. Members that a later release may add are passed over. */
#include "format/manifest.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/memory.h"
#include "base/text.h"
#include "io/file.h"
#include "io/paths.h"

#define MANIFEST_FORMAT "cwbc manifest"
enum { MANIFEST_VERSION = 1, LARGEST_MANIFEST = 128 << 20 };

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

static Manifest *empty_manifest(void) {
  Manifest *manifest = g_new(Manifest, 1);
  *manifest = (Manifest){.inputs = g_ptr_array_new_with_free_func(g_free),
                         .edited = g_ptr_array_new_with_free_func(g_free),
                         .files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
  return manifest;
}

void manifest_set_schema(Manifest *manifest, const Schema *schema, uint32_t tokens) {
  schema_free(manifest->schema);
  manifest->schema = schema_copy(schema);
  manifest->tokens = tokens;
}

Manifest *manifest_new(const Schema *schema, uint32_t tokens) {
  Manifest *manifest = empty_manifest();
  manifest_set_schema(manifest, schema, tokens);
  return manifest;
}

void manifest_free(Manifest *manifest) {
  if (!manifest) return;
  schema_free(manifest->schema);
  g_ptr_array_unref(manifest->inputs);
  g_ptr_array_unref(manifest->edited);
  g_hash_table_unref(manifest->files);
  g_free(manifest);
}

FileRecord *manifest_file(const Manifest *manifest, const char *name) {
  return g_hash_table_lookup(manifest->files, name);
}

FileRecord *manifest_add_file(Manifest *manifest, const char *name, Checksum checksum) {
  FileRecord *record = manifest_file(manifest, name);
  if (record && checksums_equal(record->checksum, checksum)) return record;
  record = g_new(FileRecord, 1);
  *record = (FileRecord){.checksum = checksum};
  g_hash_table_replace(manifest->files, g_strdup(name), record);
  return record;
}

/* Beads, and regions without values. Any other file has one beside it that shows a cut. */
static bool stands_alone(const Manifest *manifest, const char *name) {
  const char *regions = component_info(COMPONENT_STRUC)->suffix;
  if (!g_str_has_suffix(name, regions))
    return g_str_has_suffix(name, component_info(COMPONENT_XALIGN)->suffix);
  g_autofree char *values = g_strdup_printf("%.*s%s", (int)(strlen(name) - strlen(regions)), name,
                                            component_info(COMPONENT_STRAVX)->suffix);
  return !manifest_file(manifest, values);
}

bool manifest_add_prefixes(Manifest *manifest, const char *name, const char *path, GError **error) {
  FileRecord *record = manifest_file(manifest, name);
  g_auto(MappedFile) file = {0};
  if (!record || record->prefix_count > 0 || !stands_alone(manifest, name)) return true;
  if (!mapped_file_open(&file, path, error)) return false;
  Checksum prefix = {0};
  for (size_t end = FIRST_PREFIX; end < file.size && record->prefix_count < MOST_PREFIXES;
       end *= 2) {
    const size_t start = (size_t)prefix.size;
    prefix = checksum_join(prefix, checksum_of(file.data + start, end - start));
    record->prefixes[record->prefix_count++] = prefix.crc;
    mapped_file_release(&file, start, end - start);
  }
  return true;
}

bool manifest_was_edited(const Manifest *manifest, const char *attribute) {
  return g_ptr_array_find_with_equal_func(manifest->edited, attribute, g_str_equal, NULL);
}

void manifest_note_edited(Manifest *manifest, const char *attribute) {
  if (!manifest_was_edited(manifest, attribute) && g_utf8_validate(attribute, -1, NULL))
    g_ptr_array_add(manifest->edited, g_strdup(attribute));
}

/* ---- Its own checksum: that of all the text before it. Every version must end so. ---- */

#define CRC_FORMAT "%08" PRIx32
#define CLOSING "\"\n}\n"
enum { CRC_DIGITS = 8, ENDING_SIZE = CRC_DIGITS + sizeof CLOSING - 1 };

static void write_ending(const char *text, size_t size, char ending[ENDING_SIZE + 1]) {
  g_snprintf(ending, ENDING_SIZE + 1, CRC_FORMAT CLOSING, checksum_of(text, size).crc);
}

static bool has_right_ending(const char *text, size_t size) {
  char ending[ENDING_SIZE + 1];
  if (size < ENDING_SIZE || size > LARGEST_MANIFEST) return false;
  write_ending(text, size - ENDING_SIZE, ending);
  return memcmp(text + size - ENDING_SIZE, ending, ENDING_SIZE) == 0;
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

static bool read_crc(const char *digits, uint32_t *crc, json_error_t *fault) {
  *crc = (uint32_t)strtoul(digits, NULL, 16);
  return (strlen(digits) == CRC_DIGITS && strspn(digits, "0123456789abcdef") == CRC_DIGITS) ||
         set_fault(fault, "a checksum is not eight hexadecimal digits");
}

static bool read_target(json_t *object, WordSample *target, json_error_t *fault) {
  json_int_t tokens = 0;
  const char *digits = NULL;
  if (json_unpack_ex(object, fault, 0, "{sI ss}", "tokens", &tokens, "crc32", &digits) != 0)
    return false;
  if (tokens < 1 || tokens > INT32_MAX)
    return set_fault(fault, "the size of an aligned corpus is impossible");
  target->tokens = (uint32_t)tokens;
  return read_crc(digits, &target->crc, fault);
}

static bool read_prefixes(const json_t *list, FileRecord *record, json_error_t *fault) {
  if (!json_is_array(list) || json_array_size(list) > MOST_PREFIXES)
    return set_fault(fault, "the checksums of a file's prefixes are no list, or too many");
  for (; record->prefix_count < json_array_size(list); record->prefix_count++) {
    const char *digits = json_string_value(json_array_get(list, record->prefix_count));
    if (!read_crc(digits ? digits : "", &record->prefixes[record->prefix_count], fault))
      return false;
  }
  return true;
}

static bool read_file(const char *name, json_t *object, Manifest *manifest, json_error_t *fault) {
  json_int_t size = 0;
  const char *digits = NULL;
  uint32_t crc = 0;
  if (json_unpack_ex(object, fault, 0, "{sI ss}", "size", &size, "crc32", &digits) != 0 ||
      !read_crc(digits, &crc, fault)) {
    return false;
  }
  if (size < 0 || strchr(name, '/')) return set_fault(fault, "a listed file is impossible");
  FileRecord *record = manifest_add_file(manifest, name, (Checksum){(uint64_t)size, crc});
  json_t *target = json_object_get(object, "target");
  const json_t *prefixes = json_object_get(object, "prefixes");
  return (!target || read_target(target, &record->target, fault)) &&
         (!prefixes || read_prefixes(prefixes, record, fault));
}

static bool read_files(json_t *files, Manifest *manifest, json_error_t *fault) {
  if (!json_is_object(files)) return set_fault(fault, "its files are not listed");
  for (void *at = json_object_iter(files); at; at = json_object_iter_next(files, at)) {
    if (!read_file(json_object_iter_key(at), json_object_iter_value(at), manifest, fault))
      return false;
  }
  return true;
}

static bool read_names(const json_t *list, GPtrArray *names, json_error_t *fault) {
  if (!json_is_array(list)) return set_fault(fault, "a list of names is missing");
  for (size_t i = 0; i < json_array_size(list); i++) {
    const char *name = json_string_value(json_array_get(list, i));
    if (!name) return set_fault(fault, "a name is not text");
    g_ptr_array_add(names, g_strdup(name));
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
  const json_t *edited = json_object_get(root, "edited");
  return check_names(schema, fault) &&
         read_names(json_object_get(root, "inputs"), manifest->inputs, fault) &&
         (!edited || read_names(edited, manifest->edited, fault)) &&
         read_files(json_object_get(root, "files"), manifest, fault);
}

static bool read_version(json_t *root, json_int_t *version, json_error_t *fault) {
  const char *format = NULL;
  return json_unpack_ex(root, fault, 0, "{ss sI}", "format", &format, "version", version) == 0 &&
         ((strcmp(format, MANIFEST_FORMAT) == 0 && *version >= 1) ||
          set_fault(fault, "it is another kind of file"));
}

static void report_damage(const char *path, const char *line, const char *cause, GError **error) {
  error_set(error, CWBC_ERROR_DAMAGED,
            "%s%s: the manifest is damaged: %s\nRestore it from a copy, or write a new one with "
            "'cwbc check --seal'. That cannot know how the text spelled the attributes.",
            path, line, cause);
}

Manifest *manifest_parse(const char *path, const char *text, size_t size, GError **error) {
  /* What follows the object concerns only its checksum, and must not hinder a salvage. */
  const size_t flags = JSON_REJECT_DUPLICATES | JSON_DISABLE_EOF_CHECK;
  json_error_t fault = {.text = "it is too large"};
  g_autoptr(json_t) root = size <= LARGEST_MANIFEST ? json_loadb(text, size, flags, &fault) : NULL;
  json_int_t version = 0;
  const bool has_version = root && read_version(root, &version, &fault);
  if (has_version && version > MANIFEST_VERSION) {
    error_set(error, CWBC_ERROR_LIMIT,
              "%s: the manifest has version %" JSON_INTEGER_FORMAT
              ", but this cwbc knows only version %d\nUse a later cwbc.",
              path, version, MANIFEST_VERSION);
    return NULL;
  }
  g_autoptr(Manifest) manifest = empty_manifest();
  if (has_version && read_manifest(root, manifest, &fault)) return g_steal_pointer(&manifest);
  g_autofree char *line = !root && fault.line > 0 ? g_strdup_printf(":%d", fault.line) : NULL;
  g_autofree char *cause = excerpt(fault.text, strlen(fault.text));
  report_damage(path, line ? line : "", cause, error);
  return NULL;
}

Manifest *manifest_load(const char *folder, GError **error) {
  g_autofree char *path = g_build_filename(folder, MANIFEST_NAME, NULL);
  g_auto(MappedFile) file = {0};
  if (!may_exist(path) || !mapped_file_open(&file, path, error)) return NULL;
  const char *text = (const char *)file.data;
  if (has_right_ending(text, file.size)) return manifest_parse(path, text, file.size, error);
  report_damage(path, "", "it does not end with its own checksum", error);
  return NULL;
}

bool manifest_load_if_whole(const char *folder, Manifest **manifest, GError **damage,
                            GError **error) {
  GError *cause = NULL;
  *manifest = manifest_load(folder, &cause);
  const bool done = !cause || cause->code == CWBC_ERROR_DAMAGED;
  if (cause) g_propagate_error(done ? damage : error, cause);
  return done;
}

Manifest *manifest_salvage(const char *folder) {
  g_autofree char *path = g_build_filename(folder, MANIFEST_NAME, NULL);
  g_auto(MappedFile) file = {0};
  if (!mapped_file_open(&file, path, NULL)) return NULL;
  return manifest_parse(path, (const char *)file.data, file.size, NULL);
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

static json_t *name_json(const void *name) { return json_string(name); }

static json_t *crc_json(uint32_t crc) {
  char digits[CRC_DIGITS + 1];
  g_snprintf(digits, sizeof digits, CRC_FORMAT, crc);
  return json_string(digits);
}

static json_t *target_json(WordSample target) {
  return json_pack("{sI so}", "tokens", (json_int_t)target.tokens, "crc32", crc_json(target.crc));
}

static json_t *prefixes_json(const FileRecord *record) {
  g_autoptr(json_t) array = json_array();
  for (size_t i = 0; i < record->prefix_count; i++) {
    if (json_array_append_new(array, crc_json(record->prefixes[i])) != 0) return NULL;
  }
  return g_steal_pointer(&array);
}

static json_t *file_json(const FileRecord *record) {
  g_autoptr(json_t) object = json_pack("{sI so}", "size", (json_int_t)record->checksum.size,
                                       "crc32", crc_json(record->checksum.crc));
  const bool complete = (record->prefix_count == 0 ||
                         json_object_set_new(object, "prefixes", prefixes_json(record)) == 0) &&
                        (record->target.tokens == 0 ||
                         json_object_set_new(object, "target", target_json(record->target)) == 0);
  return complete ? g_steal_pointer(&object) : NULL;
}

static json_t *files_json(const Manifest *manifest) {
  guint count = 0;
  g_autofree const char **names =
      (const char **)g_hash_table_get_keys_as_array(manifest->files, &count);
  qsort(names, count, sizeof *names, compare_strings);
  g_autoptr(json_t) files = json_object();
  for (guint i = 0; i < count; i++) {
    if (json_object_set_new(files, names[i], file_json(manifest_file(manifest, names[i]))) != 0)
      return NULL;
  }
  return g_steal_pointer(&files);
}

static int append_json(const char *bytes, size_t size, void *buffer) {
  buffer_append(buffer, bytes, size);
  return 0;
}

static bool format_manifest(const Manifest *manifest, Buffer *text, GError **error) {
  const Schema *schema = manifest->schema;
  /* The name of an unknown charset is whatever bytes the registry had. */
  g_autofree char *charset = g_utf8_make_valid(schema->charset, -1);
  g_autoptr(json_t) root = json_pack(
      "{ss si sI ss sb so so so so so so}", "format", MANIFEST_FORMAT, "version", MANIFEST_VERSION,
      "tokens", (json_int_t)manifest->tokens, "charset", charset, "entities_decoded",
      schema->entities_decoded, "inputs", list_json(manifest->inputs, name_json), "edited",
      list_json(manifest->edited, name_json), "columns", list_json(schema->columns, item_json),
      "elements", list_json(schema->elements, element_json), "files", files_json(manifest), "crc32",
      crc_json(0));
  if (!root || json_dump_callback(root, append_json, text, JSON_INDENT(2)) != 0)
    return fail_memory(error);
  buffer_append_byte(text, '\n');
  if (!buffer_check(text, error)) return false;
  char ending[ENDING_SIZE + 1];
  write_ending(text->data, text->size - ENDING_SIZE, ending);
  memcpy(text->data + text->size - ENDING_SIZE, ending, ENDING_SIZE);
  return true;
}

bool manifest_stage(const Manifest *manifest, Transaction *transaction, GError **error) {
  g_autofree char *path = g_build_filename(transaction_folder(transaction), MANIFEST_NAME, NULL);
  g_auto(Buffer) text = {0};
  return format_manifest(manifest, &text, error) &&
         transaction_write(transaction, path, text.data, text.size, error);
}

/* cwb-huffcode -f can give its files any name, and JSON holds only UTF-8. */
static bool can_be_listed(const char *name) { return g_utf8_validate(name, -1, NULL); }

bool manifest_note_changes(Manifest *manifest, Transaction *transaction, GError **error) {
  g_autoptr(GArray) changes = transaction_changes(transaction, error);
  for (guint i = 0; changes && i < changes->len; i++) {
    const FileChange *change = &g_array_index(changes, FileChange, i);
    Checksum checksum;
    if (!change->output || !can_be_listed(change->name)) {
      g_hash_table_remove(manifest->files, change->name);
      continue;
    }
    if (!output_checksum(transaction_context(transaction), change->output, &checksum, error))
      return false;
    manifest_add_file(manifest, change->name, checksum);
  }
  for (guint i = 0; changes && i < changes->len; i++) {
    const FileChange *change = &g_array_index(changes, FileChange, i);
    if (change->output &&
        !manifest_add_prefixes(manifest, change->name, output_staged_path(change->output), error)) {
      return false;
    }
  }
  return changes != NULL;
}

bool manifest_commit(Manifest *manifest, Transaction *transaction, GError **error) {
  return (!manifest || (manifest_note_changes(manifest, transaction, error) &&
                        manifest_stage(manifest, transaction, error))) &&
         transaction_commit(transaction, error);
}

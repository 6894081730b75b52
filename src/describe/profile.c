#include "describe/profile.h"

#include "corpus/stored_schema.h"
#include "describe/measure.h"
#include "text/converter.h"
#include "verify/examined_attribute.h"

void profile_clear(Profile *profile) {
  for (size_t i = 0; i < profile->count; i++) {
    AttributeProfile *attribute = &profile->attributes[i];
    g_free(attribute->name);
    g_free(attribute->source_name);
    g_free(attribute->element);
    g_free(attribute->tag_attribute);
    for (size_t rank = 0; rank < attribute->common_count; rank++) {
      g_free(attribute->common[rank].value);
    }
  }
  g_free(profile->attributes);
  g_free(profile->name);
  g_free(profile->title);
  g_free(profile->entry_path);
  g_free(profile->home);
  g_free(profile->charset);
  g_free(profile->language);
  g_clear_error(&profile->manifest_fault);
  *profile = (Profile){0};
}

/* ---- Taking it ---- */

static bool weigh_files(const RegistryAttribute *attribute, AttributeProfile *profile,
                        GError **error) {
  g_auto(ExaminedAttribute) examined = {0};
  if (!examined_open(&examined, attribute, error)) return false;
  profile->files = examined.stored.present;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    profile->bytes += examined.stored.files[component].size;
  }
  return true;
}

static bool profile_attribute(const Measuring *measuring, const RegistryAttribute *attribute,
                              AttributeProfile *profile, GError **error) {
  const char *name = attribute->name;
  profile->name = title_to_utf8(measuring->charset, name);
  profile->kind = attribute->kind;
  if (!weigh_files(attribute, profile, error)) return false;
  if (!profile->files) return true;
  if (attribute->kind == CWBC_COLUMN) {
    g_autoptr(CwbcColumn) column = column_open(name, &attribute->paths, profile->files, error);
    return column && measure_column(measuring, column, profile, error);
  }
  if (attribute->kind == CWBC_STRUCTURE) {
    g_autoptr(CwbcStructure) regions =
        structure_open(name, &attribute->paths, profile->files, error);
    return regions && measure_structure(measuring, regions, profile, error);
  }
  g_autoptr(CwbcAlignment) beads = alignment_open(name, &attribute->paths, profile->files, error);
  if (beads) profile->items = cwbc_alignment_beads(beads);
  return beads != NULL;
}

static void copy_entry(Profile *profile, const RegistryEntry *entry) {
  const Charset *charset = entry_charset(entry);
  const char *language = g_hash_table_lookup(entry->properties, "language");
  profile->name = g_utf8_make_valid(entry->name, -1);
  profile->title = title_to_utf8(charset, entry->title);
  profile->entry_path = entry->text ? g_utf8_make_valid(entry->path, -1) : NULL;
  profile->home = g_utf8_make_valid(entry->home, -1);
  profile->charset =
      g_utf8_make_valid(entry->charset_guessed ? "unknown" : registry_entry_charset(entry), -1);
  profile->language = language && strcmp(language, "??") != 0 ? to_utf8(charset, language) : NULL;
  profile->count = entry->attributes->len;
  profile->attributes = g_new0(AttributeProfile, profile->count + 1);
}

static int compare_kinds(const void *a, const void *b) {
  return (int)(*(RegistryAttribute *const *)a)->kind - (int)(*(RegistryAttribute *const *)b)->kind;
}

static void copy_item(AttributeProfile *profile, const SchemaItem *item) {
  profile->source_name =
      g_strcmp0(item->source_name, item->name) ? g_strdup(item->source_name) : NULL;
  profile->holds_sets = item->holds_sets;
}

/* `attributes` are the entry's, in the order of the profile. */
static bool copy_schema(Profile *profile, const CwbcCorpus *corpus, const GPtrArray *attributes,
                        GError **error) {
  g_autoptr(Schema) schema = corpus_schema(corpus, &profile->manifest_fault, error);
  if (!schema) return false;
  const Charset *charset = entry_charset(corpus_entry(corpus));
  g_autoptr(GArray) structures = schema_structures(schema);
  for (guint i = 0; i < attributes->len; i++) {
    const RegistryAttribute *listed = attributes->pdata[i];
    AttributeProfile *attribute = &profile->attributes[i];
    if (listed->kind == CWBC_COLUMN)
      copy_item(attribute, schema_item_find(schema->columns, listed->name));
    for (guint k = 0; listed->kind == CWBC_STRUCTURE && k < structures->len; k++) {
      const StoredStructure *stored = &g_array_index(structures, StoredStructure, k);
      if (strcmp(stored->name, listed->name) != 0) continue;
      copy_item(attribute, stored->attribute ? stored->attribute : &stored->element->tag);
      attribute->element = title_to_utf8(charset, stored->element->tag.name);
      if (stored->attribute)
        attribute->tag_attribute = title_to_utf8(charset, stored->attribute->name);
      attribute->level = stored->level;
      break;
    }
  }
  return true;
}

typedef struct {
  Profile *profile;
  Measuring measuring;
} Profiling;

static bool profile_corpus(const CwbcCorpus *corpus, void *data, GError **error) {
  Profiling *profiling = data;
  Profile *profile = profiling->profile;
  const RegistryEntry *entry = corpus_entry(corpus);
  profile_clear(profile);
  copy_entry(profile, entry);
  profiling->measuring.charset = entry_charset(entry);
  g_autoptr(GPtrArray) attributes = g_ptr_array_new();
  g_ptr_array_extend(attributes, entry->attributes, NULL, NULL);
  g_ptr_array_sort(attributes, compare_kinds); /* which is stable */
  ComponentSet files = 0;
  for (size_t i = 0; i < profile->count; i++) {
    AttributeProfile *attribute = &profile->attributes[i];
    if (!profile_attribute(&profiling->measuring, attributes->pdata[i], attribute, error))
      return false;
    if (attribute->kind == CWBC_COLUMN && !files) profile->tokens = attribute->tokens;
    profile->bytes += attribute->bytes;
    files |= attribute->files;
  }
  if (profiling->measuring.depth > PROFILE_SIZES &&
      !copy_schema(profile, corpus, attributes, error))
    return false;
  return files || g_file_test(entry->home, G_FILE_TEST_IS_DIR) ||
         fail(error, CWBC_ERROR_NOT_FOUND,
              "%s: the data folder %s is missing\nCorrect HOME in that entry.", entry->path,
              entry->home);
}

bool profile_take(Profile *profile, CwbcContext *context, const char *registry, const char *corpus,
                  ProfileDepth depth, GError **error) {
  Profiling profiling = {profile, {.context = context, .depth = depth}};
  return corpus_read(&(CorpusQuery){.registry = registry, .given = corpus}, profile_corpus,
                     &profiling, error);
}

/* ---- Reading it ---- */

size_t profile_count(const Profile *profile, CwbcAttributeKind kind) {
  size_t count = 0;
  for (size_t i = 0; i < profile->count; i++) count += profile->attributes[i].kind == kind;
  return count;
}

double mean_length(const AttributeProfile *structure) {
  return structure->items ? (double)structure->tokens / structure->items : 0;
}

static bool has_all(const AttributeProfile *attribute, ComponentSet files) {
  return (attribute->files & files) == files;
}

bool is_indexed(const AttributeProfile *column) {
  return has_all(column, COMPONENTS_TABLES) &&
         (has_all(column, COMPONENTS_PLAIN_INDEX) || has_all(column, COMPONENTS_GOLOMB));
}

bool is_compressed(const AttributeProfile *column) {
  return has_all(column, COMPONENTS_HUFFMAN) &&
         (has_all(column, COMPONENTS_GOLOMB) || !has_all(column, COMPONENTS_PLAIN_INDEX));
}

bool has_prefix_index(const AttributeProfile *column) { return has_all(column, COMPONENTS_OURS); }

char *storage_words(const AttributeProfile *column) {
  const bool partly = has_all(column, COMPONENTS_HUFFMAN) || has_all(column, COMPONENTS_GOLOMB);
  return g_strconcat(is_indexed(column) ? "indexed" : "not indexed",
                     is_compressed(column) ? ", compressed"
                     : partly              ? ", partly compressed"
                                           : ", plain",
                     has_prefix_index(column) ? ", prefixes" : "", NULL);
}

#include "encode/store.h"

#include "base/parallel.h"
#include "encode/region_writer.h"
#include "encode/tags_to_regions.h"

/* ---- The registry entry ---- */

char *structure_declaration(const TagTable *tags, uint32_t number) {
  const KnownTag *structure = &tags->structures[number];
  GString *text = g_string_new(structure->name);
  if (structure->tag_text != CWBC_NONE && tags->attributes[structure->tag_text].feature_set) {
    g_string_append_c(text, '/');
  }
  if (structure->depth != DEPTH_FLAT) g_string_append_printf(text, ":%u", structure->depth);
  for (const KnownKey *attribute = tags->attributes;
       attribute < tags->attributes + tags->attribute_count; attribute++) {
    if (attribute->structure != number || !attribute->key) continue;
    g_string_append_printf(text, "+%s%s", attribute->name, attribute->feature_set ? "/" : "");
  }
  return g_string_free(text, FALSE);
}

const char *structure_flag(const TagTable *tags, uint32_t number) {
  const KnownTag *structure = &tags->structures[number];
  return structure->by_empty_lines ? "-L" : structure->tag_text == CWBC_NONE ? "-S" : "-V";
}

void store_list_columns(const EncodedText *encoded, RegistryEntry *entry) {
  for (const EncodedColumn *column = encoded->columns;
       column < encoded->columns + encoded->column_count; column++) {
    RegistryAttribute *listed = registry_entry_add(entry, CWBC_COLUMN, column->name);
    listed->declaration =
        g_strdup_printf("%s %s%s", column == encoded->columns ? "-p" : "-P", column->name,
                        column->value_set.rules.feature_set ? "/" : "");
  }
}

static RegistryAttribute *list_levels(const TagTable *tags, uint32_t structure, uint32_t attribute,
                                      RegistryEntry *entry) {
  RegistryAttribute *outermost = NULL;
  for (uint32_t level = 0; level < structure_levels(&tags->structures[structure]); level++) {
    g_autofree char *name = tag_table_stored_name(tags, structure, attribute, level);
    RegistryAttribute *listed = registry_entry_add(entry, CWBC_STRUCTURE, name);
    listed->annotated = attribute != CWBC_NONE;
    if (level == 0) outermost = listed;
  }
  return outermost;
}

void store_list_structures(const TagTable *tags, RegistryEntry *entry) {
  for (size_t i = 0; i < tags->listed_count; i++) {
    const uint32_t structure = tags->listed[i];
    g_autofree char *declaration = structure_declaration(tags, structure);
    RegistryAttribute *first =
        list_levels(tags, structure, tags->structures[structure].tag_text, entry);
    if (first)
      first->declaration = g_strjoin(" ", structure_flag(tags, structure), declaration, NULL);
    for (uint32_t k = 0; k < tags->attribute_count; k++) {
      const KnownKey *attribute = &tags->attributes[k];
      if (attribute->structure == structure && attribute->key) {
        list_levels(tags, structure, k, entry);
      }
    }
  }
}

/* ---- Columns ---- */

Output *store_create(const DraftPart *part, size_t column, Component component, GError **error) {
  RegistryAttribute *attribute = part->entry->attributes->pdata[column];
  char **path = &attribute->paths.of[component];
  if (!part->is_scratch) return transaction_create(part->transaction, *path, error);
  Output *output = transaction_scratch(part->transaction, error);
  if (!output) return NULL;
  g_free(*path);
  *path = g_strdup(output_staged_path(output));
  return output;
}

static bool store_bytes(const DraftPart *part, size_t column, Component component,
                        const void *bytes, size_t size, GError **error) {
  Output *output = store_create(part, column, component, error);
  return output && output_write_at(output, 0, bytes, size, error) && output_finish(output, error);
}

static bool store_lexicon(const EncodedText *encoded, const DraftPart *part, size_t index,
                          GError **error) {
  const EncodedColumn *column = &encoded->columns[index];
  const StringSet *types = column->value_set.strings;
  g_auto(OwnedLexicon) owned = {0};
  return output_finish(column->output, error) &&
         string_set_export(types, NULL, string_set_count(types), &owned, error) &&
         store_bytes(part, index, COMPONENT_LEXICON, owned.strings, owned.lexicon.size, error) &&
         store_bytes(part, index, COMPONENT_LEXIDX, owned.offsets,
                     owned.lexicon.types * sizeof(uint32_t), error);
}

/* ---- Regions ---- */

/* One level of a structure or a tag attribute, in the part that it has got to. */
typedef struct {
  RegionWriter *writer;
  RegistryAttribute *listed;
  size_t parts_begun;
} Level;

/* Where a value is in the .avs of the outermost level, which is the one that has most regions. */
typedef struct {
  uint32_t offset;
  uint32_t parts_begun; /* it counts only in that part */
} StoredValue;

typedef struct {
  const EncodedText *encoded;
  const DraftPart *parts;
  uint32_t structure, attribute;
  const StringSet *values; /* NULL without an attribute */
  StoredValue *stored;
  Level levels[LIMIT_DEPTH + 1];
} Family;

static bool end_part(const Family *family, Level *level, GError **error) {
  g_autoptr(RegionWriter) writer = g_steal_pointer(&level->writer);
  if (!writer) return true;
  if (!region_writer_finish(writer, error)) return false;
  if (family->parts[level->parts_begun - 1].is_scratch) {
    component_paths_clear(&level->listed->paths);
    level->listed->paths = region_writer_staged_paths(writer);
  }
  return true;
}

static bool next_part(Family *family, uint32_t depth, GError **error) {
  Level *level = &family->levels[depth];
  if (!end_part(family, level, error)) return false;
  const DraftPart *part = &family->parts[level->parts_begun++];
  g_autofree char *name =
      tag_table_stored_name(family->encoded->tags, family->structure, family->attribute, depth);
  level->listed = (RegistryAttribute *)registry_entry_attribute(part->entry, CWBC_STRUCTURE, name);
  level->writer = region_writer_new(family->encoded->context, part->transaction, name,
                                    part->is_scratch ? NULL : &level->listed->paths,
                                    family->values != NULL, error);
  return level->writer != NULL;
}

static inline bool write_range(Family *family, const Region *region, CwbcRange range,
                               GError **error) {
  const Level *level = &family->levels[region->level];
  if (!family->values) return region_writer_put(level->writer, range, 0, error);
  StoredValue *stored = &family->stored[region->value];
  if (region->level > 0 || stored->parts_begun != level->parts_begun) {
    size_t length = 0;
    const char *value = string_set_string(family->values, region->value, &length);
    if (region->level > 0) return region_writer_add(level->writer, range, value, length, error);
    if (!region_writer_store(level->writer, value, length, &stored->offset, error)) return false;
    stored->parts_begun = (uint32_t)level->parts_begun;
  }
  return region_writer_put(level->writer, range, stored->offset, error);
}

static bool write_region(void *data, const Region *region, GError **error) {
  Family *family = data;
  const Level *level = &family->levels[region->level];
  for (uint64_t first = region->first; first < region->end;) {
    while (!level->writer || first >= family->parts[level->parts_begun - 1].end) {
      if (!next_part(family, region->level, error)) return false;
    }
    const DraftPart *part = &family->parts[level->parts_begun - 1];
    const uint64_t end = MIN(region->end, part->end);
    const CwbcRange range = {(uint32_t)(first - part->first), (uint32_t)(end - 1 - part->first)};
    if (!write_range(family, region, range, error)) return false;
    first = end;
  }
  return true;
}

/* Every attribute gets its files in every part, even if they stay empty. */
static bool write_family(Family *family, size_t part_count, GError **error) {
  const EncodedText *encoded = family->encoded;
  if (family->attribute != CWBC_NONE) {
    family->values = encoded->attributes[family->attribute].value_set.strings;
    family->stored = array_new(string_set_count(family->values), sizeof(StoredValue), error);
    if (!family->stored) return false;
  }
  if (!tags_to_regions(encoded, family->structure, family->attribute, write_region, family,
                       error)) {
    return false;
  }
  for (uint32_t i = 0; i < structure_levels(&encoded->tags->structures[family->structure]); i++) {
    while (family->levels[i].parts_begun < part_count) {
      if (!next_part(family, i, error)) return false;
    }
    if (!end_part(family, &family->levels[i], error)) return false;
  }
  return true;
}

/* ---- All of them, in parallel ---- */

typedef struct {
  const EncodedText *encoded;
  const DraftPart *parts;
  size_t part_count, lexicon_count;
} Storing;

static bool store_task(void *data, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  const Storing *storing = data;
  const TagTable *tags = storing->encoded->tags;
  if (task < storing->lexicon_count)
    return store_lexicon(storing->encoded, storing->parts, task, error);
  task -= storing->lexicon_count;
  Family family = {.encoded = storing->encoded, .parts = storing->parts};
  if (task < tags->listed_count) {
    family.structure = tags->listed[task];
    family.attribute = tags->structures[family.structure].tag_text;
  } else {
    family.attribute = (uint32_t)(task - tags->listed_count);
    family.structure = tags->attributes[family.attribute].structure;
    if (!tags->attributes[family.attribute].key) return true;
  }
  const bool done = write_family(&family, storing->part_count, error);
  for (size_t i = 0; i <= LIMIT_DEPTH; i++) region_writer_free(family.levels[i].writer);
  array_free(family.stored);
  return done;
}

bool store_files(const EncodedText *encoded, const DraftPart *parts, size_t count, bool lexicons,
                 GError **error) {
  Storing storing = {encoded, parts, count, lexicons ? encoded->column_count : 0};
  const size_t families = encoded->tags->listed_count + encoded->tags->attribute_count;
  return parallel_for(encoded->context, storing.lexicon_count + families, store_task, &storing,
                      error);
}

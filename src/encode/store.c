#include "encode/store.h"

#include "base/parallel.h"
#include "encode/region_writer.h"
#include "encode/tags_to_regions.h"

/* ---- The registry entry ---- */

char *structure_declaration(const Schema *schema, uint32_t number) {
  const Structure *structure = &schema->structures[number];
  GString *text = g_string_new(structure->name);
  if (structure->tag_text != CWBC_NONE && schema->attributes[structure->tag_text].feature_set) {
    g_string_append_c(text, '/');
  }
  if (structure->depth != DEPTH_FLAT) g_string_append_printf(text, ":%u", structure->depth);
  for (const TagAttribute *attribute = schema->attributes;
       attribute < schema->attributes + schema->attribute_count; attribute++) {
    if (attribute->structure != number || !attribute->key) continue;
    g_string_append_printf(text, "+%s%s", attribute->name, attribute->feature_set ? "/" : "");
  }
  return g_string_free(text, FALSE);
}

const char *structure_flag(const Schema *schema, uint32_t number) {
  const Structure *structure = &schema->structures[number];
  return structure->by_empty_lines ? "-L" : structure->tag_text == CWBC_NONE ? "-S" : "-V";
}

void store_list_columns(const Draft *draft, RegistryEntry *entry) {
  for (const DraftColumn *column = draft->columns; column < draft->columns + draft->column_count;
       column++) {
    RegistryAttribute *listed = registry_entry_add(entry, CWBC_COLUMN, column->name);
    listed->declaration =
        g_strdup_printf("%s %s%s", column == draft->columns ? "-p" : "-P", column->name,
                        column->vocabulary.rules.feature_set ? "/" : "");
  }
}

static RegistryAttribute *list_levels(const Schema *schema, uint32_t structure, uint32_t attribute,
                                      RegistryEntry *entry) {
  RegistryAttribute *outermost = NULL;
  for (uint32_t level = 0; level < structure_levels(&schema->structures[structure]); level++) {
    g_autofree char *name = schema_stored_name(schema, structure, attribute, level);
    RegistryAttribute *listed = registry_entry_add(entry, CWBC_STRUCTURE, name);
    listed->annotated = attribute != CWBC_NONE;
    if (level == 0) outermost = listed;
  }
  return outermost;
}

void store_list_structures(const Schema *schema, RegistryEntry *entry) {
  for (size_t i = 0; i < schema->listed_count; i++) {
    const uint32_t structure = schema->listed[i];
    g_autofree char *declaration = structure_declaration(schema, structure);
    RegistryAttribute *first =
        list_levels(schema, structure, schema->structures[structure].tag_text, entry);
    if (first)
      first->declaration = g_strjoin(" ", structure_flag(schema, structure), declaration, NULL);
    for (uint32_t k = 0; k < schema->attribute_count; k++) {
      const TagAttribute *attribute = &schema->attributes[k];
      if (attribute->structure == structure && attribute->key) {
        list_levels(schema, structure, k, entry);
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

static bool store_lexicon(const Draft *draft, const DraftPart *part, size_t index, GError **error) {
  const DraftColumn *column = &draft->columns[index];
  const StringSet *types = column->vocabulary.strings;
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
  const Draft *draft;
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
      schema_stored_name(family->draft->schema, family->structure, family->attribute, depth);
  level->listed = (RegistryAttribute *)registry_entry_attribute(part->entry, CWBC_STRUCTURE, name);
  level->writer = region_writer_new(family->draft->context, part->transaction, name,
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
  const Draft *draft = family->draft;
  if (family->attribute != CWBC_NONE) {
    family->values = draft->attributes[family->attribute].vocabulary.strings;
    family->stored = array_new(string_set_count(family->values), sizeof(StoredValue), error);
    if (!family->stored) return false;
  }
  if (!replay_regions(draft, family->structure, family->attribute, write_region, family, error)) {
    return false;
  }
  for (uint32_t i = 0; i < structure_levels(&draft->schema->structures[family->structure]); i++) {
    while (family->levels[i].parts_begun < part_count) {
      if (!next_part(family, i, error)) return false;
    }
    if (!end_part(family, &family->levels[i], error)) return false;
  }
  return true;
}

/* ---- All of them, in parallel ---- */

typedef struct {
  const Draft *draft;
  const DraftPart *parts;
  size_t part_count, lexicon_count;
} Storing;

static bool store_task(void *data, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  const Storing *storing = data;
  const Schema *schema = storing->draft->schema;
  if (task < storing->lexicon_count)
    return store_lexicon(storing->draft, storing->parts, task, error);
  task -= storing->lexicon_count;
  Family family = {.draft = storing->draft, .parts = storing->parts};
  if (task < schema->listed_count) {
    family.structure = schema->listed[task];
    family.attribute = schema->structures[family.structure].tag_text;
  } else {
    family.attribute = (uint32_t)(task - schema->listed_count);
    family.structure = schema->attributes[family.attribute].structure;
    if (!schema->attributes[family.attribute].key) return true;
  }
  const bool done = write_family(&family, storing->part_count, error);
  for (size_t i = 0; i <= LIMIT_DEPTH; i++) region_writer_free(family.levels[i].writer);
  array_free(family.stored);
  return done;
}

bool store_files(const Draft *draft, const DraftPart *parts, size_t count, bool lexicons,
                 GError **error) {
  Storing storing = {draft, parts, count, lexicons ? draft->column_count : 0};
  const size_t families = draft->schema->listed_count + draft->schema->attribute_count;
  return parallel_for(draft->context, storing.lexicon_count + families, store_task, &storing,
                      error);
}

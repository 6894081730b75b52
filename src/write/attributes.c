/* Writes a source's columns and structures, as tasks that run side by side. */
#include "write/attributes.h"

#include "index/index.h"
#include "io/paths.h"
#include "trie/prefix_index.h"
#include "write/renumber.h"

/* ---- Structures ---- */

size_t count_structure_tasks(const Schema *schema) {
  size_t count = schema->elements->len;
  for (guint i = 0; i < schema->elements->len; i++) {
    count += ((const Element *)schema->elements->pdata[i])->attributes->len;
  }
  return count;
}

static RegionQuery query_of_task(const Source *source, size_t task) {
  const Element *const *element = (const Element *const *)source->schema->elements->pdata;
  for (; task > (*element)->attributes->len; element++) task -= (*element)->attributes->len + 1;
  return (RegionQuery){.element = *element,
                       .attribute = task > 0 ? (*element)->attributes->pdata[task - 1] : NULL,
                       .window = {0, source->tokens}};
}

static bool write_region(void *data, const Region *region, GError **error) {
  RegionWriter *const *levels = data;
  return region_writer_add_region(levels[region->level], region, error);
}

/* Every level gets its files, even if they stay empty. */
static bool write_levels(const AttributeStaging *staging, const RegionQuery *query,
                         RegionWriter **levels, GError **error) {
  const Element *element = query->element;
  for (uint32_t level = 0; level <= element->depth; level++) {
    g_autofree char *name = stored_structure_name(element, query->attribute, level);
    const RegistryAttribute *listed =
        registry_entry_attribute(staging->entry, CWBC_STRUCTURE, name);
    levels[level] = region_writer_new(staging->context, staging->transaction, name, &listed->paths,
                                      query->attribute || element->has_values, error);
    if (!levels[level]) return false;
  }
  Source *source = staging->source;
  if (source->tokens > 0 &&
      !source->methods->read_regions(source, query, write_region, levels, error)) {
    return false;
  }
  for (uint32_t level = 0; level <= element->depth; level++) {
    if (!region_writer_finish(levels[level], error)) return false;
  }
  return true;
}

bool stage_structure_task(void *staging, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  const RegionQuery query = query_of_task(((const AttributeStaging *)staging)->source, task);
  RegionWriter *levels[LIMIT_DEPTH + 1] = {NULL};
  const bool done = write_levels(staging, &query, levels, error);
  for (uint32_t level = 0; level <= query.element->depth; level++)
    region_writer_free(levels[level]);
  return done;
}

/* ---- Columns ---- */

enum {
  PLAIN_COLUMN = COMPONENTS_TABLES | 1 << COMPONENT_CORPUS | COMPONENTS_PLAIN_INDEX,
  COMPRESSED_COLUMN = COMPONENTS_TABLES | COMPONENTS_HUFFMAN | COMPONENTS_GOLOMB,
};

/* The files that the column has, completed to an index that CQP can use. */
static ComponentSet present_files(const RegistryAttribute *column) {
  static const ComponentSet GROUPS[] = {1 << COMPONENT_CORPUS, COMPONENTS_HUFFMAN,
                                        COMPONENTS_PLAIN_INDEX, COMPONENTS_GOLOMB, COMPONENTS_OURS};
  ComponentSet files = COMPONENTS_TABLES;
  for (size_t i = 0; i < G_N_ELEMENTS(GROUPS); i++) {
    if (may_exist(column->paths.of[__builtin_ctz(GROUPS[i])])) files |= GROUPS[i];
  }
  if (files & (COMPONENTS_PLAIN_INDEX | COMPONENTS_GOLOMB)) return files;
  return files | (files & COMPONENTS_HUFFMAN ? COMPONENTS_GOLOMB : COMPONENTS_PLAIN_INDEX);
}

ComponentSet *choose_column_files(const RegistryEntry *entry, const CwbcOutput *output,
                                  bool as_stored, GError **error) {
  g_autoptr(GPtrArray) columns = registry_entry_attributes(entry, CWBC_COLUMN);
  const size_t count = columns->len;
  g_autofree const char **names = g_new0(const char *, count + 1);
  g_autofree bool *has_prefixes = g_new0(bool, count + 1);
  for (size_t i = 0; i < count; i++) names[i] = ((RegistryAttribute *)columns->pdata[i])->name;
  if (!prefix_index_choose(output->prefixes, names, has_prefixes, error)) return NULL;
  ComponentSet *files = g_new(ComponentSet, count + 1);
  for (size_t i = 0; i < count; i++) {
    const ComponentSet usual = as_stored ? present_files(columns->pdata[i]) : COMPRESSED_COLUMN;
    if (as_stored && !output->prefixes) has_prefixes[i] = usual & COMPONENTS_OURS;
    files[i] = (output->no_compress ? PLAIN_COLUMN : usual & ~(ComponentSet)COMPONENTS_OURS) |
               (has_prefixes[i] ? COMPONENTS_OURS : 0);
  }
  return files;
}

bool stage_lexicon(Transaction *transaction, const ComponentPaths *paths, const Lexicon *lexicon,
                   GError **error) {
  return transaction_write(transaction, paths->of[COMPONENT_LEXICON], lexicon->strings,
                           lexicon->size, error) &&
         transaction_write(transaction, paths->of[COMPONENT_LEXIDX], lexicon->offsets,
                           4 * (size_t)lexicon->types, error);
}

bool stage_columns(const AttributeStaging *staging, const ComponentSet *files, GError **error) {
  Transaction *transaction = staging->transaction;
  g_auto(NumberedColumns) columns = {0};
  if (!number_columns(staging->context, transaction, staging->source, &columns, error))
    return false;
  g_autoptr(GPtrArray) listed = registry_entry_attributes(staging->entry, CWBC_COLUMN);
  g_autofree IndexJob *jobs = g_new0(IndexJob, columns.count);
  const PrefixIndexSetup setup = prefix_index_setup(staging->context, staging->entry);
  for (size_t i = 0; i < columns.count; i++) {
    const RegistryAttribute *attribute = listed->pdata[i];
    jobs[i] = (IndexJob){
        .name = attribute->name,
        .paths = &attribute->paths,
        .lexicon = columns.of[i].types.lexicon,
        .tokens = columns.of[i].tokens,
        .wanted = files[i] & ~(ComponentSet)COMPONENTS_OURS,
        .use_order = files[i] & COMPONENTS_OURS ? prefix_index_stage : NULL,
        .data = &setup,
    };
    remove_components(transaction, &attribute->paths, COMPONENTS_ALL);
    if (!stage_lexicon(transaction, &attribute->paths, &jobs[i].lexicon, error)) return false;
  }
  return index_columns(staging->context, transaction, jobs, columns.count, error);
}

/* Keeps a manifest true when cwb-encode replaces or adds attributes. */
#include "build/encode_sealed.h"

#include "base/text.h"
#include "corpus/corpus.h"

/* A column that cannot be opened has no length to hold against. */
static bool check_length(const RegistryEntry *entry, const Schema *schema, uint32_t tokens,
                         bool *any_stays, GError **error) {
  g_autoptr(RegistryEntry) present = entry_of_files(entry->home, error);
  if (!present) return false;
  g_autoptr(GPtrArray) columns = registry_entry_attributes(present, CWBC_COLUMN);
  for (guint i = 0; i < columns->len; i++) {
    const RegistryAttribute *listed = columns->pdata[i];
    if (schema_item_find(schema->columns, listed->name)) continue;
    g_autoptr(CwbcColumn) column = column_open(listed->name, &listed->paths, COMPONENTS_ALL, NULL);
    *any_stays |= column != NULL;
    if (!column || cwbc_column_tokens(column) == tokens) continue;
    return fail(error, CWBC_ERROR_INPUT,
                "%s: the text has %u token%s, but the column '%s', which stays, has %u\nGive one "
                "line for each token of the corpus. To replace the whole corpus, declare all its "
                "columns, or write a new entry with -R.",
                entry->home, tokens, plural(tokens), listed->name, cwbc_column_tokens(column));
  }
  return true;
}

/* Nothing is known of the text's spelling, and the comments in an entry describe elements as well
 * as a manifest could. So only the columns are recorded, and keep their places. */
static void replace_items(Schema *recorded, const Schema *encoded) {
  for (guint i = 0; i < encoded->columns->len; i++) {
    const Column *column = encoded->columns->pdata[i];
    Column *item = schema_item_find(recorded->columns, column->name);
    if (!item) continue;
    g_clear_pointer(&item->source_name, g_free);
    item->holds_sets = column->holds_sets;
  }
  for (guint i = 0; i < encoded->elements->len; i++) {
    const SchemaItem *element = encoded->elements->pdata[i];
    g_ptr_array_remove(recorded->elements, schema_item_find(recorded->elements, element->name));
  }
  recorded->entities_decoded &= encoded->columns->len == 0;
}

bool note_encoding(Manifest *manifest, const RegistryEntry *entry, const Schema *schema,
                   uint32_t tokens, bool writes_entry, GError **error) {
  const GPtrArray *columns = manifest->schema->columns;
  const bool replaces_words =
      columns->len == 0 || schema_item_find(schema->columns, ((Column *)columns->pdata[0])->name);
  const bool is_new_corpus = replaces_words && writes_entry;
  bool any_stays = false;
  if (schema->columns->len > 0 && !is_new_corpus &&
      !check_length(entry, schema, tokens, &any_stays, error)) {
    return false;
  }
  replace_items(manifest->schema, schema);
  if (!replaces_words || any_stays) {
    for (guint i = 0; i < entry->attributes->len; i++) {
      manifest_note_edited(manifest,
                           ((const RegistryAttribute *)entry->attributes->pdata[i])->name);
    }
    return true;
  }
  schema_free(manifest->schema);
  manifest->schema = schema_new(registry_entry_charset(entry));
  for (guint i = 0; i < schema->columns->len; i++) {
    const Column *column = schema->columns->pdata[i];
    schema_item_add(manifest->schema->columns, column->name, NULL)->holds_sets = column->holds_sets;
  }
  manifest->tokens = tokens;
  g_ptr_array_set_size(manifest->inputs, 0);
  g_ptr_array_set_size(manifest->edited, 0);
  return true;
}

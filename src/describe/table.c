/* Builds the tables of attributes, as cells of text. */
#include "describe/table.h"

DisplayTable table_new(const DisplayColumn *columns, size_t width) {
  return (DisplayTable){columns, width, g_ptr_array_new_with_free_func(g_free)};
}

void table_clear(DisplayTable *table) { g_clear_pointer(&table->cells, g_ptr_array_unref); }

void table_add(DisplayTable *table, const char *cell) {
  g_ptr_array_add(table->cells, g_strdup(cell ? cell : ""));
}

static void add_column(DisplayTable *table, const AttributeProfile *column) {
  const bool partly =
      has_all(column->files, COMPONENTS_HUFFMAN) || has_all(column->files, COMPONENTS_GOLOMB);
  const char *form = column->compressed ? "compressed" : partly ? "partly compressed" : "plain";
  g_autofree char *storage =
      g_strdup_printf("%s, %s%s", column->indexed ? "indexed" : "not indexed", form,
                      has_all(column->files, COMPONENTS_OURS) ? ", prefixes" : "");
  table_add(table, grouped(column->tokens).text);
  table_add(table, grouped(column->items).text);
  table_add(table, grouped(column->hapaxes).text);
  table_add(table, byte_size(column->bytes).text);
  table_add(table, storage);
}

static void add_structure(DisplayTable *table, const AttributeProfile *structure, uint32_t tokens) {
  table_add(table, grouped(structure->items).text);
  table_add(table, structure->items ? grouped_tenths(mean_length(structure)).text : "");
  table_add(table, tokens ? percentage(structure->tokens, tokens).text : "");
  table_add(table, structure->valued ? grouped(structure->values).text : "");
  table_add(table, byte_size(structure->bytes).text);
}

static void add_alignment(DisplayTable *table, const AttributeProfile *alignment) {
  table_add(table, grouped(alignment->items).text);
  table_add(table, byte_size(alignment->bytes).text);
}

DisplayTable table_of_attributes(const Profile *profile, CwbcAttributeKind kind) {
  static const DisplayColumn COLUMNS[] = {{"Column", false}, {"Tokens", true},  {"Types", true},
                                          {"Hapaxes", true}, {"On disk", true}, {"Stored", false}};
  static const DisplayColumn STRUCTURES[] = {{"Structure", false},  {"Regions", true},
                                             {"Mean length", true}, {"Coverage", true},
                                             {"Values", true},      {"On disk", true}};
  static const DisplayColumn ALIGNMENTS[] = {
      {"Aligned to", false}, {"Beads", true}, {"On disk", true}};
  DisplayTable table = kind == CWBC_COLUMN      ? table_new(COLUMNS, G_N_ELEMENTS(COLUMNS))
                       : kind == CWBC_STRUCTURE ? table_new(STRUCTURES, G_N_ELEMENTS(STRUCTURES))
                                                : table_new(ALIGNMENTS, G_N_ELEMENTS(ALIGNMENTS));
  for (size_t i = 0; i < profile->count; i++) {
    const AttributeProfile *attribute = &profile->attributes[i];
    if (attribute->kind != kind) continue;
    table_add(&table, attribute->name);
    if (!attribute->files) {
      table_add(&table, "no data");
    } else if (kind == CWBC_COLUMN) {
      add_column(&table, attribute);
    } else if (kind == CWBC_STRUCTURE) {
      add_structure(&table, attribute, profile->tokens);
    } else {
      add_alignment(&table, attribute);
    }
    while (table.cells->len % table.width != 0) table_add(&table, ""); /* the rest of the row */
  }
  return table;
}

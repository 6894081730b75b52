/* Freshly encoded text as a source. */
#include "encode/tags_to_regions.h"
#include "write/source.h"

typedef struct {
  const SpoolStore *store;
  EncodedColumn *encoded;
} TextColumn;

/* An element or a tag attribute: its numbers in the tag table. */
typedef struct {
  uint32_t tag, key;
  /* Where the last query stopped, so that each part of a split need not start from the first
   * tag. */
  _Atomic(RegionMaker *) paused;
} TextStructure;

typedef struct {
  Source source;
  EncodedText *text;
  GHashTable *columns;    /* from the schema's Column to a TextColumn */
  GHashTable *structures; /* from its Element or TagAttribute to a TextStructure */
} TextSource;

/* ---- Columns ---- */

static bool read_ids(const void *data, uint64_t first, size_t count, uint32_t *ids,
                     GError **error) {
  const TextColumn *column = data;
  return spool_read(column->store, &column->encoded->ids, first, count, ids, error);
}

static bool read_column(Source *source, const Column *wanted, Stretch window, SegmentFunc func,
                        void *data, GError **error) {
  const TextColumn *column = g_hash_table_lookup(((TextSource *)source)->columns, wanted);
  StringSet **types = &column->encoded->value_set.strings;
  const ColumnSegment segment = {NULL,     *types, window.first, stretch_size(window),
                                 read_ids, column};
  if (!func(data, &segment, error)) return false;
  if (window.end == source->tokens) g_clear_pointer(types, string_set_free);
  return true;
}

static bool read_stream(const void *data, uint32_t first, size_t count, uint32_t *ids,
                        GError **error) {
  return read_ids(data, first, count, ids, error);
}

static bool take_column(Source *source, const Column *wanted, OwnedLexicon *types,
                        TokenStream *tokens, GError **error) {
  const TextSource *self = (TextSource *)source;
  const TextColumn *column = g_hash_table_lookup(self->columns, wanted);
  g_autoptr(StringSet) strings = g_steal_pointer(&column->encoded->value_set.strings);
  *tokens = (TokenStream){(uint32_t)source->tokens, read_stream, column};
  return check_lexicon_size(self->text->context, wanted->name, string_set_bytes(strings), error) &&
         string_set_export(strings, types, error);
}

/* ---- Regions ---- */

static bool read_regions(Source *source, const RegionQuery *query, RegionFunc func, void *data,
                         GError **error) {
  const TextSource *self = (TextSource *)source;
  const void *item = query->attribute ? (const void *)query->attribute : query->element;
  TextStructure *structure = g_hash_table_lookup(self->structures, item);
  const uint32_t key = query->without_values ? CWBC_NONE : structure->key;

  g_autoptr(RegionMaker) maker = atomic_exchange(&structure->paused, NULL);
  if (!maker || !region_maker_can_resume(maker, key, query->flatten, query->window.first)) {
    region_maker_free(maker);
    maker = region_maker_new(self->text, structure->tag, key, query->flatten);
  }
  if (!region_maker_run(maker, query->window.end, func, data, error)) return false;
  if (query->window.end < source->tokens) {
    region_maker_free(atomic_exchange(&structure->paused, g_steal_pointer(&maker)));
  } else if (key != CWBC_NONE) {
    encoded_text_drop_values(self->text, key);
  }
  return true;
}

/* ---- The source ---- */

static void structure_free(void *data) {
  TextStructure *structure = data;
  region_maker_free(structure->paused);
  g_free(structure);
}

static void add_structure(const TextSource *self, void *item, uint32_t tag, uint32_t key) {
  TextStructure *structure = g_new(TextStructure, 1);
  *structure = (TextStructure){.tag = tag, .key = key};
  g_hash_table_insert(self->structures, item, structure);
}

static void add_element(const TextSource *self, Element *element, uint32_t tag) {
  const TagTable *tags = self->text->tags;
  add_structure(self, element, tag, tags->structures[tag].tag_text);
  for (uint32_t i = 0; i < element->attributes->len; i++) {
    add_structure(self, element->attributes->pdata[i], tag, tag_table_attribute_at(tags, tag, i));
  }
}

static void text_source_free(Source *source) {
  TextSource *self = (TextSource *)source;
  g_hash_table_unref(self->columns);
  g_hash_table_unref(self->structures);
  g_free(self);
}

Source *source_from_text(EncodedText *text, const Schema *schema, const char *label) {
  static const SourceMethods METHODS = {read_column, read_regions, take_column, text_source_free};
  TextSource *self = g_new(TextSource, 1);
  *self = (TextSource){
      .source = {&METHODS, schema, label, text->tokens,
                 text->store ? spool_store_memory(text->store) : 0},
      .text = text,
      .columns = g_hash_table_new_full(NULL, NULL, NULL, g_free),
      .structures = g_hash_table_new_full(NULL, NULL, NULL, structure_free),
  };
  for (guint i = 0; i < schema->columns->len; i++) {
    TextColumn *column = g_new(TextColumn, 1);
    *column = (TextColumn){text->store, &text->columns[i]};
    g_hash_table_insert(self->columns, schema->columns->pdata[i], column);
  }
  for (guint i = 0; i < schema->elements->len; i++) {
    add_element(self, schema->elements->pdata[i], text->tags->listed[i]);
  }
  return &self->source;
}

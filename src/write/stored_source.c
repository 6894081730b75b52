/* A stored corpus as a source. An attribute is open only while it is being read, so that a merge of
 * thousands of corpora needs little memory. */
#include <inttypes.h>

#include "corpus/stored_schema.h"
#include "trie/prefix_index.h"
#include "write/source.h"

typedef struct {
  Source source;
  const CwbcContext *context;
  const CwbcCorpus *corpus;
} StoredSource;

/* ---- Columns ---- */

static bool read_ids(const void *data, uint64_t first, size_t count, uint32_t *ids,
                     GError **error) {
  const TokenStream *tokens = data;
  return tokens->read(tokens->data, (uint32_t)first, count, ids, error);
}

static bool read_column(Source *source, const Column *wanted, Stretch window, SegmentFunc func,
                        void *data, GError **error) {
  g_autoptr(CwbcColumn) column =
      corpus_open_column(((StoredSource *)source)->corpus, wanted->name, error);
  if (!column) return false;
  const TokenStream tokens = column_token_stream(column);
  if (tokens.size != source->tokens) {
    return fail(error, CWBC_ERROR_DAMAGED,
                "%s: the column '%s' has %u tokens, but the corpus has %" PRIu64
                "\nEncode the column again, or take it out of the registry entry.",
                source->label, wanted->name, tokens.size, source->tokens);
  }
  const ColumnSegment segment = {column_lexicon(column), NULL,     window.first,
                                 stretch_size(window),   read_ids, &tokens};
  return func(data, &segment, error);
}

/* ---- Regions ---- */

/* The structure of one level, and the region in it that comes next. */
typedef struct {
  char *name;
  CwbcStructure *structure;
  uint32_t next;
  CwbcRange range; /* of region `next`; after the last one it starts at CWBC_NONE */
} LevelCursor;

/* The levels that are read as one: a single level, or all those that are flattened. */
typedef struct {
  const StoredSource *stored;
  const RegionQuery *query;
  bool with_values;
  uint32_t level; /* on which the regions are given */
  size_t count;
  LevelCursor cursors[LIMIT_DEPTH + 1];
} LevelReader;

static bool load_range(const LevelReader *reader, LevelCursor *cursor, GError **error) {
  const Source *source = &reader->stored->source;
  if (cursor->next == cwbc_structure_regions(cursor->structure)) {
    cursor->range.first = CWBC_NONE;
    return true;
  }
  if (!cwbc_structure_region(cursor->structure, cursor->next, &cursor->range, error)) return false;
  return cursor->range.last < source->tokens ||
         fail(error, CWBC_ERROR_DAMAGED,
              "%s: a region of '%s' ends at %u, but there are only %" PRIu64
              " tokens\nEncode the structure again, or take it out of the registry entry.",
              source->label, cursor->name, cursor->range.last, source->tokens);
}

static bool open_levels(LevelReader *reader, uint32_t deepest, GError **error) {
  const RegionQuery *query = reader->query;
  for (uint32_t level = reader->level; level <= deepest; level++) {
    LevelCursor *cursor = &reader->cursors[reader->count++];
    *cursor = (LevelCursor){.name = stored_structure_name(query->element, query->attribute, level)};
    cursor->structure = corpus_open_structure(reader->stored->corpus, cursor->name, error);
    if (!cursor->structure) return false;
    /* Among several levels, a region before the window may end one that reaches into it. */
    if (reader->level == deepest) {
      cursor->next = structure_seek(cursor->structure, (uint32_t)query->window.first);
    }
    if (!load_range(reader, cursor, error)) return false;
  }
  return true;
}

static void close_levels(LevelReader *reader) {
  while (reader->count > 0) {
    const LevelCursor *cursor = &reader->cursors[--reader->count];
    attribute_close(cursor->structure);
    g_free(cursor->name);
  }
}

/* Takes the region that starts first; of several, the outermost. After the last one, `first` is
 * CWBC_NONE, which lies beyond any window. */
static bool take_region(LevelReader *reader, Region *region, GError **error) {
  LevelCursor *cursor = reader->cursors;
  for (size_t i = 1; i < reader->count; i++) {
    if (reader->cursors[i].range.first < cursor->range.first) cursor = &reader->cursors[i];
  }
  *region = (Region){.first = cursor->range.first,
                     .end = (uint64_t)cursor->range.last + 1,
                     .level = reader->level,
                     .value = ""};
  if (cursor->range.first == CWBC_NONE) return true;
  if (reader->with_values) {
    region->value = cwbc_structure_value(cursor->structure, cursor->next, error);
    if (!region->value) return false;
  }
  cursor->next++;
  return load_range(reader, cursor, error);
}

/* Each region ends where the next one starts, at the latest. In one level that changes nothing. */
static bool give_regions(LevelReader *reader, RegionFunc func, void *data, GError **error) {
  enum { CHECK_EVERY = 1 << 16 };
  Region region;
  if (!take_region(reader, &region, error)) return false;
  for (size_t done = 0; region.first < reader->query->window.end; done++) {
    Region next;
    if (done % CHECK_EVERY == 0 && !context_continue(reader->stored->context, error)) return false;
    if (!take_region(reader, &next, error)) return false;
    region.end = MIN(region.end, next.first);
    if (region.end > region.first && !func(data, &region, error)) return false;
    region = next;
  }
  return true;
}

static bool read_regions(Source *source, const RegionQuery *query, RegionFunc func, void *data,
                         GError **error) {
  const uint32_t depth = query->element->depth;
  LevelReader reader = {
      .stored = (StoredSource *)source,
      .query = query,
      .with_values = !query->without_values && (query->attribute || query->element->has_values)};
  bool done = true;
  for (; done && reader.level <= (query->flatten ? 0 : depth); reader.level++) {
    done = open_levels(&reader, query->flatten ? depth : reader.level, error) &&
           give_regions(&reader, func, data, error);
    close_levels(&reader);
  }
  return done;
}

/* ---- The source ---- */

static bool refuse_faults(const Examination *examination, const ExaminedAttribute *examined,
                          GError **error) {
  const ComponentSet faulty = faulty_files(&examined->faults) & ~(ComponentSet)COMPONENTS_OURS;
  if (!faulty) return true;
  const Component component = (Component)__builtin_ctz(faulty);
  /* A writer may have been at work on a corpus that is not locked. */
  return corpus_check_unchanged(examination->corpus, error) &&
         fail(error, CWBC_ERROR_DAMAGED, "%s: the file %s\n" DAMAGE_REMEDY,
              examined->attribute->paths.of[component], examined->faults.of[component]->message);
}

/* Damage that is copied would be indexed and sealed anew, and nothing could find it again. */
static bool verify_corpus(CwbcContext *context, const CwbcCorpus *corpus, GError **error) {
  const PrefixIndexSetup setup = prefix_index_setup(context, corpus_entry(corpus));
  g_auto(Examination) examination = {.context = context,
                                     .corpus = corpus,
                                     .scope = SCOPE_SOURCE,
                                     .prefix_index = prefix_index_calls(&setup)};
  if (!corpus_manifest(corpus, &examination.manifest, error) ||
      !examine_corpus(&examination, error)) {
    return false;
  }
  for (guint i = 0; i < examination.entry->attributes->len; i++) {
    const ExaminedAttribute *examined = &examination.attributes[i];
    if (!refuse_faults(&examination, examined, error)) return false;
    if (!examined->coverage.rewritten) continue;
    context_warn(context,
                 "%s: '%s' was rewritten by another program after it was sealed, and is taken as "
                 "it is now\nIf that was not meant, restore it and run the command again.",
                 examination.entry->home, examined->attribute->name);
  }
  return true;
}

static void stored_source_free(Source *source) {
  schema_free((Schema *)source->schema);
  g_free(source);
}

Source *source_from_corpus(CwbcContext *context, const CwbcCorpus *corpus, const char *label,
                           GError **error) {
  static const SourceMethods METHODS = {read_column, read_regions, NULL, stored_source_free};
  g_autoptr(Schema) schema = corpus_schema(corpus, NULL, error);
  if (!schema) return NULL;
  if (corpus_entry(corpus)->charset_guessed && !charset_named(schema->charset)) {
    error_set(error, CWBC_ERROR_INPUT,
              "%s: the charset is not on record here, and the text is not UTF-8\nName the corpus "
              "or its registry file, which says what it is.",
              label);
    return NULL;
  }
  if (schema->columns->len == 0) {
    error_set(error, CWBC_ERROR_INPUT,
              "%s: the corpus has no column, so its size is unknown\nEncode it with one.",
              corpus_entry(corpus)->path);
    return NULL;
  }
  if (!verify_corpus(context, corpus, error)) return NULL;
  const Column *first = schema->columns->pdata[0];
  g_autoptr(CwbcColumn) column = corpus_open_column(corpus, first->name, error);
  if (!column) return NULL;
  StoredSource *self = g_new(StoredSource, 1);
  *self = (StoredSource){
      {&METHODS, g_steal_pointer(&schema), label, cwbc_column_tokens(column), 0}, context, corpus};
  return &self->source;
}

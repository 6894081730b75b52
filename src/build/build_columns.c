#include "build/build_columns.h"

#include "base/parallel.h"

typedef struct {
  const SpoolStore *store;
  EncodedColumn *column;
  uint64_t first;
  uint32_t *new_ids; /* for a part of the draft: each type's id in it, plus one; else NULL */
  OwnedLexicon owned;
} ColumnView;

typedef struct {
  const EncodedText *encoded;
  uint32_t tokens;
  ColumnView *views;
  CorpusWriterColumn *columns;
} Staging;

static bool read_ids(const void *data, uint32_t first, size_t count, uint32_t *ids,
                     GError **error) {
  const ColumnView *view = data;
  if (!spool_read(view->store, &view->column->ids, view->first + first, count, ids, error)) {
    return false;
  }
  for (size_t i = 0; view->new_ids && i < count; i++) ids[i] = view->new_ids[ids[i]] - 1;
  return true;
}

/* A part has only some types, and numbers them by their first occurrence within it. */
static bool renumber(const Staging *staging, ColumnView *view, GError **error) {
  enum { CHUNK = 8192 };
  const CwbcContext *context = staging->encoded->context;
  const StringSet *types = view->column->value_set.strings;
  auto_array uint32_t *new_ids = array_new(string_set_count(types), sizeof(uint32_t), error);
  auto_array uint32_t *old_ids = array_new(string_set_count(types), sizeof(uint32_t), error);
  if (!new_ids || !old_ids) return false;
  uint32_t count = 0;
  uint64_t bytes = 0;
  for (uint32_t first = 0; first < staging->tokens; first += CHUNK) {
    uint32_t ids[CHUNK];
    const size_t size = MIN(CHUNK, staging->tokens - first);
    if (!context_continue(context, error) || !read_ids(view, first, size, ids, error)) return false;
    for (size_t i = 0; i < size; i++) {
      if (new_ids[ids[i]] != 0) continue;
      size_t length = 0;
      string_set_string(types, ids[i], &length);
      bytes += length + 1;
      old_ids[count] = ids[i];
      new_ids[ids[i]] = ++count;
    }
  }
  view->new_ids = g_steal_pointer(&new_ids);
  return check_lexicon_size(context, view->column->name, bytes, error) &&
         string_set_export(types, old_ids, count, &view->owned, error);
}

static bool export_whole(const Staging *staging, ColumnView *view, GError **error) {
  g_autoptr(StringSet) types = g_steal_pointer(&view->column->value_set.strings);
  return check_lexicon_size(staging->encoded->context, view->column->name, string_set_bytes(types),
                            error) &&
         string_set_export(types, NULL, string_set_count(types), &view->owned, error);
}

static bool prepare_column(void *data, size_t index, G_GNUC_UNUSED size_t worker, GError **error) {
  const Staging *staging = data;
  ColumnView *view = &staging->views[index];
  const bool is_whole = staging->tokens == staging->encoded->tokens;
  if (!(is_whole ? export_whole : renumber)(staging, view, error)) return false;
  staging->columns[index] = (CorpusWriterColumn){.lexicon = view->owned.lexicon,
                                                 .tokens = {staging->tokens, read_ids, view}};
  return true;
}

bool build_stage_columns(EncodedText *encoded, uint64_t first, uint64_t end, CorpusWriter *target,
                         CorpusWriterPart *part, GError **error) {
  const size_t count = encoded->column_count;
  g_autofree ColumnView *views = g_new0(ColumnView, count);
  g_autofree CorpusWriterColumn *columns = g_new0(CorpusWriterColumn, count);
  for (size_t i = 0; i < count; i++) {
    views[i] =
        (ColumnView){.store = encoded->store, .column = &encoded->columns[i], .first = first};
  }
  Staging staging = {encoded, (uint32_t)(end - first), views, columns};
  const bool done = parallel_for(encoded->context, count, prepare_column, &staging, error) &&
                    corpus_writer_stage(target, part, columns, error);
  for (size_t i = 0; i < count; i++) {
    array_free(views[i].new_ids);
    owned_lexicon_clear(&views[i].owned);
  }
  return done;
}

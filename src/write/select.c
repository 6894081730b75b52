/* Some stretches of a source, as a source.
 *
 *     input      0 1 2 3 4 5 6 7 8 9     with the stretches 1-3 and 6-9 (ends excluded)
 *     selection    0 1       2 3 4
 *
 * A position of the input maps to the number of selected tokens before it. So the region 2-8
 * becomes 1-4, and the region 3-6 becomes 2-2, which is empty and is dropped. */
#include "write/source.h"

typedef struct {
  Source source;
  Source *input;
  size_t count;
  /* For each stretch, where it starts in the input and in the selection. `starts` has one more
   * item: the size of the selection. */
  uint64_t *input_starts, *starts;
} Selection;

/* The last of the ascending `starts` that is `position` or less; 0 if there is none. */
static size_t find_stretch(const uint64_t *starts, size_t count, uint64_t position) {
  size_t found = 0;
  for (size_t left = count; left > 1; left -= left / 2) {
    if (starts[found + left / 2] <= position) found += left / 2;
  }
  return found;
}

static uint64_t selected_before(const Selection *selection, uint64_t position) {
  const size_t i = find_stretch(selection->input_starts, selection->count, position);
  const uint64_t within = position - MIN(position, selection->input_starts[i]);
  return MIN(selection->starts[i] + within, selection->starts[i + 1]);
}

static uint64_t input_position(const Selection *selection, uint64_t position) {
  const size_t i = find_stretch(selection->starts, selection->count, position);
  return selection->input_starts[i] + position - selection->starts[i];
}

/* The smallest window of the input that holds all of a window of the selection. */
static Stretch input_window(const Selection *selection, Stretch window) {
  return (Stretch){input_position(selection, window.first),
                   input_position(selection, window.end - 1) + 1};
}

/* ---- Columns ---- */

typedef struct {
  const Selection *selection;
  SegmentFunc func;
  void *data;
  const ColumnSegment *segment; /* of the input */
  uint64_t position;            /* where that starts in the input */
} SegmentFilter;

static bool read_selected(const void *data, uint64_t first, size_t count, uint32_t *ids,
                          GError **error) {
  const SegmentFilter *filter = data;
  const Selection *selection = filter->selection;
  const ColumnSegment *segment = filter->segment;
  for (size_t i = find_stretch(selection->starts, selection->count, first); count > 0; i++) {
    const size_t taken = (size_t)MIN(count, selection->starts[i + 1] - first);
    const uint64_t position = selection->input_starts[i] + first - selection->starts[i];
    if (!segment->read(segment->data, segment->offset + position - filter->position, taken, ids,
                       error)) {
      return false;
    }
    first += taken;
    ids += taken;
    count -= taken;
  }
  return true;
}

static bool filter_segment(void *data, const ColumnSegment *segment, GError **error) {
  SegmentFilter *filter = data;
  const uint64_t first = selected_before(filter->selection, filter->position);
  const uint64_t end = selected_before(filter->selection, filter->position + segment->tokens);
  const ColumnSegment selected = {segment->lexicon, segment->strings, first,
                                  end - first,      read_selected,    filter};
  filter->segment = segment;
  if (first < end && !filter->func(filter->data, &selected, error)) return false;
  filter->position += segment->tokens;
  return true;
}

static bool read_column(Source *source, const Column *column, Stretch window, SegmentFunc func,
                        void *data, GError **error) {
  const Selection *selection = (Selection *)source;
  Source *input = selection->input;
  const Stretch outer = input_window(selection, window);
  SegmentFilter filter = {selection, func, data, NULL, outer.first};
  return input->methods->read_column(input, column, outer, filter_segment, &filter, error);
}

/* ---- Regions ---- */

typedef struct {
  const Selection *selection;
  RegionFunc func;
  void *data;
} RegionFilter;

static bool filter_region(void *data, const Region *region, GError **error) {
  const RegionFilter *filter = data;
  Region selected = *region;
  selected.first = selected_before(filter->selection, region->first);
  selected.end = selected_before(filter->selection, region->end);
  return selected.first == selected.end || filter->func(filter->data, &selected, error);
}

static bool read_regions(Source *source, const RegionQuery *query, RegionFunc func, void *data,
                         GError **error) {
  const Selection *selection = (Selection *)source;
  Source *input = selection->input;
  RegionQuery outer = *query;
  outer.window = input_window(selection, query->window);
  RegionFilter filter = {selection, func, data};
  return input->methods->read_regions(input, &outer, filter_region, &filter, error);
}

/* ---- The source ---- */

static void selection_free(Source *source) {
  Selection *selection = (Selection *)source;
  g_free(selection->input_starts);
  g_free(selection->starts);
  g_free(selection);
}

Source *source_select(Source *input, const Stretch *stretches, size_t count) {
  static const SourceMethods METHODS = {read_column, read_regions, NULL, selection_free};
  Selection *selection = g_new(Selection, 1);
  *selection =
      (Selection){*input, input, count, g_new(uint64_t, count), g_new0(uint64_t, count + 1)};
  for (size_t i = 0; i < count; i++) {
    selection->input_starts[i] = stretches[i].first;
    selection->starts[i + 1] = selection->starts[i] + stretch_size(stretches[i]);
  }
  selection->source.methods = &METHODS;
  selection->source.tokens = selection->starts[count];
  return &selection->source;
}

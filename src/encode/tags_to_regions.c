/* The regions that are open form a stack, one for each level:
 *
 *     <np> the <np> old </np> owl </np>     position 0: open level 0
 *                                           position 1: open level 1
 *                                           position 2: close level 1: the region of token 1
 *                                           position 3: close level 0: that of tokens 0 to 2
 *
 * A flat tag has one level, and each start tag first closes it. The values of a tag attribute are
 * logged apart from the events, each with the number of the event that it belongs to. */
#include "encode/tags_to_regions.h"

enum { CHUNK = 4096 }; /* numbers read at once; even, as uses come in pairs */

typedef struct {
  const SpoolStore *store;
  const Spool *spool; /* NULL if there is nothing */
  size_t piece, used; /* of the spool, and of that piece */
  uint64_t base;
  size_t at, count;
  uint32_t numbers[CHUNK];
} SpoolReader;

/* Leaves `count` at 0 at the end. */
static bool refill(SpoolReader *reader, GError **error) {
  reader->at = reader->count = 0;
  if (!reader->spool || reader->piece == BUFFER_COUNT(reader->spool, SpoolPiece)) return true;
  const SpoolPiece *piece = &BUFFER_ITEMS(reader->spool, SpoolPiece)[reader->piece];
  const size_t first = reader->used;
  reader->base = piece->base;
  reader->count = MIN(CHUNK, piece->count - first);
  reader->used += reader->count;
  if (reader->used == piece->count) {
    reader->piece++;
    reader->used = 0;
  }
  return spool_read_piece(reader->store, piece, first, reader->count, reader->numbers, error);
}

struct RegionMaker {
  const EncodedText *encoded;
  uint32_t attribute;
  bool flatten, is_flat;
  uint32_t levels;
  RegionFunc func;
  void *data;

  uint64_t position; /* all events before it are done */
  uint64_t events_done;
  size_t inputs_begun;
  bool breaks_count; /* empty lines end sentences here */
  uint64_t open;     /* may be more than `levels` */
  Region stack[LIMIT_DEPTH + 1];
  SpoolReader events, uses;
};

/* The value of the event with the given number, counted from 1. The first of several counts. */
static inline bool find_value(SpoolReader *uses, uint64_t event, uint32_t *value, GError **error) {
  *value = 0;
  while (uses->count > 0) {
    const uint64_t owner = uses->base + uses->numbers[uses->at];
    if (owner > event) return true;
    if (owner == event) *value = uses->numbers[uses->at + 1];
    uses->at += 2;
    if (uses->at == uses->count && !refill(uses, error)) return false;
    if (owner == event) return true;
  }
  return true;
}

static inline bool close_region(RegionMaker *maker, uint64_t position, GError **error) {
  if (maker->open == 0 || --maker->open >= maker->levels) return true;
  Region *region = &maker->stack[maker->open];
  region->end = position;
  return region->first == position || maker->func(maker->data, region, error);
}

static inline bool open_region(RegionMaker *maker, uint64_t position, uint64_t event,
                               GError **error) {
  if (maker->is_flat && !close_region(maker, position, error)) return false;
  const uint64_t level = maker->open++;
  if (level >= maker->levels) return true;
  Region *region = &maker->stack[level];
  region->first = position;
  return find_value(&maker->uses, event, &region->value_id, error);
}

static bool join_region(RegionMaker *maker, uint64_t position, uint64_t event, GError **error) {
  Region *region =
      maker->open > 0 && maker->open <= maker->levels ? &maker->stack[maker->open - 1] : NULL;
  if (!region || region->first != position) {
    return close_region(maker, position, error) && open_region(maker, position, event, error);
  }
  return region->value_id != 0 || find_value(&maker->uses, event, &region->value_id, error);
}

static inline bool apply_event(RegionMaker *maker, TagEventKind kind, uint64_t position,
                               uint64_t event, GError **error) {
  if (kind == EVENT_START || kind == EVENT_LONE) return open_region(maker, position, event, error);
  if (kind == EVENT_END || kind == EVENT_STOP) return close_region(maker, position, error);
  if (kind == EVENT_JOIN) return join_region(maker, position, event, error);
  if (maker->breaks_count && !close_region(maker, position, error)) return false;
  if (kind == EVENT_INPUT) maker->breaks_count = maker->encoded->is_plain[maker->inputs_begun++];
  return !maker->breaks_count || open_region(maker, position, event, error);
}

static bool apply_events_before(RegionMaker *maker, uint64_t end, GError **error) {
  SpoolReader *events = &maker->events;
  for (;;) {
    /* These are locals so that they stay in registers across the calls of `func`. */
    size_t at = events->at;
    uint64_t done = maker->events_done;
    for (const size_t count = events->count; at < count; at++) {
      const uint32_t word = events->numbers[at];
      const uint64_t position = events->base + event_position(word);
      if (position >= end) break;
      if (!apply_event(maker, event_kind(word), position, ++done, error)) return false;
    }
    events->at = at;
    maker->events_done = done;
    if (at < events->count) return true;
    if (!context_continue(maker->encoded->context, error) || !refill(events, error)) return false;
    if (events->count == 0) return true;
  }
}

bool region_maker_run(RegionMaker *maker, uint64_t end, RegionFunc func, void *data,
                      GError **error) {
  maker->func = func;
  maker->data = data;
  if (maker->position == 0 && !refill(&maker->uses, error)) return false;
  maker->position = end;
  if (!apply_events_before(maker, end, error)) return false;
  for (uint64_t level = MIN(maker->open, maker->levels); level-- > 0;) {
    maker->stack[level].end = end;
    if (!func(data, &maker->stack[level], error)) return false;
  }
  return true;
}

RegionMaker *region_maker_new(const EncodedText *encoded, uint32_t tag, uint32_t attribute,
                              bool flatten) {
  const uint32_t depth = encoded->tags->structures[tag].depth;
  const EncodedKey *key = attribute == CWBC_NONE ? NULL : &encoded->attributes[attribute];
  RegionMaker *maker = g_new0(RegionMaker, 1);
  maker->encoded = encoded;
  maker->attribute = attribute;
  maker->flatten = flatten;
  maker->is_flat = flatten || depth == DEPTH_FLAT;
  maker->levels = maker->is_flat ? 1 : depth + 1;
  for (uint32_t level = 0; level < maker->levels; level++) {
    maker->stack[level] =
        (Region){.level = level, .values = key ? key->value_set.strings : NULL, .value = ""};
  }
  maker->events.store = maker->uses.store = encoded->store;
  maker->events.spool = &encoded->structures[tag].events;
  maker->uses.spool = key ? &key->uses : NULL;
  /* Under -L the sentences run on from one input to the next, so no event opens the first. */
  maker->breaks_count =
      tag == encoded->tags->sentence && !g_array_index(encoded->inputs, Input, 0).dialect.inferred;
  maker->open = maker->breaks_count;
  return maker;
}

void region_maker_free(RegionMaker *maker) { g_free(maker); }

bool region_maker_can_resume(const RegionMaker *maker, uint32_t attribute, bool flatten,
                             uint64_t position) {
  return maker->attribute == attribute && maker->flatten == flatten && maker->position <= position;
}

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

typedef struct {
  const EncodedText *encoded;
  RegionFunc func;
  void *data;
  bool is_flat;
  uint32_t levels;
  uint64_t open; /* may be more than `levels` */
  Region stack[LIMIT_DEPTH + 1];
  size_t inputs_begun;
  bool breaks_count; /* empty lines end sentences here */
  SpoolReader events, uses;
} Replay;

/* The value of the mark with the given number, counted from 1. The first of several counts. */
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

static inline bool close_region(Replay *replay, uint64_t position, GError **error) {
  if (replay->open == 0 || --replay->open >= replay->levels) return true;
  Region *region = &replay->stack[replay->open];
  region->end = position;
  return region->first == position || replay->func(replay->data, region, error);
}

static inline bool open_region(Replay *replay, uint64_t position, uint64_t event, GError **error) {
  if (replay->is_flat && !close_region(replay, position, error)) return false;
  const uint64_t level = replay->open++;
  if (level >= replay->levels) return true;
  Region *region = &replay->stack[level];
  *region = (Region){.first = position, .level = (uint32_t)level};
  return find_value(&replay->uses, event, &region->value, error);
}

static bool join_region(Replay *replay, uint64_t position, uint64_t event, GError **error) {
  Region *region =
      replay->open > 0 && replay->open <= replay->levels ? &replay->stack[replay->open - 1] : NULL;
  if (!region || region->first != position) {
    return close_region(replay, position, error) && open_region(replay, position, event, error);
  }
  return region->value != 0 || find_value(&replay->uses, event, &region->value, error);
}

static inline bool apply_event(Replay *replay, TagEventKind kind, uint64_t position, uint64_t event,
                               GError **error) {
  if (kind == EVENT_START || kind == EVENT_LONE) return open_region(replay, position, event, error);
  if (kind == EVENT_END || kind == EVENT_STOP) return close_region(replay, position, error);
  if (kind == EVENT_JOIN) return join_region(replay, position, event, error);
  if (replay->breaks_count && !close_region(replay, position, error)) return false;
  if (kind == EVENT_INPUT) replay->breaks_count = replay->encoded->is_plain[replay->inputs_begun++];
  return !replay->breaks_count || open_region(replay, position, event, error);
}

static bool replay_events(Replay *replay, GError **error) {
  SpoolReader *events = &replay->events;
  uint64_t number = 0;
  do {
    if (!context_continue(replay->encoded->context, error) || !refill(events, error)) return false;
    for (size_t i = 0; i < events->count; i++) {
      const uint32_t word = events->numbers[i];
      const uint64_t position = events->base + event_position(word);
      if (!apply_event(replay, event_kind(word), position, ++number, error)) return false;
    }
  } while (events->count > 0);
  replay->open = MIN(replay->open, replay->levels);
  while (replay->open > 0) {
    if (!close_region(replay, replay->encoded->tokens, error)) return false;
  }
  return true;
}

bool tags_to_regions(const EncodedText *encoded, uint32_t structure, uint32_t attribute,
                     RegionFunc func, void *data, GError **error) {
  const KnownTag *declared = &encoded->tags->structures[structure];
  g_autofree Replay *replay = g_new0(Replay, 1);
  replay->encoded = encoded;
  replay->func = func;
  replay->data = data;
  replay->is_flat = declared->depth == DEPTH_FLAT;
  replay->levels = structure_levels(declared);
  replay->events.store = replay->uses.store = encoded->store;
  replay->events.spool = &encoded->structures[structure].events;
  replay->uses.spool = attribute == CWBC_NONE ? NULL : &encoded->attributes[attribute].uses;
  /* Under -L the sentences run on from one input to the next, so no mark opens the first. */
  replay->breaks_count = structure == encoded->tags->sentence &&
                         !g_array_index(encoded->inputs, Input, 0).dialect.inferred;
  return refill(&replay->uses, error) &&
         (!replay->breaks_count || open_region(replay, 0, 0, error)) &&
         replay_events(replay, error);
}

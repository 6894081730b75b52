/* Sorts the ids of a lexicon by their strings, with a radix sort from the first byte on.
 *
 * The strings lie all over the lexicon, so the cost is in fetching them, and a comparison sort
 * would fetch two for each comparison. Here the ids are divided into ranges whose strings agree
 * in their first `depth` bytes, and each range is sorted by itself, on some thread:
 *
 * - A large range is split by its next two bytes with a counting sort, which needs little memory.
 * - A range that fits the cache is sorted as KeyedIds, which carry the next eight bytes of their
 *   string as a number. Each pass distributes them by eight bits of these keys, from the highest
 *   in which any two differ. New keys are fetched only if all keys of a range are equal.
 * - Up to 24 ids are sorted by insertion.
 *
 * If a large range held "then", "a", "to", "the" and "there":
 *
 *     split at depth 0    "a" | "then" "the" "there" | "to"
 *     keys at depth 2           "en"   "e"   "ere"
 *     sorted              "a" | "the" "then" "there" | "to"
 *
 * CWB compares bytes as signed chars, so those from 0x80 up come first, even before the NUL that
 * ends a string. A key has the top bit of each byte flipped, which turns that into the order of
 * unsigned numbers. */
#include "base/memory.h"
#include "index/index_task.h"

enum {
  KEY_BYTES = 8,
  SPLIT_BYTES = 2,
  SPLIT_DIGITS = 1 << 8 * SPLIT_BYTES,
  RADIX_BITS = 8,
  RADIX = 1 << RADIX_BITS,
  FEW_ITEMS = 24,  /* up to here, insertion is faster than another pass */
  LOOK_AHEAD = 12, /* strings that are fetched before their turn */
  END_BYTE = 0x80, /* NUL, in a key */
};

/* The strings of a range agree in their first `depth` bytes, and none is shorter. */
typedef struct {
  uint32_t first, count, depth;
} SortRange;

/* The eight bytes from `depth` on, as a number that compares in signed order. */
static inline uint64_t key_at(const Lexicon *lexicon, uint32_t id, size_t depth) {
  const size_t offset = lexicon_offset(lexicon, id) + depth;
  const size_t left = lexicon_length(lexicon, id) - depth;
  uint64_t key = 0;
  if (G_LIKELY(offset + KEY_BYTES <= lexicon->size)) {
    memcpy(&key, lexicon->strings + offset, KEY_BYTES);
  } else {
    memcpy(&key, lexicon->strings + offset, left);
  }
  /* Clears the bytes after the string. A shift by 64 bits is undefined, so there are two. */
  const size_t half = 4 * MIN(left, KEY_BYTES);
  return (GUINT64_FROM_BE(key) & ~(UINT64_MAX >> half >> half)) ^ UINT64_C(0x8080808080808080);
}

/* Whether the strings all have the same `width` bytes from `depth` on. The ids are `stride` ints
 * apart. */
static bool share_window(const Lexicon *lexicon, const uint32_t *ids, size_t stride, size_t count,
                         size_t depth, size_t width) {
  const char *model = lexicon_string(lexicon, ids[0]) + depth;
  for (size_t i = 0; i < count; i++) {
    const uint32_t id = ids[i * stride];
    if (lexicon_length(lexicon, id) < depth + width) return false;
    if (memcmp(lexicon_string(lexicon, id) + depth, model, width) != 0) return false;
  }
  return true;
}

/* Returns a greater depth if the strings go on alike, as URLs do. The window of compared bytes
 * doubles while they all match and then shrinks, so a long prefix takes few passes. Where there
 * is none, the first strings that differ end the search. */
static uint32_t skip_prefix(const Lexicon *lexicon, const uint32_t *ids, size_t stride,
                            size_t count, uint32_t depth) {
  bool growing = true;
  for (size_t width = KEY_BYTES; width >= KEY_BYTES; width = growing ? 2 * width : width / 2) {
    if (share_window(lexicon, ids, stride, count, depth, width)) {
      depth += (uint32_t)width;
    } else {
      growing = false;
    }
  }
  return depth;
}

/* ---- Small ranges ---- */

typedef struct {
  uint64_t key;
  uint32_t id;
} KeyedId;

typedef struct {
  const Lexicon *lexicon;
  KeyedId *items, *spare;
  SortRange *pending; /* ranges of `items` whose keys start at their depth */
  size_t pending_count;
} KeySorter;

static void load_keys(const Lexicon *lexicon, KeyedId *items, size_t count, size_t depth) {
  for (size_t i = 0; i < count; i++) {
    if (i + 2 * LOOK_AHEAD < count) {
      __builtin_prefetch((const uint32_t *)lexicon->offsets + items[i + 2 * LOOK_AHEAD].id);
      __builtin_prefetch(lexicon_string(lexicon, items[i + LOOK_AHEAD].id) + depth);
    }
    items[i].key = key_at(lexicon, items[i].id, depth);
  }
}

static inline bool ends_string(uint64_t key) { return (uint8_t)key == END_BYTE; }

static inline bool precedes(const Lexicon *lexicon, KeyedId a, KeyedId b, size_t depth) {
  if (G_LIKELY(a.key != b.key) || ends_string(a.key)) return a.key < b.key;
  return signed_compare(lexicon_string(lexicon, a.id) + depth + KEY_BYTES,
                        lexicon_string(lexicon, b.id) + depth + KEY_BYTES) < 0;
}

static void sort_by_insertion(const Lexicon *lexicon, KeyedId *items, size_t count, size_t depth) {
  for (size_t i = 1; i < count; i++) {
    const KeyedId item = items[i];
    size_t at = i;
    for (; at > 0 && precedes(lexicon, item, items[at - 1], depth); at--) items[at] = items[at - 1];
    items[at] = item;
  }
}

/* Sorts a tiny range at once, and leaves any other for refine(). */
static void schedule(KeySorter *sorter, SortRange range) {
  if (range.count > FEW_ITEMS) {
    sorter->pending[sorter->pending_count++] = range;
  } else {
    sort_by_insertion(sorter->lexicon, sorter->items + range.first, range.count, range.depth);
  }
}

/* Distributes a range by the bits of its keys from `shift` up. */
static void distribute(KeySorter *sorter, SortRange range, uint32_t shift) {
  KeyedId *items = sorter->items + range.first;
  uint32_t ends[RADIX] = {0};
  for (size_t i = 0; i < range.count; i++) ends[(items[i].key >> shift) % RADIX]++;
  counts_to_starts(ends, RADIX);
  memcpy(sorter->spare, items, range.count * sizeof *items);
  for (const KeyedId *item = sorter->spare; item < sorter->spare + range.count; item++) {
    items[ends[(item->key >> shift) % RADIX]++] = *item;
  }
  for (uint32_t digit = 0, start = 0; digit < RADIX; start = ends[digit++]) {
    const uint32_t count = ends[digit] - start;
    if (count > 1) schedule(sorter, (SortRange){range.first + start, count, range.depth});
  }
}

/* Divides a range by its keys or, if those are all equal, loads the next keys. */
static void refine(KeySorter *sorter, SortRange range) {
  KeyedId *items = sorter->items + range.first;
  uint64_t differing = 0;
  for (size_t i = 1; i < range.count; i++) differing |= items[i].key ^ items[0].key;
  if (differing) {
    const uint32_t width = 64 - (uint32_t)__builtin_clzll(differing);
    distribute(sorter, range, MAX(width, RADIX_BITS) - RADIX_BITS);
  } else if (!ends_string(items[0].key)) {
    range.depth = skip_prefix(sorter->lexicon, &items->id, sizeof *items / sizeof items->id,
                              range.count, range.depth + KEY_BYTES);
    load_keys(sorter->lexicon, items, range.count, range.depth);
    schedule(sorter, range);
  }
}

static void sort_items(KeySorter *sorter, uint32_t *ids, uint32_t count, uint32_t depth) {
  for (size_t i = 0; i < count; i++) sorter->items[i].id = ids[i];
  load_keys(sorter->lexicon, sorter->items, count, depth);
  schedule(sorter, (SortRange){0, count, depth});
  while (sorter->pending_count > 0) refine(sorter, sorter->pending[--sorter->pending_count]);
  for (size_t i = 0; i < count; i++) ids[i] = sorter->items[i].id;
}

/* ---- Large ranges ---- */

typedef struct {
  Scheduler *scheduler;
  const Lexicon *lexicon;
  size_t memory;
  uint32_t *ids;
  uint32_t small; /* the most that sort_items() takes */

  Buffer large_ranges, small_ranges;

  /* While large ranges are split: */
  const SortRange *splitting;
  uint32_t *spare_ids;
  uint16_t *digits;
  pthread_mutex_t lock; /* for the two lists */

  /* While small ones are sorted, for each worker: */
  KeyedId *items;
  SortRange *pending;
} LexiconSorter;

static void add_range(LexiconSorter *sorter, SortRange range) {
  if (range.count < 2) return;
  pthread_mutex_lock(&sorter->lock);
  BUFFER_PUSH(range.count > sorter->small ? &sorter->large_ranges : &sorter->small_ranges, range);
  pthread_mutex_unlock(&sorter->lock);
}

/* Lists the ranges that a split has made. Tiny neighbours stay together at the old depth, so
 * that the list stays short. Strings that have ended are equal, and need no more sorting. */
static void add_subranges(LexiconSorter *sorter, SortRange whole, const uint32_t *ends) {
  SortRange group = {whole.first, 0, whole.depth};
  for (uint32_t digit = 0, start = 0; digit < SPLIT_DIGITS; start = ends[digit++]) {
    const SortRange part = {whole.first + start, ends[digit] - start, whole.depth + SPLIT_BYTES};
    const bool tiny = part.count <= MIN(FEW_ITEMS, sorter->small);
    if (!tiny || group.count + part.count > sorter->small) {
      add_range(sorter, group);
      group = (SortRange){tiny ? part.first : part.first + part.count, 0, whole.depth};
    }
    if (tiny) {
      group.count += part.count;
    } else if (!ends_string(digit)) {
      add_range(sorter, part);
    }
  }
  add_range(sorter, group);
}

static bool split_range(void *data, size_t number, size_t worker G_GNUC_UNUSED, GError **error) {
  LexiconSorter *sorter = data;
  SortRange range = sorter->splitting[number];
  uint32_t *ids = sorter->ids + range.first;
  uint32_t *spare = sorter->spare_ids + range.first;
  uint16_t *digits = sorter->digits + range.first;
  auto_array uint32_t *ends = array_new(SPLIT_DIGITS, sizeof *ends, error);
  if (!ends) return false;

  range.depth = skip_prefix(sorter->lexicon, ids, 1, range.count, range.depth);
  for (size_t i = 0; i < range.count; i++) {
    digits[i] = (uint16_t)(key_at(sorter->lexicon, ids[i], range.depth) >> (64 - 8 * SPLIT_BYTES));
    ends[digits[i]]++;
  }
  counts_to_starts(ends, SPLIT_DIGITS);
  memcpy(spare, ids, range.count * sizeof *ids);
  for (size_t i = 0; i < range.count; i++) ids[ends[digits[i]]++] = spare[i];
  add_subranges(sorter, range, ends);
  return scheduler_advance(sorter->scheduler, 0, error);
}

static bool split_large_ranges(LexiconSorter *sorter, GError **error) {
  const uint32_t types = sorter->lexicon->types;
  auto_array uint32_t *spare = sorter->spare_ids = array_new(types, sizeof *spare, error);
  auto_array uint16_t *digits = sorter->digits = array_new(types, sizeof *digits, error);
  if (!spare || !digits) return false;
  while (sorter->large_ranges.size > 0 && !sorter->large_ranges.failed) {
    g_auto(Buffer) round = sorter->large_ranges;
    sorter->large_ranges = (Buffer){0};
    sorter->splitting = BUFFER_ITEMS(&round, SortRange);
    const size_t affordable = sorter->memory / (SPLIT_DIGITS * sizeof(uint32_t));
    const CwbcContext workers = scheduler_workers(sorter->scheduler, affordable);
    if (!parallel_for(&workers, BUFFER_COUNT(&round, SortRange), split_range, sorter, error))
      return false;
  }
  return buffer_check(&sorter->large_ranges, error) && buffer_check(&sorter->small_ranges, error);
}

/* Pending ranges do not overlap, and have more than FEW_ITEMS each. */
static size_t most_pending(const LexiconSorter *sorter) { return sorter->small / FEW_ITEMS + 1; }

static bool sort_range(void *data, size_t number, size_t worker, GError **error) {
  const LexiconSorter *sorter = data;
  const SortRange range = BUFFER_ITEMS(&sorter->small_ranges, SortRange)[number];
  KeyedId *items = sorter->items + worker * 2 * sorter->small;
  KeySorter own = {sorter->lexicon, items, items + sorter->small,
                   .pending = sorter->pending + worker * most_pending(sorter)};
  sort_items(&own, sorter->ids + range.first, range.count, range.depth);
  return scheduler_advance(sorter->scheduler, 0, error);
}

static bool sort_small_ranges(LexiconSorter *sorter, GError **error) {
  const size_t count = BUFFER_COUNT(&sorter->small_ranges, SortRange);
  const size_t item_bytes = 2 * sizeof(KeyedId) * sorter->small;
  const CwbcContext workers =
      scheduler_workers(sorter->scheduler, MIN(count, sorter->memory / item_bytes));
  auto_array KeyedId *items = sorter->items = array_new(workers.threads, item_bytes, error);
  auto_array SortRange *pending = sorter->pending =
      array_new(workers.threads * most_pending(sorter), sizeof *pending, error);
  return items && pending && parallel_for(&workers, count, sort_range, sorter, error);
}

uint32_t *sort_lexicon_in(Scheduler *scheduler, size_t memory, const Lexicon *lexicon,
                          GError **error) {
  auto_array uint32_t *ids = array_new(lexicon->types, sizeof *ids, error);
  if (!ids) return NULL;
  for (uint32_t id = 0; id < lexicon->types; id++) ids[id] = id;

  const size_t tables = (2 * sizeof *ids + sizeof(uint16_t)) * lexicon->types;
  LexiconSorter sorter = {scheduler,
                          lexicon,
                          memory_left(memory, tables),
                          ids,
                          .small = CLAMP(lexicon->types, 1, chunk_tokens(scheduler->context) / 2),
                          .lock = PTHREAD_MUTEX_INITIALIZER};
  add_range(&sorter, (SortRange){0, lexicon->types, 0});
  const bool sorted = split_large_ranges(&sorter, error) && sort_small_ranges(&sorter, error);
  buffer_clear(&sorter.large_ranges);
  buffer_clear(&sorter.small_ranges);
  pthread_mutex_destroy(&sorter.lock);
  return sorted ? g_steal_pointer(&ids) : NULL;
}

uint32_t *sort_lexicon(CwbcContext *context, const Lexicon *lexicon, GError **error) {
  Scheduler scheduler = {.context = context, .tasks_at_once = 1};
  return sort_lexicon_in(&scheduler, indexing_memory(context), lexicon, error);
}

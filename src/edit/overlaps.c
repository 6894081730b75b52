/* Settles overlaps. Regions are ranked by start, and then by arrival. Those that are kept so far
 * form a linked list in that order, and a tree of bits finds where the next one belongs, so any
 * input takes n log n.
 */
#include "edit/overlaps.h"

#include <stdlib.h>

enum { WORD_BITS = 64, TREE_LEVELS = 6 }; /* 64^6 ranks, more than 2^32 */

/* A bit of one level says whether a word of the level below has any. */
typedef struct {
  uint64_t *levels[TREE_LEVELS];
} RankSet;

/* Returns the memory of all levels. */
static uint64_t *rank_set_init(RankSet *set, size_t ranks, GError **error) {
  size_t starts[TREE_LEVELS + 1] = {0};
  for (size_t level = 0; level < TREE_LEVELS; level++) {
    ranks = ranks / WORD_BITS + 1;
    starts[level + 1] = starts[level] + ranks;
  }
  uint64_t *words = array_new(starts[TREE_LEVELS], sizeof *words, error);
  for (size_t level = 0; words && level < TREE_LEVELS; level++) {
    set->levels[level] = words + starts[level];
  }
  return words;
}

static uint64_t bit_of(size_t index) { return UINT64_C(1) << index % WORD_BITS; }

static void rank_set_add(RankSet *set, size_t rank) {
  for (size_t level = 0; level < TREE_LEVELS; level++, rank /= WORD_BITS) {
    set->levels[level][rank / WORD_BITS] |= bit_of(rank);
  }
}

static void rank_set_remove(RankSet *set, size_t rank) {
  for (size_t level = 0; level < TREE_LEVELS; level++, rank /= WORD_BITS) {
    set->levels[level][rank / WORD_BITS] &= ~bit_of(rank);
    if (set->levels[level][rank / WORD_BITS]) break;
  }
}

static size_t highest_bit(uint64_t word) { return WORD_BITS - 1 - (size_t)__builtin_clzll(word); }

/* The largest member below `rank`; there must be one. */
static uint32_t rank_set_before(const RankSet *set, size_t rank) {
  size_t level = 0;
  uint64_t lower;
  while (!(lower = set->levels[level][rank / WORD_BITS] & (bit_of(rank) - 1)) &&
         level + 1 < TREE_LEVELS) {
    level++;
    rank /= WORD_BITS;
  }
  rank = rank - rank % WORD_BITS + highest_bit(lower);
  while (level-- > 0) rank = rank * WORD_BITS + highest_bit(set->levels[level][rank]);
  return (uint32_t)rank;
}

/* Rank 0 is the head of the list, and as a successor its end. */
typedef struct {
  const GivenRegion *given;
  const uint64_t *keys; /* by rank, less 1: the start, and the index in `given` */
  uint32_t *next;
  RankSet kept;
} KeptRegions;

static const GivenRegion *region_at(const KeptRegions *list, uint32_t rank) {
  return &list->given[(uint32_t)list->keys[rank - 1]];
}

static void offer(KeptRegions *list, uint32_t rank) {
  const CwbcRange range = region_at(list, rank)->range;
  uint32_t before = rank_set_before(&list->kept, rank);
  if (before && region_at(list, before)->range.last >= range.first) {
    const CwbcRange rival = region_at(list, before)->range;
    if (rival.first < range.first || rival.last > range.last) return;
    before = rank_set_before(&list->kept, before);
  }
  uint32_t after = list->next[before];
  for (; after && region_at(list, after)->range.first <= range.last; after = list->next[after]) {
    rank_set_remove(&list->kept, after);
  }
  list->next[before] = rank;
  list->next[rank] = after;
  rank_set_add(&list->kept, rank);
}

static int compare_keys(const void *a, const void *b) {
  const uint64_t one = *(const uint64_t *)a;
  const uint64_t other = *(const uint64_t *)b;
  return (one > other) - (one < other);
}

static bool is_settled(const GivenRegion *given, size_t count) {
  for (size_t i = 1; i < count; i++) {
    if (given[i].range.first <= given[i - 1].range.last) return false;
  }
  return true;
}

bool overlaps_resolve(const CwbcContext *context, Buffer *regions, GError **error) {
  const GivenRegion *given = BUFFER_ITEMS(regions, GivenRegion);
  const size_t count = BUFFER_COUNT(regions, GivenRegion);
  if (is_settled(given, count)) return true;
  if (count > INT32_MAX) {
    return fail(error, CWBC_ERROR_LIMIT, "more than %d regions\nAdd them in several runs, with -a.",
                INT32_MAX);
  }
  auto_array uint64_t *keys = array_new(count, sizeof *keys, error);
  auto_array uint32_t *ranks = array_new(count, sizeof *ranks, error);
  auto_array uint32_t *next = array_new(count + 1, sizeof *next, error);
  KeptRegions list = {.given = given, .keys = keys, .next = next};
  auto_array uint64_t *tree = rank_set_init(&list.kept, count + 1, error);
  if (!keys || !ranks || !next || !tree) return false;

  for (size_t i = 0; i < count; i++) keys[i] = (uint64_t)given[i].range.first << 32 | i;
  qsort(keys, count, sizeof *keys, compare_keys);
  if (!context_continue(context, error)) return false;
  for (uint32_t i = 0; i < count; i++) ranks[(uint32_t)keys[i]] = i + 1;
  rank_set_add(&list.kept, 0);
  for (size_t i = 0; i < count; i++) offer(&list, ranks[i]);

  Buffer kept = {0};
  for (uint32_t rank = next[0]; rank; rank = next[rank])
    BUFFER_PUSH(&kept, *region_at(&list, rank));
  buffer_clear(regions);
  *regions = kept;
  return buffer_check(regions, error);
}

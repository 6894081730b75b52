/* Opens and queries a double array; double_array.h shows one.
 *
 * A branch also holds the labels of its first and last child. Following those down gives the first
 * and the last key below it, and so the range of a prefix, without visiting the keys between.
 * Opening verifies that the units form a tree within the array, so the queries check no bounds. */
#include "trie/double_array.h"

#include "base/memory.h"

enum { CACHE_LINE = 64, PREFETCHED_LINES = 4 };

static inline Unit unit_at(const DoubleArray *array, size_t index) {
  return load_le64(array->units + sizeof(Unit) * index);
}

/* The unit where the child of `branch` by `label` would be. It may be free, or another's child. */
static inline Unit unit_after(const DoubleArray *array, Unit branch, uint8_t label) {
  return unit_at(array, (size_t)unit_number(branch) + array->codes[label]);
}

static inline bool unit_is(Unit unit, UnitKind kind, uint8_t label) {
  return (uint16_t)unit == (uint16_t)unit_make(label, kind, 0, 0, 0);
}

static inline bool is_child(Unit unit, uint8_t label) {
  return unit_label(unit) == label && unit_kind(unit) != UNIT_FREE;
}

static inline uint32_t leaf_value(const DoubleArray *array, Unit leaf) {
  const uint32_t number = unit_number(leaf);
  return unit_kind(leaf) == UNIT_TAILED ? load_le32(array->tails + number) : number;
}

typedef struct {
  char bytes[UNIT_REST + 1];
} ShortRest;

/* What follows the leaf's label in its key. */
static const char *leaf_rest(const DoubleArray *array, Unit leaf, ShortRest *room) {
  if (unit_kind(leaf) == UNIT_TAILED) return array->tails + unit_number(leaf) + TAIL_VALUE;
  *room = (ShortRest){{(char)unit_byte(leaf, 0), (char)unit_byte(leaf, 1), '\0'}};
  return room->bytes;
}

/* ---- Opening ---- */

/* Checks that a branch's base is within bounds and is no other branch's. Then each unit has one
 * parent at most. `count` leaves out the root, which thus has none, so there can be no cycle. */
static bool claim_branch(const DoubleArray *array, Unit branch, size_t count, uint64_t *claimed) {
  const size_t base = unit_number(branch);
  const uint64_t bit = UINT64_C(1) << base % 64;
  if (base > count - LABELS || claimed[base / 64] & bit) return false;
  claimed[base / 64] |= bit;
  const uint8_t first = unit_byte(branch, 0), last = unit_byte(branch, 1);
  return is_child(unit_after(array, branch, first), first) &&
         is_child(unit_after(array, branch, last), last);
}

static bool leaf_is_sound(Unit leaf, size_t tails) {
  if (unit_kind(leaf) == UNIT_LEAF) return true;
  return unit_kind(leaf) == UNIT_TAILED && (uint64_t)unit_number(leaf) + TAIL_VALUE < tails;
}

static bool check_units(DoubleArray *array, size_t count, size_t tails, uint64_t *claimed) {
  for (size_t i = 0; i < count; i++) {
    const Unit unit = unit_at(array, i);
    if (unit_kind(unit) == UNIT_FREE) continue;
    array->nodes++;
    if (unit_kind(unit) == UNIT_BRANCH) {
      if (unit_label(unit) == '\0' || !claim_branch(array, unit, count, claimed)) return false;
    } else {
      if (!leaf_is_sound(unit, tails)) return false;
      array->keys++;
      array->value_bound = MAX(array->value_bound, (uint64_t)leaf_value(array, unit) + 1);
    }
  }
  if (array->nodes++ == 0) return array->root == 0;
  return unit_kind(array->root) == UNIT_BRANCH && claim_branch(array, array->root, count, claimed);
}

static bool is_permutation(Section codes) {
  bool used[LABELS] = {false};
  for (size_t i = 0; i < codes.size; i++) used[codes.data[i]] = true;
  return codes.size == LABELS && !memchr(used, false, sizeof used);
}

bool double_array_open(DoubleArray *array, const SectionedFile *sectioned, GError **error) {
  const Section codes = sectioned->sections[SECTION_CODES];
  const Section units = sectioned->sections[SECTION_UNITS];
  const Section tails = sectioned->sections[SECTION_TAILS];
  const size_t count = units.size / sizeof(Unit);
  if (!is_permutation(codes) || units.size % sizeof(Unit) != 0 || count <= LABELS ||
      count > UINT32_MAX || (tails.size > 0 && tails.data[tails.size - 1] != '\0')) {
    return fail_sectioned_file(sectioned, "its codes, units or tails are incomplete", error);
  }
  *array =
      (DoubleArray){.codes = codes.data, .units = units.data, .tails = (const char *)tails.data};
  array->root = unit_at(array, count - 1);
  auto_array uint64_t *claimed = array_new(count / 64, sizeof *claimed, error);
  return claimed && (check_units(array, count - 1, tails.size, claimed) ||
                     fail_sectioned_file(sectioned, "its units do not form a tree", error));
}

/* ---- Queries ---- */

/* A branch's descendants were placed just before its children. Prefetching those cache lines
 * lets the misses of the coming steps overlap, which takes a third or more off a lookup. Unless it
 * is inlined early, GCC drops this function as having no effect. */
ALWAYS_INLINE void prefetch_subtree(const DoubleArray *array, Unit branch) {
  const uintptr_t children = (uintptr_t)array->units + sizeof(Unit) * unit_number(branch);
#pragma GCC unroll 8
  for (size_t line = 1; line <= PREFETCHED_LINES; line++) {
    __builtin_prefetch((const void *)(children - CACHE_LINE * line));
  }
}

/* Compares without jumps, since the length of a rest cannot be predicted. `at` is the label. */
static inline bool short_rest_follows(Unit leaf, const char *at) {
  unsigned difference = 0;
  for (size_t i = 0; i < UNIT_REST; i++) {
    at += *at != '\0';
    difference |= (uint8_t)*at ^ unit_byte(leaf, i);
  }
  at += *at != '\0';
  return (difference | (uint8_t)*at) == 0;
}

/* No branch has the label NUL, so the end of the key needs no test of its own. */
bool double_array_find(const DoubleArray *array, const char *key, uint32_t *value) {
  Unit unit = array->root;
  const char *at = key;
  for (;; at++) {
    prefetch_subtree(array, unit);
    unit = unit_after(array, unit, (uint8_t)*at);
    if (!unit_is(unit, UNIT_BRANCH, (uint8_t)*at)) break;
  }
  if (unit_is(unit, UNIT_LEAF, (uint8_t)*at)) {
    *value = unit_number(unit);
    return short_rest_follows(unit, at);
  }
  if (*at == '\0' || !unit_is(unit, UNIT_TAILED, (uint8_t)*at)) return false;
  const char *tail = array->tails + unit_number(unit);
  *value = load_le32(tail);
  return strcmp(tail + TAIL_VALUE, at + 1) == 0;
}

/* The node below which all keys with `prefix` lie, or a free unit. `depth` receives the number of
 * labels that lead to it. */
static Unit locate(const DoubleArray *array, const char *prefix, size_t *depth) {
  Unit node = array->root;
  for (*depth = 0; prefix[*depth] != '\0' && unit_kind(node) == UNIT_BRANCH; ++*depth) {
    node = unit_after(array, node, (uint8_t)prefix[*depth]);
    if (!is_child(node, (uint8_t)prefix[*depth])) return 0;
  }
  if (prefix[*depth] == '\0' || array->without_rests) return node;
  ShortRest room;
  return g_str_has_prefix(leaf_rest(array, node, &room), prefix + *depth) ? node : 0;
}

static uint32_t outermost_value(const DoubleArray *array, Unit node, size_t side) {
  while (unit_kind(node) == UNIT_BRANCH) node = unit_after(array, node, unit_byte(node, side));
  return leaf_value(array, node);
}

bool double_array_range(const DoubleArray *array, const char *prefix, CwbcRange *values) {
  size_t depth = 0;
  const Unit node = locate(array, prefix, &depth);
  if (unit_kind(node) == UNIT_FREE) return false;
  *values = (CwbcRange){outermost_value(array, node, 0), outermost_value(array, node, 1)};
  return values->first <= values->last;
}

void double_array_prefixes_of(const DoubleArray *array, const char *text, CwbcKeyFunc func,
                              void *data) {
  Unit node = array->root;
  size_t length = 0;
  do {
    const Unit end = unit_after(array, node, '\0');
    if (is_child(end, '\0') && !func(text, length, leaf_value(array, end), data)) return;
    const uint8_t label = (uint8_t)text[length++];
    node = unit_after(array, node, label);
    if (label == '\0' || !is_child(node, label)) return;
  } while (unit_kind(node) == UNIT_BRANCH);
  ShortRest room;
  const char *rest = leaf_rest(array, node, &room);
  const size_t more = strlen(rest);
  if (strncmp(text + length, rest, more) != 0) return;
  (void)func(text, length + more, leaf_value(array, node), data);
}

/* The child of `branch` after the one at `label`, which is not the last. Counting round from 0xFF
 * to 0 serves signed order as well as byte order. */
static Unit next_child(const DoubleArray *array, Unit branch, uint8_t label) {
  for (;;) {
    const Unit unit = unit_after(array, branch, ++label);
    if (is_child(unit, label)) return unit;
  }
}

/* `key` holds the labels down to `leaf`, and does so again afterwards. */
static bool visit_leaf(const DoubleArray *array, Unit leaf, Buffer *key, CwbcKeyFunc func,
                       void *data) {
  const size_t depth = key->size;
  ShortRest room;
  const char *rest = leaf_rest(array, leaf, &room);
  buffer_append(key, rest, strlen(rest) + 1);
  if (key->failed) return false;
  key->size = depth;
  return func(key->data, strlen(key->data), leaf_value(array, leaf), data);
}

bool double_array_list(const DoubleArray *array, const char *prefix, CwbcKeyFunc func, void *data,
                       GError **error) {
  size_t depth = 0;
  Unit node = locate(array, prefix, &depth);
  if (unit_kind(node) == UNIT_FREE) return true;
  g_auto(Buffer) key = {0};
  g_auto(Buffer) path = {0}; /* the branches above `node` */
  buffer_append(&key, prefix, depth);
  for (;;) {
    for (; unit_kind(node) == UNIT_BRANCH; node = unit_after(array, node, unit_byte(node, 0))) {
      BUFFER_PUSH(&path, node);
      buffer_append_byte(&key, (char)unit_byte(node, 0));
    }
    if (!buffer_check(&path, error)) return false;
    if (!visit_leaf(array, node, &key, func, data)) return buffer_check(&key, error);
    uint8_t label = 0;
    do {
      if (path.size == 0) return true;
      BUFFER_POP(&path, node);
      label = (uint8_t)key.data[--key.size];
    } while (label == unit_byte(node, 1));
    BUFFER_PUSH(&path, node);
    node = next_child(array, node, label);
    buffer_append_byte(&key, (char)unit_label(node));
  }
}

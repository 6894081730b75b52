/* Builds a double array from the leaves up, in one pass over the sorted keys.
 *
 * A node can be placed only together with its siblings, so complete nodes wait on a stack. When the
 * next key no longer has some prefix, all children of that prefix's branch are on top of the stack.
 * They get the lowest unused base at which all their units are free, and the branch, which now
 * knows its base, takes their place on the stack. For the example in double_array.h:
 *
 *   key       action                                      the stack afterwards, by label
 *   "an"      push its leaf                               a
 *   "to"      push its leaf                               a NUL
 *   "toasts"  push its leaf                               a NUL a
 *             close "to": base 0, units 0 and 2           a o
 *             close "t": base 1, unit 4                   a t
 *   the end   close the root: base 4, units 6 and 5       the root
 *
 * A placed unit never changes, and free units are sought only among the latest. So each branch
 * takes constant time, older units can be written out while a window slides over the array, and the
 * nodes of one key lie close together. */
#include "base/memory.h"
#include "trie/double_array.h"

enum {
  REACH = 96,     /* gaps further back than this stay empty */
  FLUSHED = 8192, /* units written at once */
  KEPT = 512,     /* at least REACH + LABELS: all that a search looks back at */
  WINDOW = FLUSHED + KEPT + 4 * LABELS,
  WINDOW_WORDS = WINDOW / 64,
};

/* A complete node that waits for its siblings. */
typedef struct {
  Unit unit;
  size_t depth; /* of its parent */
} UnplacedNode;

typedef struct {
  const CwbcContext *context;
  SectionedFileWriter *writer;
  uint64_t written; /* units before the window; all else counts from its start */
  size_t gap;       /* the first free unit within reach */
  size_t end;       /* after the last unit in use */
  uint8_t codes[LABELS];
  uint64_t taken[WINDOW_WORDS]; /* a bit for each unit in use */
  uint64_t bases[WINDOW_WORDS]; /* a bit for each base in use */
  uint8_t units[WINDOW][sizeof(Unit)];
  Buffer unplaced;
  Buffer tails;
} DoubleArrayBuilder;

/* The 64 bits from bit `at` on. Shifting twice avoids a shift by 64. */
static inline uint64_t bits_from(const uint64_t *bits, size_t at) {
  return bits[at / 64] >> at % 64 | bits[at / 64 + 1] << 1 << (63 - at % 64);
}

static inline void set_bit(uint64_t *bits, size_t at) { bits[at / 64] |= UINT64_C(1) << at % 64; }

static inline size_t code_of(const DoubleArrayBuilder *builder, UnplacedNode node) {
  return builder->codes[unit_label(node.unit)];
}

/* Ranks the bytes by how often they are in a sample of the keys. */
static void choose_codes(const SortedWords *keys, uint8_t *codes) {
  enum { SAMPLE = 4096 };
  size_t counts[LABELS] = {0};
  for (size_t rank = 0; rank < keys->lexicon.types; rank += keys->lexicon.types / SAMPLE + 1) {
    const Word key = sorted_word(keys, rank);
    for (size_t i = 0; i <= key.length; i++) counts[(uint8_t)key.text[i]]++;
  }
  for (size_t byte = 0; byte < LABELS; byte++) {
    for (size_t earlier = 0; earlier < byte; earlier++) {
      codes[counts[earlier] >= counts[byte] ? byte : earlier]++;
    }
  }
}

/* Tries 64 bases at once. Beyond `end` everything is free, so the search stops. */
static size_t find_base(const DoubleArrayBuilder *builder, const UnplacedNode *children,
                        size_t count) {
  size_t lowest = builder->gap;
  for (size_t i = 0; i < count; i++) lowest = MIN(lowest, code_of(builder, children[i]));
  for (size_t base = builder->gap - lowest;; base += 64) {
    uint64_t usable = ~bits_from(builder->bases, base);
    for (size_t i = 0; i < count && usable; i++) {
      usable &= ~bits_from(builder->taken, base + code_of(builder, children[i]));
    }
    if (usable) return base + (size_t)__builtin_ctzll(usable);
  }
}

static void advance_gap(DoubleArrayBuilder *builder) {
  size_t gap = MAX(builder->gap + REACH, builder->end) - REACH;
  while (bits_from(builder->taken, gap) == UINT64_MAX) gap += 64;
  builder->gap = gap + (size_t)__builtin_ctzll(~bits_from(builder->taken, gap));
}

static void drop_front(void *array, size_t size, size_t dropped) {
  memmove(array, (char *)array + dropped, size - dropped);
  memset((char *)array + size - dropped, 0, dropped);
}

static bool slide_window(DoubleArrayBuilder *builder, GError **error) {
  if (builder->written + FLUSHED + WINDOW > UINT32_MAX) {
    return fail(error, CWBC_ERROR_LIMIT,
                "the trie would have more than 2^32 units\nUse fewer or shorter words.");
  }
  if (!context_continue(builder->context, error) ||
      !sectioned_file_write((char *)builder->units, FLUSHED * sizeof(Unit), builder->writer,
                            error)) {
    return false;
  }
  drop_front(builder->units, sizeof builder->units, FLUSHED * sizeof(Unit));
  drop_front(builder->taken, sizeof builder->taken, FLUSHED / 8);
  drop_front(builder->bases, sizeof builder->bases, FLUSHED / 8);
  builder->written += FLUSHED;
  builder->gap -= FLUSHED;
  builder->end -= FLUSHED;
  return true;
}

/* Places the siblings on top of the stack, and pushes their parent instead. */
static bool close_branch(DoubleArrayBuilder *builder, const char *key, GError **error) {
  UnplacedNode *unplaced = BUFFER_ITEMS(&builder->unplaced, UnplacedNode);
  const size_t end = BUFFER_COUNT(&builder->unplaced, UnplacedNode);
  const size_t depth = unplaced[end - 1].depth;
  size_t first = end - 1;
  while (first > 0 && unplaced[first - 1].depth == depth) first--;

  const size_t base = find_base(builder, unplaced + first, end - first);
  set_bit(builder->bases, base);
  for (size_t i = first; i < end; i++) {
    const size_t at = base + code_of(builder, unplaced[i]);
    store_le64(builder->units[at], unplaced[i].unit);
    set_bit(builder->taken, at);
    builder->end = MAX(builder->end, at + 1);
  }
  advance_gap(builder);

  const uint8_t label = depth > 0 ? (uint8_t)key[depth - 1] : 0;
  const Unit branch =
      unit_make(label, UNIT_BRANCH, unit_label(unplaced[first].unit),
                unit_label(unplaced[end - 1].unit), (uint32_t)(builder->written + base));
  unplaced[first] = (UnplacedNode){branch, depth - MIN(depth, 1)};
  builder->unplaced.size = (first + 1) * sizeof *unplaced;
  return builder->end < FLUSHED + KEPT || slide_window(builder, error);
}

/* `from` is the key from its leaf's label on. */
static Unit make_leaf(DoubleArrayBuilder *builder, Word from, uint32_t value) {
  const uint8_t label = (uint8_t)from.text[0];
  if (from.length <= 1 + UNIT_REST) {
    return unit_make(label, UNIT_LEAF, from.length > 1 ? (uint8_t)from.text[1] : 0,
                     from.length > 2 ? (uint8_t)from.text[2] : 0, value);
  }
  const uint32_t offset = (uint32_t)builder->tails.size;
  value = GUINT32_TO_LE(value);
  BUFFER_PUSH(&builder->tails, value);
  buffer_append(&builder->tails, from.text + 1, from.length);
  return unit_make(label, UNIT_TAILED, 0, 0, offset);
}

/* Two keys that are equal or out of order would need the same unit, or be missed by a range. */
static bool check_order(Word key, Word next, size_t shared, WordOrder order, GError **error) {
  if (((uint8_t)key.text[shared] ^ order) < ((uint8_t)next.text[shared] ^ order)) return true;
  g_autofree char *shown = excerpt(next.text, next.length);
  return fail(error, CWBC_ERROR_DAMAGED,
              "the type '%s' is repeated or out of order\n'cwbc check' shows what to repair.",
              shown);
}

static bool add_keys(DoubleArrayBuilder *builder, const DoubleArrayInput *input, GError **error) {
  const SortedWords *keys = &input->keys;
  Word key = sorted_word(keys, 0);
  size_t shared_before = 0;
  for (uint32_t rank = 0; rank < keys->lexicon.types; rank++) {
    Word next = key;
    size_t shared = 0;
    if (rank + 1 < keys->lexicon.types) {
      next = sorted_word_in_pass(keys, rank + 1, 1);
      shared = shared_bytes(&keys->lexicon, key, next);
      if (!check_order(key, next, shared, keys->order, error)) return false;
    }
    size_t depth = MAX(shared_before, shared);
    const Word from = {key.text + depth, input->without_rests ? 0 : key.length - depth};
    const uint32_t value = input->values ? input->values[keys->ids[rank]] : rank;
    const UnplacedNode leaf = {make_leaf(builder, from, value), depth};
    BUFFER_PUSH(&builder->unplaced, leaf);
    if (!buffer_check(&builder->unplaced, error)) return false;
    for (; depth > shared; depth--) {
      if (!close_branch(builder, key.text, error)) return false;
    }
    shared_before = shared;
    key = next;
  }
  return close_branch(builder, "", error);
}

/* Free units follow, so that any base and label stay within the array, and then the root. */
static bool write_rest(DoubleArrayBuilder *builder, GError **error) {
  if (!buffer_check(&builder->tails, error)) return false;
  if (builder->tails.size > UINT32_MAX) {
    return fail(error, CWBC_ERROR_LIMIT,
                "the trie's tails would exceed 4 GiB\nUse fewer or shorter words.");
  }
  const size_t root = builder->end + LABELS;
  if (builder->unplaced.size > 0) {
    store_le64(builder->units[root], BUFFER_ITEMS(&builder->unplaced, UnplacedNode)->unit);
  }
  return sectioned_file_end_section(builder->writer, builder->units, (root + 1) * sizeof(Unit),
                                    error) &&
         sectioned_file_end_section(builder->writer, builder->tails.data, builder->tails.size,
                                    error);
}

bool double_array_write(const CwbcContext *context, const DoubleArrayInput *input,
                        SectionedFileWriter *writer, GError **error) {
  auto_array DoubleArrayBuilder *builder = array_new(1, sizeof *builder, error);
  if (!builder) return false;
  builder->context = context;
  builder->writer = writer;
  choose_codes(&input->keys, builder->codes);
  const bool written = sectioned_file_end_section(writer, builder->codes, LABELS, error) &&
                       (input->keys.lexicon.types == 0 || add_keys(builder, input, error)) &&
                       write_rest(builder, error);
  buffer_clear(&builder->unplaced);
  buffer_clear(&builder->tails);
  return written;
}

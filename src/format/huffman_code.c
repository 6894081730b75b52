/* Builds CWB's Huffman code from the frequencies of a column's types.
 *
 * Each type gets the weight frequency + 1 and goes into a binary min-heap: an array in which
 * item i is no heavier than its children 2i and 2i + 1. Then the two lightest items are taken
 * out and replaced by a parent with the sum of their weights, until one is left. A type's depth
 * in this tree is the length of its code. For the types a, b, c and d with the frequencies 4, 1,
 * 1 and 1:
 *
 *     the heap as an array     taken     appended
 *     a5 b2 c2 d2                                       the types in id order
 *     b2 d2 c2 a5              b, d      bd4            after sinking each parent
 *     c2 a5 bd4                c, bd     cbd6
 *     a5 cbd6                  a, cbd    the root
 *
 * So the lengths are a 1, c 2, b 3 and d 3. b, c and d weigh the same: only the way in which the
 * heap moves its items has given c the shorter code. Another heap would compress as well, but
 * would not write CWB's bytes.
 *
 * Only the lengths are kept. The codes are canonical: the longest count up from 0 in id order,
 * and each shorter length goes on from half of where the longer one ended. Here b is 000, d 001,
 * c 01 and a 1. */
#include "base/bytes.h"
#include "base/memory.h"
#include "format/huffman.h"

enum { LONGEST_CODE = HUFFMAN_LENGTHS - 1, MERGES_BETWEEN_CHECKS = 1 << 14 };

/* ---- The tree ----
 *
 * Ties decide the lengths, so the heap must move its items exactly as CWB's does. */

typedef struct {
  HeapItem *items; /* from index 1, and followed by one that is heavier than any */
  size_t size;
  size_t landed; /* where the last item stopped sinking */
} Heap;

/* Puts `item` at `at` or below, and moves lighter children up. The right child is chosen only if
 * it is strictly lighter than the left, and a child rises only if it is strictly lighter than
 * `item`. */
static inline void sink(Heap *heap, size_t at, HeapItem item) {
  HeapItem *items = heap->items;
  for (size_t child = 2 * at; child <= heap->size; child = 2 * at) {
    child += items[child + 1].weight < items[child].weight;
    if (items[child].weight >= item.weight) break;
    items[at] = items[child];
    at = child;
  }
  items[at] = item;
  heap->landed = at;
}

/* Does the first steps of sink() from the root, and returns the place to go on from. Among equal
 * weights, one item after another sinks along nearly the same path. Checking the steps of the
 * last path is faster than finding them, since no check has to wait for the one before. The path
 * to an index is in its bits: that to 6 (binary 110) is 1, 3, 6. */
static inline size_t sink_as_before(const Heap *heap, uint32_t weight) {
  HeapItem *items = heap->items;
  const size_t goal = heap->landed <= heap->size ? heap->landed : heap->landed / 2;
  size_t at = 1;
  for (int below = 63 - __builtin_clzll(goal | 1); below-- > 0;) {
    const size_t child = goal >> below;
    const HeapItem risen = items[child];
    if (risen.weight + child % 2 > items[child ^ 1].weight || risen.weight >= weight) break;
    items[at] = risen;
    at = child;
  }
  return at;
}

static inline HeapItem take(Heap *heap) {
  const HeapItem top = heap->items[1];
  const HeapItem last = heap->items[heap->size];
  heap->items[heap->size--].weight = UINT32_MAX;
  sink(heap, sink_as_before(heap, last.weight), last);
  return top;
}

static inline void append(Heap *heap, HeapItem item) {
  size_t at = ++heap->size;
  for (; at > 1 && heap->items[at / 2].weight > item.weight; at /= 2) {
    heap->items[at] = heap->items[at / 2];
  }
  heap->items[at] = item;
}

/* Builds the tree, and notes the parent of each node. */
static bool find_parents(const CwbcContext *context, const uint32_t *frequencies, uint32_t types,
                         uint32_t halvings, const HeapWatcher *watcher, uint32_t *parents,
                         GError **error) {
  auto_array HeapItem *items = array_new((size_t)types + 2, sizeof *items, error);
  if (!items) return false;
  Heap heap = {items, types, 1};
  items[heap.size + 1].weight = UINT32_MAX;
  for (uint32_t id = 0; id < types; id++) {
    items[id + 1] = (HeapItem){(frequencies[id] >> halvings) + 1, id};
  }
  if (watcher) watcher->filled(watcher->data, items, false);
  for (size_t at = types / 2; at > 0; at--) sink(&heap, at, items[at]);
  if (watcher) watcher->filled(watcher->data, items, true);

  for (uint32_t parent = types; heap.size > 1; parent++) {
    if (parent % MERGES_BETWEEN_CHECKS == 0 && !context_continue(context, error)) return false;
    const HeapItem first = take(&heap);
    const HeapItem second = take(&heap);
    if (watcher) watcher->joined(watcher->data, first, second);
    parents[first.node] = parents[second.node] = parent;
    append(&heap, (HeapItem){first.weight + second.weight, parent});
  }
  return true;
}

/* Replaces each node's parent by its depth, and returns the greatest. */
static uint32_t find_depths(uint32_t *nodes, uint32_t types) {
  const size_t root = 2 * (size_t)types - 2;
  uint32_t deepest = nodes[root] = types == 1 ? 1 : 0;
  for (size_t node = root; node-- > 0;) {
    nodes[node] = nodes[nodes[node]] + 1;
    deepest = MAX(deepest, nodes[node]);
  }
  return deepest;
}

/* A code may have 31 bits at most. Where the tree is deeper, the frequencies are halved until it
 * is not. That ends at the latest with equal weights, and costs little compression, since it
 * changes only the shares of the rarest types. */
static bool find_lengths(const CwbcContext *context, const uint32_t *frequencies, uint32_t types,
                         const HeapWatcher *watcher, uint32_t *nodes, GError **error) {
  if (types == 0) return true;
  for (uint32_t halvings = 0;; halvings++) {
    if (!find_parents(context, frequencies, types, halvings, watcher, nodes, error)) return false;
    if (find_depths(nodes, types) <= LONGEST_CODE) return true;
  }
}

/* ---- The canonical code ---- */

/* Counts the codes of each length, and finds the first code of each. */
static HuffmanLayout lay_out(const uint32_t *lengths, uint32_t types, uint32_t tokens) {
  HuffmanLayout layout = {.types = types, .tokens = tokens};
  for (uint32_t id = 0; id < types; id++) layout.count[lengths[id]]++;
  for (uint32_t length = 1, shorter = 0; shorter < types; length++) {
    if (shorter == 0) layout.shortest = length;
    layout.longest = length;
    layout.start[length] = shorter;
    shorter += layout.count[length];
  }
  for (uint32_t length = layout.longest; length > 1; length--) {
    layout.first[length - 1] = (layout.first[length] + layout.count[length]) / 2;
  }
  return layout;
}

static void assign_codes(const uint32_t *lengths, HuffmanCode *code) {
  const HuffmanLayout *layout = &code->layout;
  uint8_t *ids = code->description + sizeof *layout;
  uint32_t used[HUFFMAN_LENGTHS] = {0};
  for (uint32_t id = 0; id < layout->types; id++) {
    const uint32_t length = lengths[id];
    const uint32_t rank = used[length]++;
    store_be32(ids + sizeof id * (layout->start[length] + rank), id);
    code->codewords[id] = (2 * (layout->first[length] + rank) + 1) << (LONGEST_CODE - length);
  }
}

bool huffman_code_build(const CwbcContext *context, const uint32_t *frequencies, uint32_t types,
                        uint32_t tokens, HuffmanCode *code, GError **error) {
  auto_array uint32_t *lengths = array_new(types, 2 * sizeof *lengths, error);
  if (!lengths || !find_lengths(context, frequencies, types, code->watcher, lengths, error))
    return false;
  code->layout = lay_out(lengths, types, tokens);
  code->description_size = sizeof code->layout + sizeof(uint32_t) * types;
  code->description = array_new(code->description_size, 1, error);
  code->codewords = array_new(types, sizeof *code->codewords, error);
  if (!code->description || !code->codewords) return false;
  swap_ints(context->kernels, code->description, &code->layout,
            sizeof code->layout / sizeof(uint32_t));
  assign_codes(lengths, code);
  return true;
}

void huffman_code_clear(HuffmanCode *code) {
  array_free(code->codewords);
  array_free(code->description);
  *code = (HuffmanCode){0};
}

#include "support/reference.h"

#include <math.h>

void reference_free(Reference *reference) {
  for (Component c = 0; c < COMPONENT_COUNT; c++) g_string_free(reference->expected[c], true);
  g_string_free(reference->strings, true);
  g_string_free(reference->offsets, true);
  g_free(reference->ids);
  g_free(reference->frequencies);
  g_free(reference);
}

static void put_int(GString *file, size_t value) {
  char bytes[4];
  store_be32(bytes, (uint32_t)value);
  g_string_append_len(file, bytes, 4);
}

Lexicon reference_lexicon(const Reference *reference) {
  return (Lexicon){reference->strings->str, reference->strings->len, reference->offsets->str,
                   reference->types};
}

bool reference_read(const void *data, uint32_t first, size_t count, uint32_t *ids,
                    G_GNUC_UNUSED GError **error) {
  memcpy(ids, ((const Reference *)data)->ids + first, count * sizeof *ids);
  return true;
}

/* ---- The files ---- */

/* A bit at a time; `free_bits` is what the last byte has left. */
static void put_bits(GString *file, uint32_t *free_bits, uint64_t value, uint32_t length) {
  while (length-- > 0) {
    if (*free_bits == 0) g_string_append_c(file, 0);
    *free_bits = (*free_bits + 7) % 8;
    ((uint8_t *)file->str)[file->len - 1] |= (uint8_t)((value >> length & 1) << *free_bits);
  }
}

static void expect_run(Reference *reference, const GArray *positions) {
  GString **files = reference->expected;
  put_int(files[COMPONENT_REVCIDX], files[COMPONENT_REVCORP]->len / 4);
  put_int(files[COMPONENT_CRCIDX], files[COMPONENT_CRC]->len);
  const double p = (double)positions->len / reference->tokens;
  const uint32_t b = p > 0 && p < 1 ? (uint32_t)fmax(2, ceil(-log(2 - p) / log(1 - p))) : 2;
  const uint32_t u = (uint32_t)ceil(log2(b));
  const uint32_t t = (1U << u) - b;
  uint32_t free_bits = 0;
  for (uint32_t i = 0, previous = 0; i < positions->len; i++) {
    const uint32_t position = g_array_index(positions, uint32_t, i);
    const uint32_t r = (position - previous) % b;
    for (uint32_t q = (position - previous) / b; q > 0; q--) {
      put_bits(files[COMPONENT_CRC], &free_bits, 1, 1);
    }
    put_bits(files[COMPONENT_CRC], &free_bits, r < t ? r : r + t, r < t ? u : u + 1);
    put_int(files[COMPONENT_REVCORP], previous = position);
  }
}

static void expect_indexes(Reference *reference) {
  g_autofree GArray **runs = g_new0(GArray *, reference->types);
  const uint32_t types = reference->types;
  for (uint32_t id = 0; id < types; id++) runs[id] = g_array_new(false, false, 4);
  for (uint32_t at = 0; at < reference->tokens; at++)
    g_array_append_val(runs[reference->ids[at]], at);
  for (uint32_t id = 0; id < types; id++) {
    reference->frequencies[id] = runs[id]->len;
    put_int(reference->expected[COMPONENT_FREQS], runs[id]->len);
    expect_run(reference, runs[id]);
    g_array_unref(runs[id]);
  }
}

typedef struct Node {
  uint32_t weight;
  const struct Node *parent;
} Node;

static void swap_nodes(Node **heap, size_t a, size_t b) {
  Node *node = heap[a];
  heap[a] = heap[b];
  heap[b] = node;
}

static void sink(Node **heap, size_t size, size_t at) {
  for (size_t child; (child = 2 * at + 1) < size; at = child) {
    if (child + 1 < size && heap[child + 1]->weight < heap[child]->weight) child++;
    if (heap[child]->weight >= heap[at]->weight) return;
    swap_nodes(heap, at, child);
  }
}

static uint32_t *code_lengths(const Reference *reference) {
  size_t size = reference->types;
  g_autofree Node *nodes = g_new0(Node, 2 * size);
  g_autofree Node **heap = g_new(Node *, size);
  for (size_t id = 0; id < size; id++)
    (heap[id] = &nodes[id])->weight = reference->frequencies[id] + 1;
  for (size_t at = size / 2; at-- > 0;) sink(heap, size, at);
  for (Node *parent = nodes + size; size > 1; parent++) {
    for (int taken = 0; taken < 2; taken++) {
      heap[0]->parent = parent;
      parent->weight += heap[0]->weight;
      heap[0] = heap[--size];
      sink(heap, size, 0);
    }
    heap[size] = parent;
    for (size_t at = size++; at > 0 && heap[(at - 1) / 2]->weight > parent->weight;
         at = (at - 1) / 2) {
      swap_nodes(heap, at, (at - 1) / 2);
    }
  }
  uint32_t *lengths = g_new0(uint32_t, reference->types);
  for (size_t id = 0; id < reference->types; id++) {
    for (const Node *node = nodes[id].parent; node; node = node->parent) lengths[id]++;
    lengths[id] = MAX(lengths[id], 1);
  }
  return lengths;
}

static uint32_t *expect_description(Reference *reference, const uint32_t *lengths) {
  uint32_t head[100] = {reference->types, reference->tokens, 32, 0};
  uint32_t *count = head + 4;
  uint32_t *start = count + 32;
  uint32_t *first = start + 32;
  for (uint32_t id = 0; id < reference->types; id++) {
    count[lengths[id]]++;
    head[2] = MIN(head[2], lengths[id]);
    head[3] = MAX(head[3], lengths[id]);
  }
  for (uint32_t l = head[2] + 1; l <= head[3]; l++) start[l] = start[l - 1] + count[l - 1];
  for (uint32_t l = head[3]; l > 1; l--) first[l - 1] = (first[l] + count[l]) / 2;
  for (size_t i = 0; i < 100; i++) put_int(reference->expected[COMPONENT_CISCODE], head[i]);
  uint32_t *codes = g_new0(uint32_t, reference->types);
  for (uint32_t l = 1; l < 32; l++) {
    for (uint32_t id = 0; id < reference->types; id++) {
      if (lengths[id] != l) continue;
      codes[id] = first[l]++;
      put_int(reference->expected[COMPONENT_CISCODE], id);
    }
  }
  return codes;
}

static void expect_tokens(Reference *reference) {
  g_autofree uint32_t *lengths = code_lengths(reference);
  g_autofree uint32_t *codes = expect_description(reference, lengths);
  uint32_t free_bits = 0;
  for (uint32_t at = 0; at < reference->tokens; at++) {
    const uint32_t id = reference->ids[at];
    if (at % 128 == 0) {
      put_int(reference->expected[COMPONENT_CISSYNC], reference->expected[COMPONENT_CIS]->len);
      free_bits = 0;
    }
    put_bits(reference->expected[COMPONENT_CIS], &free_bits, codes[id], lengths[id]);
    put_int(reference->expected[COMPONENT_CORPUS], id);
  }
}

static uint32_t draw_id(GRand *random, Shape shape, const Reference *reference, uint32_t at) {
  const double unit = g_rand_double(random);
  const uint32_t any = g_rand_int(random) % reference->types;
  if (shape == ZIPF) return (uint32_t)pow(reference->types + 1, unit) - 1;
  if (shape == DISTINCT) return at % reference->types;
  if (shape == BURSTS) return at > 0 && unit < 0.998 ? reference->ids[at - 1] : any;
  return shape == DOMINANT && unit < 0.9 ? reference->types / 2 : any;
}

Reference *reference_new(uint32_t seed, Shape shape, uint32_t tokens, uint32_t types) {
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);
  Reference *reference = g_new(Reference, 1);
  *reference = (Reference){tokens,
                           types,
                           g_new0(uint32_t, tokens),
                           g_new0(uint32_t, types),
                           .strings = g_string_new(""),
                           .offsets = g_string_new("")};
  for (Component c = 0; c < COMPONENT_COUNT; c++) reference->expected[c] = g_string_new("");
  for (uint32_t id = 0; id < types; id++) {
    put_int(reference->offsets, reference->strings->len);
    g_string_append_printf(reference->strings, "%06u", types - id);
    g_string_append_c(reference->strings, 0);
    put_int(reference->expected[COMPONENT_LEXSRT], types - 1 - id);
  }
  for (uint32_t at = 0; at < tokens; at++)
    reference->ids[at] = draw_id(random, shape, reference, at);
  expect_indexes(reference);
  expect_tokens(reference);
  return reference;
}

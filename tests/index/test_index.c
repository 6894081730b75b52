/* index_columns() against the plainest possible reading of the format. */
#include <math.h>
#include <stdio.h>

#include "../support/support.h"
#include "index/index.h"

SCRATCH_SUITE(index);

enum {
  PLAIN = 1 << COMPONENT_CORPUS | COMPONENTS_PLAIN_INDEX,
  TABLES = 1 << COMPONENT_FREQS | 1 << COMPONENT_LEXSRT,
  COMPRESSED = COMPONENTS_HUFFMAN | COMPONENTS_GOLOMB,
  EVERYTHING = PLAIN | TABLES | COMPRESSED,
};

/* ---- Samples ---- */

typedef struct {
  uint32_t tokens, types;
  uint32_t *ids, *frequencies;
  GString *strings, *offsets;
  GString *expected[COMPONENT_COUNT];
} Sample;

static void sample_free(Sample *sample) {
  for (Component c = 0; c < COMPONENT_COUNT; c++) g_string_free(sample->expected[c], true);
  g_string_free(sample->strings, true);
  g_string_free(sample->offsets, true);
  g_free(sample->ids);
  g_free(sample->frequencies);
  g_free(sample);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Sample, sample_free)

static void put_int(GString *file, size_t value) {
  char bytes[4];
  store_be32(bytes, (uint32_t)value);
  g_string_append_len(file, bytes, 4);
}

static Lexicon lexicon_of(const Sample *sample) {
  return (Lexicon){sample->strings->str, sample->strings->len, sample->offsets->str, sample->types};
}

static bool read_ids(const void *data, uint32_t first, size_t count, uint32_t *ids,
                     G_GNUC_UNUSED GError **error) {
  memcpy(ids, ((const Sample *)data)->ids + first, count * sizeof *ids);
  return true;
}

/* ---- The reference ---- */

/* A bit at a time; `free_bits` is what the last byte has left. */
static void put_bits(GString *file, uint32_t *free_bits, uint64_t value, uint32_t length) {
  while (length-- > 0) {
    if (*free_bits == 0) g_string_append_c(file, 0);
    *free_bits = (*free_bits + 7) % 8;
    ((uint8_t *)file->str)[file->len - 1] |= (uint8_t)((value >> length & 1) << *free_bits);
  }
}

static void expect_run(Sample *sample, const GArray *positions) {
  GString **files = sample->expected;
  put_int(files[COMPONENT_REVCIDX], files[COMPONENT_REVCORP]->len / 4);
  put_int(files[COMPONENT_CRCIDX], files[COMPONENT_CRC]->len);
  const double p = (double)positions->len / sample->tokens;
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

static void expect_indexes(Sample *sample) {
  g_autofree GArray **runs = g_new(GArray *, sample->types);
  for (uint32_t id = 0; id < sample->types; id++) runs[id] = g_array_new(false, false, 4);
  for (uint32_t at = 0; at < sample->tokens; at++) g_array_append_val(runs[sample->ids[at]], at);
  for (uint32_t id = 0; id < sample->types; id++) {
    sample->frequencies[id] = runs[id]->len;
    put_int(sample->expected[COMPONENT_FREQS], runs[id]->len);
    expect_run(sample, runs[id]);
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

static uint32_t *code_lengths(const Sample *sample) {
  size_t size = sample->types;
  g_autofree Node *nodes = g_new0(Node, 2 * size);
  g_autofree Node **heap = g_new(Node *, size);
  for (size_t id = 0; id < size; id++)
    (heap[id] = &nodes[id])->weight = sample->frequencies[id] + 1;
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
  uint32_t *lengths = g_new0(uint32_t, sample->types);
  for (size_t id = 0; id < sample->types; id++) {
    for (const Node *node = nodes[id].parent; node; node = node->parent) lengths[id]++;
    lengths[id] = MAX(lengths[id], 1);
  }
  return lengths;
}

static uint32_t *expect_description(Sample *sample, const uint32_t *lengths) {
  uint32_t head[100] = {sample->types, sample->tokens, 32, 0};
  uint32_t *count = head + 4;
  uint32_t *start = count + 32;
  uint32_t *first = start + 32;
  for (uint32_t id = 0; id < sample->types; id++) {
    count[lengths[id]]++;
    head[2] = MIN(head[2], lengths[id]);
    head[3] = MAX(head[3], lengths[id]);
  }
  for (uint32_t l = head[2] + 1; l <= head[3]; l++) start[l] = start[l - 1] + count[l - 1];
  for (uint32_t l = head[3]; l > 1; l--) first[l - 1] = (first[l] + count[l]) / 2;
  for (size_t i = 0; i < 100; i++) put_int(sample->expected[COMPONENT_CISCODE], head[i]);
  uint32_t *codes = g_new0(uint32_t, sample->types);
  for (uint32_t l = 1; l < 32; l++) {
    for (uint32_t id = 0; id < sample->types; id++) {
      if (lengths[id] != l) continue;
      codes[id] = first[l]++;
      put_int(sample->expected[COMPONENT_CISCODE], id);
    }
  }
  return codes;
}

static void expect_tokens(Sample *sample) {
  g_autofree uint32_t *lengths = code_lengths(sample);
  g_autofree uint32_t *codes = expect_description(sample, lengths);
  uint32_t free_bits = 0;
  for (uint32_t at = 0; at < sample->tokens; at++) {
    const uint32_t id = sample->ids[at];
    if (at % 128 == 0) {
      put_int(sample->expected[COMPONENT_CISSYNC], sample->expected[COMPONENT_CIS]->len);
      free_bits = 0;
    }
    put_bits(sample->expected[COMPONENT_CIS], &free_bits, codes[id], lengths[id]);
    put_int(sample->expected[COMPONENT_CORPUS], id);
  }
}

typedef enum { ZIPF, UNIFORM, DISTINCT, BURSTS, DOMINANT, SHAPE_COUNT } Shape;

static uint32_t draw_id(GRand *random, Shape shape, const Sample *sample, uint32_t at) {
  const double unit = g_rand_double(random);
  const uint32_t any = g_rand_int(random) % sample->types;
  if (shape == ZIPF) return (uint32_t)pow(sample->types + 1, unit) - 1;
  if (shape == DISTINCT) return at % sample->types;
  if (shape == BURSTS) return at > 0 && unit < 0.998 ? sample->ids[at - 1] : any;
  return shape == DOMINANT && unit < 0.9 ? sample->types / 2 : any;
}

/* The types are numbers of one width, in descending order. Some may have no tokens. */
static Sample *sample_new(uint32_t seed, Shape shape, uint32_t tokens, uint32_t types) {
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);
  Sample *sample = g_new(Sample, 1);
  *sample = (Sample){tokens,
                     types,
                     g_new0(uint32_t, tokens),
                     g_new0(uint32_t, types),
                     .strings = g_string_new(""),
                     .offsets = g_string_new("")};
  for (Component c = 0; c < COMPONENT_COUNT; c++) sample->expected[c] = g_string_new("");
  for (uint32_t id = 0; id < types; id++) {
    put_int(sample->offsets, sample->strings->len);
    g_string_append_printf(sample->strings, "%06u", types - id);
    g_string_append_c(sample->strings, 0);
    put_int(sample->expected[COMPONENT_LEXSRT], types - 1 - id);
  }
  for (uint32_t at = 0; at < tokens; at++) sample->ids[at] = draw_id(random, shape, sample, at);
  expect_indexes(sample);
  expect_tokens(sample);
  return sample;
}

/* ---- Running the indexer ---- */

static IndexJob job_for(const Sample *sample, const ComponentPaths *paths, ComponentSet wanted) {
  return (IndexJob){
      "word", paths, lexicon_of(sample), {sample->tokens, read_ids, sample}, .wanted = wanted};
}

static bool run_jobs(CwbcContext *context, const IndexJob *jobs, size_t count, GError **error) {
  g_autoptr(Transaction) transaction = transaction_begin(context, "data", error);
  return transaction && index_columns(context, transaction, jobs, count, error) &&
         transaction_commit(transaction, error);
}

/* Just these files are there, with the right bytes. They are removed. */
static void take_files(const Sample *sample, const ComponentPaths *paths, ComponentSet files) {
  for (Component c = 0; c < COMPONENT_COUNT; c++) {
    if (!paths->of[c]) continue;
    const bool exists = g_file_test(paths->of[c], G_FILE_TEST_EXISTS);
    cr_assert_eq(exists, (files >> c & 1) == 1, "%s", paths->of[c]);
    if (!exists) continue;
    size_t size = 0;
    g_autofree char *bytes = get_file(paths->of[c], &size);
    const GString *expected = sample->expected[c];
    cr_assert(size == expected->len && memcmp(bytes, expected->str, size) == 0,
              "%s differs for %u tokens of %u types", paths->of[c], sample->tokens, sample->types);
    cr_assert_eq(remove(paths->of[c]), 0);
  }
}

static void check(CwbcContext *context, const Sample *sample, ComponentSet wanted,
                  ComponentSet expected) {
  g_autoptr(GError) error = NULL;
  g_auto(ComponentPaths) paths = component_paths("data", "word", CWBC_COLUMN);
  const IndexJob job = job_for(sample, &paths, wanted);
  assert_ok(run_jobs(context, &job, 1, &error));
  take_files(sample, &paths, expected);
}

Test(index, property_any_threads_memory_chunks_and_kernels_give_the_reference_bytes) {
  static const size_t THREADS[] = {1, 2, 7};
  static const size_t MEMORY[] = {0, 1, 40 << 10, 200 << 10};
  static const size_t BLOCKS[] = {1, 2 << 10, 16 << 10, 256 << 10};
  g_autoptr(CwbcContext) context = cwbc_context_new();
  for (uint32_t seed = 0; seed < 120; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    const uint32_t tokens = 1 + g_rand_int(random) % (seed % 7 ? 20000 : 300);
    const uint32_t types = (uint32_t)pow(tokens, g_rand_double(random));
    g_autoptr(Sample) sample = sample_new(seed, seed % SHAPE_COUNT, tokens, types);
    const Kernels kernels = g_rand_int(random) % KERNELS_COUNT;
    context->kernels = kernels_usable(kernels) ? kernels : kernels_choose();
    context->threads = THREADS[g_rand_int(random) % G_N_ELEMENTS(THREADS)];
    context->memory = MEMORY[g_rand_int(random) % G_N_ELEMENTS(MEMORY)];
    context->block_size = BLOCKS[g_rand_int(random) % G_N_ELEMENTS(BLOCKS)];
    check(context, sample, EVERYTHING, EVERYTHING);
  }
}

/* Each file alone has all threads to itself. The second limit makes a few batches. */
Test(index, threads_share_one_file_with_and_without_batches) {
  static const ComponentSet FORMS[] = {COMPONENTS_GOLOMB, COMPONENTS_PLAIN_INDEX,
                                       COMPONENTS_HUFFMAN};
  g_autoptr(CwbcContext) context = cwbc_context_new();
  context->threads = 5;
  context->block_size = 4 << 10;
  for (Shape shape = 0; shape < SHAPE_COUNT; shape++) {
    g_autoptr(Sample) sample = sample_new(shape, shape, 400000, 900);
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(FORMS); i++) {
      context->memory = i % 2 ? 1500 << 10 : 0;
      check(context, sample, FORMS[i / 2], FORMS[i / 2]);
    }
  }
}

Test(index, entries_hold_full_chunks_and_slices_of_more_than_16_bits_of_ids) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  context->threads = 1;
  g_autoptr(Sample) distinct = sample_new(1, DISTINCT, 150001, 150001);
  g_autoptr(Sample) sparse = sample_new(2, BURSTS, 140000, 200000);
  check(context, distinct, EVERYTHING, EVERYTHING);
  check(context, sparse, EVERYTHING, EVERYTHING);
}

Test(index, each_component_can_be_had_alone) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(Sample) sample = sample_new(1, ZIPF, 3000, 200);
  for (Component c = 0; c < COMPONENT_COUNT; c++) {
    if (EVERYTHING & COMPONENT_BIT(c)) check(context, sample, COMPONENT_BIT(c), COMPONENT_BIT(c));
  }
}

static bool note_order(const IndexJob *job, G_GNUC_UNUSED Transaction *transaction,
                       const uint32_t *sorted, G_GNUC_UNUSED GError **error) {
  *(uint32_t *)job->data = sorted[0];
  return true;
}

Test(index, many_columns_in_parallel_with_their_frequencies_and_a_use_for_the_order) {
  enum { COLUMNS = 24 };
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  context->threads = 6;
  Sample *samples[COLUMNS];
  ComponentPaths paths[COLUMNS];
  IndexJob jobs[COLUMNS];
  uint32_t firsts[COLUMNS] = {0};
  for (uint32_t i = 0; i < COLUMNS; i++) {
    g_autofree char *name = g_strdup_printf("c%u", i);
    samples[i] = sample_new(i, i % SHAPE_COUNT, 2000, 2 + 10 * i);
    paths[i] = component_paths("data", name, CWBC_COLUMN);
    jobs[i] = job_for(samples[i], &paths[i], COMPRESSED);
    jobs[i].frequencies = i % 2 ? samples[i]->frequencies : NULL;
    jobs[i].use_order = note_order;
    jobs[i].data = &firsts[i];
  }
  assert_ok(run_jobs(context, jobs, COLUMNS, &error));
  for (uint32_t i = 0; i < COLUMNS; i++) {
    take_files(samples[i], &paths[i], COMPRESSED);
    cr_assert_eq(firsts[i], samples[i]->types - 1);
    component_paths_clear(&paths[i]);
    sample_free(samples[i]);
  }
}

/* ---- Limits and failures ---- */

static uint32_t last_int(const GString *file) { return load_be32(file->str + file->len - 4); }

Test(index, an_offset_at_the_limit_is_stored_and_one_beyond_leaves_the_plain_form) {
  g_autoptr(Sample) sample = sample_new(3, ZIPF, 9000, 300);
  for (size_t memory = 0; memory <= 1; memory++) {
    g_autoptr(CwbcContext) context = cwbc_context_new();
    g_autoptr(GString) warnings = g_string_new("");
    collect_warnings(context, warnings);
    context->memory = memory;
    context->block_size = 1;
    context->limits.huffman_offset = last_int(sample->expected[COMPONENT_CISSYNC]);
    context->limits.golomb_offset = last_int(sample->expected[COMPONENT_CRCIDX]);
    check(context, sample, COMPRESSED, COMPRESSED);
    cr_assert_str_eq(warnings->str, "");

    context->limits.huffman_offset--;
    put_text("data/word.huf", "from an earlier encoding");
    check(context, sample, COMPRESSED, 1 << COMPONENT_CORPUS | COMPONENTS_GOLOMB);
    cr_assert(g_str_has_prefix(warnings->str, "word: the token sequence would be too large"));
    context->limits.golomb_offset--;
    check(context, sample, COMPRESSED, PLAIN);
    cr_assert(strstr(warnings->str, "word: the index would be too large"));
    context->limits.golomb_offset = context->limits.huffman_offset = 10;
    check(context, sample, EVERYTHING, PLAIN | TABLES);
  }
}

static bool fail_late(const void *data, uint32_t first, size_t count, uint32_t *ids,
                      GError **error) {
  if (first + count > 5000) return fail(error, CWBC_ERROR_DAMAGED, "unreadable");
  return read_ids(data, first, count, ids, error);
}

Test(index, a_failing_token_stream_leaves_nothing_whatever_thread_meets_it) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(Sample) sample = sample_new(4, ZIPF, 9000, 300);
  g_auto(ComponentPaths) paths = component_paths("data", "word", CWBC_COLUMN);
  context->threads = 3;
  context->block_size = 1;
  for (Component c = 0; c < 2 * COMPONENT_COUNT; c++) {
    const ComponentSet wanted = COMPONENT_BIT(c / 2) & (PLAIN | COMPRESSED);
    if (!wanted) continue;
    IndexJob job = job_for(sample, &paths, wanted);
    job.tokens.read = fail_late;
    job.frequencies = sample->frequencies;
    context->memory = c % 2;
    assert_refused(run_jobs(context, &job, 1, &error), "unreadable");
    assert_same_files("data", "registry");
  }
}

typedef struct {
  CwbcContext *context;
  uint64_t furthest, cancel_at;
} Watch;

static void watch_progress(G_GNUC_UNUSED const char *task, const char *unit, uint64_t done,
                           uint64_t total, void *data) {
  Watch *watch = data;
  cr_assert(strcmp(unit, "tokens") == 0 && total == 9000 && done <= total);
  watch->furthest = MAX(watch->furthest, done);
  if (done >= watch->cancel_at) cwbc_context_cancel(watch->context);
}

Test(index, progress_reaches_the_end_and_cancelling_stops_it) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(Sample) sample = sample_new(5, ZIPF, 9000, 300);
  g_auto(ComponentPaths) paths = component_paths("data", "word", CWBC_COLUMN);
  Watch watch = {context, 0, UINT64_MAX};
  context->threads = 1;
  context->block_size = 1;
  cwbc_context_on_progress(context, watch_progress, &watch);
  check(context, sample, EVERYTHING, EVERYTHING);
  cr_assert_eq(watch.furthest, 9000);

  watch = (Watch){context, 0, 4000};
  const IndexJob job = job_for(sample, &paths, EVERYTHING);
  assert_refused(run_jobs(context, &job, 1, &error), "interrupted");
  cr_assert_lt(watch.furthest, 4100);
  assert_same_files("data", "registry");
}

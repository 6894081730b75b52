/* index_columns() against a naive reference. */
#include <math.h>
#include <stdio.h>

#include "index/index.h"
#include "support/reference.h"
#include "support/support.h"

SCRATCH_SUITE(index);

enum {
  PLAIN = 1 << COMPONENT_CORPUS | COMPONENTS_PLAIN_INDEX,
  TABLES = 1 << COMPONENT_FREQS | 1 << COMPONENT_LEXSRT,
  COMPRESSED = COMPONENTS_HUFFMAN | COMPONENTS_GOLOMB,
  EVERYTHING = PLAIN | TABLES | COMPRESSED,
};

/* ---- Running the indexer ---- */

static IndexJob job_for(const Reference *reference, const ComponentPaths *paths,
                        ComponentSet wanted) {
  return (IndexJob){"word",
                    paths,
                    reference_lexicon(reference),
                    {reference->tokens, reference_read, reference},
                    .wanted = wanted};
}

static bool run_jobs(CwbcContext *context, const IndexJob *jobs, size_t count, GError **error) {
  g_autoptr(Transaction) transaction = transaction_begin(context, "data", error);
  return transaction && index_columns(context, transaction, jobs, count, error) &&
         transaction_commit(transaction, error);
}

/* Just these files are there, with the right bytes. They are removed. */
static void take_files(const Reference *reference, const ComponentPaths *paths,
                       ComponentSet files) {
  for (Component c = 0; c < COMPONENT_COUNT; c++) {
    if (!paths->of[c]) continue;
    const bool exists = g_file_test(paths->of[c], G_FILE_TEST_EXISTS);
    cr_assert_eq(exists, (files >> c & 1) == 1, "%s", paths->of[c]);
    if (!exists) continue;
    size_t size = 0;
    g_autofree char *bytes = get_file(paths->of[c], &size);
    const GString *expected = reference->expected[c];
    cr_assert(size == expected->len && memcmp(bytes, expected->str, size) == 0,
              "%s differs for %u tokens of %u types", paths->of[c], reference->tokens,
              reference->types);
    cr_assert_eq(remove(paths->of[c]), 0);
  }
}

static void check(CwbcContext *context, const Reference *reference, ComponentSet wanted,
                  ComponentSet expected) {
  g_autoptr(GError) error = NULL;
  g_auto(ComponentPaths) paths = component_paths("data", "word", CWBC_COLUMN);
  const IndexJob job = job_for(reference, &paths, wanted);
  assert_ok(run_jobs(context, &job, 1, &error));
  take_files(reference, &paths, expected);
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
    g_autoptr(Reference) reference = reference_new(seed, seed % SHAPE_COUNT, tokens, types);
    const Kernels kernels = g_rand_int(random) % KERNELS_COUNT;
    context->kernels = kernels_usable(kernels) ? kernels : kernels_choose();
    context->threads = THREADS[g_rand_int(random) % G_N_ELEMENTS(THREADS)];
    context->memory = MEMORY[g_rand_int(random) % G_N_ELEMENTS(MEMORY)];
    context->block_size = BLOCKS[g_rand_int(random) % G_N_ELEMENTS(BLOCKS)];
    check(context, reference, EVERYTHING, EVERYTHING);
  }
}

/* Each file alone has all threads to itself. The second limit makes a few batches. */
Test(index, threads_share_one_file_with_and_without_batches) {
  static const ComponentSet FILE_GROUPS[] = {COMPONENTS_GOLOMB, COMPONENTS_PLAIN_INDEX,
                                             COMPONENTS_HUFFMAN};
  g_autoptr(CwbcContext) context = cwbc_context_new();
  context->threads = 5;
  context->block_size = 4 << 10;
  for (Shape shape = 0; shape < SHAPE_COUNT; shape++) {
    g_autoptr(Reference) reference = reference_new(shape, shape, 400000, 900);
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(FILE_GROUPS); i++) {
      context->memory = i % 2 ? 1500 << 10 : 0;
      check(context, reference, FILE_GROUPS[i / 2], FILE_GROUPS[i / 2]);
    }
  }
}

Test(index, entries_hold_full_chunks_and_slices_of_more_than_16_bits_of_ids) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  context->threads = 1;
  g_autoptr(Reference) distinct = reference_new(1, DISTINCT, 150001, 150001);
  g_autoptr(Reference) sparse = reference_new(2, BURSTS, 140000, 200000);
  check(context, distinct, EVERYTHING, EVERYTHING);
  check(context, sparse, EVERYTHING, EVERYTHING);
}

Test(index, each_component_can_be_had_alone) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(Reference) reference = reference_new(1, ZIPF, 3000, 200);
  for (Component c = 0; c < COMPONENT_COUNT; c++) {
    if (EVERYTHING & COMPONENT_BIT(c))
      check(context, reference, COMPONENT_BIT(c), COMPONENT_BIT(c));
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
  Reference *references[COLUMNS];
  ComponentPaths paths[COLUMNS];
  IndexJob jobs[COLUMNS];
  uint32_t firsts[COLUMNS] = {0};
  for (uint32_t i = 0; i < COLUMNS; i++) {
    g_autofree char *name = g_strdup_printf("c%u", i);
    references[i] = reference_new(i, i % SHAPE_COUNT, 2000, 2 + 10 * i);
    paths[i] = component_paths("data", name, CWBC_COLUMN);
    jobs[i] = job_for(references[i], &paths[i], COMPRESSED);
    jobs[i].frequencies = i % 2 ? references[i]->frequencies : NULL;
    jobs[i].use_order = note_order;
    jobs[i].data = &firsts[i];
  }
  assert_ok(run_jobs(context, jobs, COLUMNS, &error));
  for (uint32_t i = 0; i < COLUMNS; i++) {
    take_files(references[i], &paths[i], COMPRESSED);
    cr_assert_eq(firsts[i], references[i]->types - 1);
    component_paths_clear(&paths[i]);
    reference_free(references[i]);
  }
}

/* ---- Limits and failures ---- */

static uint32_t last_int(const GString *file) { return load_be32(file->str + file->len - 4); }

Test(index, an_offset_at_the_limit_is_stored_and_one_beyond_leaves_the_plain_form) {
  g_autoptr(Reference) reference = reference_new(3, ZIPF, 9000, 300);
  for (size_t memory = 0; memory <= 1; memory++) {
    g_autoptr(CwbcContext) context = cwbc_context_new();
    g_autoptr(GString) warnings = g_string_new("");
    collect_warnings(context, warnings);
    context->memory = memory;
    context->block_size = 1;
    context->limits.huffman_offset = last_int(reference->expected[COMPONENT_CISSYNC]);
    context->limits.golomb_offset = last_int(reference->expected[COMPONENT_CRCIDX]);
    check(context, reference, COMPRESSED, COMPRESSED);
    cr_assert_str_eq(warnings->str, "");

    context->limits.huffman_offset--;
    put_text_file("data/word.huf", "from an earlier encoding");
    check(context, reference, COMPRESSED, 1 << COMPONENT_CORPUS | COMPONENTS_GOLOMB);
    cr_assert(g_str_has_prefix(warnings->str, "word: the token sequence would be too large"));
    context->limits.golomb_offset--;
    check(context, reference, COMPRESSED, PLAIN);
    cr_assert(strstr(warnings->str, "word: the index would be too large"));
    context->limits.golomb_offset = context->limits.huffman_offset = 10;
    check(context, reference, EVERYTHING, PLAIN | TABLES);
  }
}

static bool fail_late(const void *data, uint32_t first, size_t count, uint32_t *ids,
                      GError **error) {
  if (first + count > 5000) return fail(error, CWBC_ERROR_DAMAGED, "unreadable");
  return reference_read(data, first, count, ids, error);
}

Test(index, a_failing_token_stream_leaves_nothing_whatever_thread_meets_it) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(Reference) reference = reference_new(4, ZIPF, 9000, 300);
  g_auto(ComponentPaths) paths = component_paths("data", "word", CWBC_COLUMN);
  context->threads = 3;
  context->block_size = 1;
  for (Component c = 0; c < 2 * COMPONENT_COUNT; c++) {
    const ComponentSet wanted = COMPONENT_BIT(c / 2) & (PLAIN | COMPRESSED);
    if (!wanted) continue;
    IndexJob job = job_for(reference, &paths, wanted);
    job.tokens.read = fail_late;
    job.frequencies = reference->frequencies;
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
  g_autoptr(Reference) reference = reference_new(5, ZIPF, 9000, 300);
  g_auto(ComponentPaths) paths = component_paths("data", "word", CWBC_COLUMN);
  Watch watch = {context, 0, UINT64_MAX};
  context->threads = 1;
  context->block_size = 1;
  cwbc_context_on_progress(context, watch_progress, &watch);
  check(context, reference, EVERYTHING, EVERYTHING);
  cr_assert_eq(watch.furthest, 9000);

  watch = (Watch){context, 0, 4000};
  const IndexJob job = job_for(reference, &paths, EVERYTHING);
  assert_refused(run_jobs(context, &job, 1, &error), "interrupted");
  cr_assert_lt(watch.furthest, 4100);
  assert_same_files("data", "registry");
}

#include "base/parallel.h"
#include "support/support.h"

enum { BLOCKS = 2000, NEVER = BLOCKS + 1 };

typedef struct {
  size_t block_in[2 * LIMIT_THREADS + 2];
  size_t taken, ordered;
  size_t bad_work, bad_order;
  atomic_size_t finished;
} Counter;

static bool take(void *data, size_t slot, bool *end, G_GNUC_UNUSED GError **error) {
  Counter *counter = data;
  *end = counter->taken == BLOCKS;
  counter->block_in[slot] = counter->taken++;
  return true;
}

static bool work(void *data, size_t slot, G_GNUC_UNUSED size_t worker, GError **error) {
  const Counter *counter = data;
  if (counter->block_in[slot] % 97 == 0) g_usleep(200);
  return counter->block_in[slot] < counter->bad_work || fail(error, CWBC_ERROR_INPUT, "in work");
}

static bool order(void *data, size_t slot, GError **error) {
  Counter *counter = data;
  if (counter->block_in[slot] != counter->ordered++) return fail(error, CWBC_ERROR_INPUT, "mixed");
  return counter->block_in[slot] < counter->bad_order || fail(error, CWBC_ERROR_INPUT, "in order");
}

static bool finish(void *data, G_GNUC_UNUSED size_t slot, G_GNUC_UNUSED GError **error) {
  atomic_fetch_add(&((Counter *)data)->finished, 1);
  return true;
}

static const PipelineSteps STEPS = {take, work, order, finish};

Test(parallel, every_block_takes_its_turn) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GError) error = NULL;
  for (context->threads = 1; context->threads < 20; context->threads += 3) {
    Counter counter = {.bad_work = NEVER, .bad_order = NEVER};
    assert_ok(pipeline_run(context, &STEPS, &counter, &error));
    cr_assert_eq(counter.ordered, BLOCKS);
    cr_assert_eq(atomic_load(&counter.finished), BLOCKS);
  }
}

Test(parallel, the_earliest_block_names_the_error) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GError) error = NULL;
  context->threads = 7;
  Counter counter = {.bad_work = 98, .bad_order = 97};
  assert_refused(pipeline_run(context, &STEPS, &counter, &error), "in order");
}

static bool mark_task(void *data, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  ((bool *)data)[task] = true;
  return task < 50 || fail(error, CWBC_ERROR_INPUT, "task %zu.", task);
}

Test(parallel, tasks_all_run_until_one_fails) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GError) error = NULL;
  context->threads = 5;
  bool ran[100] = {false};
  assert_ok(parallel_for(context, 50, mark_task, ran, &error));
  for (size_t task = 0; task < 100; task++) cr_assert_eq(ran[task], task < 50);
  assert_refused(parallel_for(context, 100, mark_task, ran, &error), "task 50.");
  cwbc_context_cancel(context);
  assert_refused(parallel_for(context, 1, mark_task, ran, &error), "interrupted");
}

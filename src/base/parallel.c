/* Runs work on a group of threads: as independent tasks, or as a pipeline of blocks.
 *
 * The pipeline is for input that can be worked on in parallel, but whose results are needed in
 * order. Each block lives in one of a fixed number of slots, which bounds the memory:
 *
 *   FREE --take, work--> WORKED --order--> ORDERED --finish--> FREE
 *
 * `take` and `order` run for one block at a time, in the order of the input; `work` and `finish`
 * run for any number. During a step the slot is BUSY.
 *
 * No thread has a fixed role. Under one lock, each picks the most urgent step that is ready: order,
 * else finish, else take. It never waits for its own block's turn. With two threads:
 *
 *   A:  take 0, work 0 ..............................., order 0, order 1, order 2
 *   B:          take 1, work 1, take 2, work 2, take 3, work 3 ..................
 *
 * Block 0 is slow, so B leaves blocks 1 and 2 in their slots and goes on, and whoever is free when
 * their turn comes orders them. A thread that loses its CPU thus holds up no other until the slots
 * run out. Usually the turn has come already, and a block stays in the cache of one core. */
#include "base/parallel.h"

#include <signal.h>

/* The default of 8 MiB would let a few dozen threads exhaust a modest `ulimit -v`. */
enum { STACK_SIZE = 1 << 20, SIGNAL_STACK_SIZE = 64 << 10 };

/* ---- A group of threads, and its first error ---- */

typedef struct ThreadGroup ThreadGroup;
struct ThreadGroup {
  const CwbcContext *context;
  void (*run)(ThreadGroup *group, size_t worker);
  pthread_mutex_t lock;
  GError *error;
  uint64_t failed_at; /* the task or block that `error` belongs to */
};

typedef struct {
  ThreadGroup *group;
  size_t worker;
  pthread_t thread;
} WorkerThread;

/* Keeps the error of the lowest task or block. Needs the lock. */
static void group_fail(ThreadGroup *group, uint64_t number, GError *error) {
  if (number < group->failed_at) {
    g_clear_error(&group->error);
    group->error = error;
    group->failed_at = number;
  } else {
    g_clear_error(&error);
  }
}

/* When memory runs out, GLib 2.74 may recurse until the stack overflows. A second stack lets
 * the program's signal handler clean up even then. */
static void *worker_main(void *argument) {
  const WorkerThread *self = argument;
  char spare[SIGNAL_STACK_SIZE];
  stack_t earlier;
  const bool swapped =
      sigaltstack(&(stack_t){.ss_sp = spare, .ss_size = sizeof spare}, &earlier) == 0;
  self->group->run(self->group, self->worker);
  if (swapped) (void)sigaltstack(&earlier, NULL);
  return NULL;
}

static bool group_run(ThreadGroup *group, size_t workers, GError **error) {
  WorkerThread threads[LIMIT_THREADS];
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_SIZE);
  pthread_mutex_init(&group->lock, NULL);
  group->failed_at = UINT64_MAX;

  size_t started = 1;
  for (; started < workers; started++) {
    WorkerThread *self = &threads[started];
    *self = (WorkerThread){.group = group, .worker = started};
    if (pthread_create(&self->thread, &attributes, worker_main, self) != 0) break;
  }
  group->run(group, 0);
  for (size_t i = 1; i < started; i++) pthread_join(threads[i].thread, NULL);

  pthread_mutex_destroy(&group->lock);
  pthread_attr_destroy(&attributes);
  if (group->error) g_propagate_error(error, group->error);
  return group->failed_at == UINT64_MAX;
}

/* ---- Independent tasks ---- */

typedef struct {
  ThreadGroup group;
  TaskFunc func;
  void *data;
  size_t next, count;
} TaskQueue;

static void run_tasks(ThreadGroup *group, size_t worker) {
  TaskQueue *tasks = (TaskQueue *)group;
  pthread_mutex_lock(&group->lock);
  while (tasks->next < tasks->count && tasks->next < group->failed_at) {
    const size_t task = tasks->next++;
    pthread_mutex_unlock(&group->lock);
    GError *error = NULL;
    const bool done =
        context_continue(group->context, &error) && tasks->func(tasks->data, task, worker, &error);
    pthread_mutex_lock(&group->lock);
    if (!done) group_fail(group, task, error);
  }
  pthread_mutex_unlock(&group->lock);
}

bool parallel_for(const CwbcContext *context, size_t count, TaskFunc func, void *data,
                  GError **error) {
  TaskQueue tasks = {
      .group = {.context = context, .run = run_tasks}, .func = func, .data = data, .count = count};
  return group_run(&tasks.group, MIN(context->threads, count), error);
}

/* ---- The pipeline ---- */

typedef enum { SLOT_FREE, SLOT_BUSY, SLOT_WORKED, SLOT_ORDERED } SlotState;

typedef struct {
  SlotState state;
  uint64_t block;
  size_t worker; /* who last had it */
} SlotInfo;

typedef struct {
  ThreadGroup group;
  const PipelineSteps *steps;
  void *data;
  pthread_cond_t changed;
  SlotInfo *slots;
  size_t slot_count;
  uint64_t taken, ordered;
  size_t running; /* steps under way */
  bool taking, ended;
} PipelineState;

size_t pipeline_slots(const CwbcContext *context) {
  return context->threads == 1 ? 1 : 2 * context->threads + 2;
}

/* Prefers a slot that this worker had last, which is still in its cache. */
static SlotInfo *find_slot(const PipelineState *pipeline, SlotState state, size_t worker) {
  SlotInfo *found = NULL;
  for (SlotInfo *slot = pipeline->slots; slot < pipeline->slots + pipeline->slot_count; slot++) {
    if (slot->state != state) continue;
    if (state == SLOT_WORKED && slot->block != pipeline->ordered) continue;
    if (slot->worker == worker) return slot;
    if (!found) found = slot;
  }
  return found;
}

/* Runs `step`, or for NULL the work. Called with the lock, which it gives up meanwhile. */
static bool run_step(PipelineState *pipeline, SlotInfo *slot, StepFunc step) {
  GError *error = NULL;
  const size_t index = (size_t)(slot - pipeline->slots);
  const size_t worker = slot->worker;
  slot->state = SLOT_BUSY;
  pthread_mutex_unlock(&pipeline->group.lock);
  const bool done = step ? step(pipeline->data, index, &error)
                         : pipeline->steps->work(pipeline->data, index, worker, &error);
  pthread_mutex_lock(&pipeline->group.lock);
  if (!done) group_fail(&pipeline->group, slot->block, error);
  return done;
}

static void take_and_work(PipelineState *pipeline, SlotInfo *slot) {
  GError *error = NULL;
  bool end = false;
  slot->state = SLOT_BUSY;
  slot->block = pipeline->taken++;
  pipeline->taking = true;
  pthread_mutex_unlock(&pipeline->group.lock);
  const bool taken =
      context_continue(pipeline->group.context, &error) &&
      pipeline->steps->take(pipeline->data, (size_t)(slot - pipeline->slots), &end, &error);
  pthread_mutex_lock(&pipeline->group.lock);
  pipeline->taking = false;
  pipeline->ended = end;
  if (!taken) group_fail(&pipeline->group, slot->block, error);
  if (!taken || end) return;
  pthread_cond_signal(&pipeline->changed);
  if (run_step(pipeline, slot, NULL)) slot->state = SLOT_WORKED;
}

static void order(PipelineState *pipeline, SlotInfo *slot) {
  if (!run_step(pipeline, slot, pipeline->steps->order)) return;
  pipeline->ordered++;
  slot->state = pipeline->steps->finish ? SLOT_ORDERED : SLOT_FREE;
}

static void finish(PipelineState *pipeline, SlotInfo *slot) {
  if (run_step(pipeline, slot, pipeline->steps->finish)) slot->state = SLOT_FREE;
}

/* Does the most urgent step that is ready, if there is one. Blocks before a failed one still get
 * their turn, since they may hold an earlier error. */
static bool advance(PipelineState *pipeline, size_t worker) {
  const bool may_take =
      !pipeline->taking && !pipeline->ended && pipeline->group.failed_at == UINT64_MAX;
  void (*step)(PipelineState *, SlotInfo *) = order;
  SlotInfo *slot = find_slot(pipeline, SLOT_WORKED, worker);
  if (!slot) {
    step = finish;
    slot = find_slot(pipeline, SLOT_ORDERED, worker);
  }
  if (!slot && may_take) {
    step = take_and_work;
    slot = find_slot(pipeline, SLOT_FREE, worker);
  }
  if (!slot) return false;
  slot->worker = worker;
  pipeline->running++;
  /* There may be more to do: wake one sleeper, which will wake the next. */
  pthread_cond_signal(&pipeline->changed);
  step(pipeline, slot);
  pipeline->running--;
  return true;
}

static void run_pipeline(ThreadGroup *group, size_t worker) {
  PipelineState *pipeline = (PipelineState *)group;
  pthread_mutex_lock(&group->lock);
  for (;;) {
    if (advance(pipeline, worker)) continue;
    if (pipeline->running == 0) break;
    pthread_cond_wait(&pipeline->changed, &group->lock);
  }
  pthread_cond_broadcast(&pipeline->changed);
  pthread_mutex_unlock(&group->lock);
}

bool pipeline_run(const CwbcContext *context, const PipelineSteps *steps, void *data,
                  GError **error) {
  const size_t slot_count = pipeline_slots(context);
  g_autofree SlotInfo *slots = g_new0(SlotInfo, slot_count);
  PipelineState pipeline = {.group = {.context = context, .run = run_pipeline},
                            .steps = steps,
                            .data = data,
                            .slots = slots,
                            .slot_count = slot_count};
  pthread_cond_init(&pipeline.changed, NULL);
  const bool done = group_run(&pipeline.group, context->threads, error);
  pthread_cond_destroy(&pipeline.changed);
  return done;
}

/* Turns index jobs into tasks, gives each its share of the memory, and runs them.
 *
 * First the tokens of each column are counted. After that, its groups of files no longer depend
 * on one another, and each is one IndexTask. An inversion, which makes the positions of each
 * type, runs best with all the tokens in memory. So only a few inversions run at once, with most
 * of the memory, and the other tasks run beside them. */
#include "index/index.h"

#include "base/memory.h"
#include "index/index_task.h"

enum {
  LEAST_TASK_MEMORY = 16 << 20, /* with less, a further task only forces smaller batches */
  TABLE_BYTES = 16,             /* the most that a task needs for each type */
  INVERSION_SHARES = 4,         /* an inversion gets so many times another task's memory */
  CHUNKS_A_THREAD = 8,          /* with fewer, a thread is better spent on another column */
  THREADS_A_FILE = 8,           /* more would mostly wait to write */
};

void remove_components(Transaction *transaction, const ComponentPaths *paths,
                       ComponentSet components) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (components & COMPONENT_BIT(component) && paths->of[component])
      transaction_remove(transaction, paths->of[component]);
  }
}

/* ---- The kinds of task ---- */

/* Writes one int for each type, if that file is wanted. */
static bool write_table(const IndexTask *task, Component component, const uint32_t *ints,
                        GError **error) {
  Output *output = task->staged.of[component];
  return !output || output_append_ints(output, ints, task->job->lexicon.types, error);
}

static bool write_order(IndexTask *task, GError **error) {
  const IndexJob *job = task->job;
  auto_array uint32_t *sorted =
      sort_lexicon_in(task->scheduler, task->memory, &job->lexicon, error);
  return sorted && write_table(task, COMPONENT_LEXSRT, sorted, error) &&
         (!job->use_order || job->use_order(job, task->transaction, sorted, error));
}

static bool write_frequencies(IndexTask *task, GError **error) {
  return write_table(task, COMPONENT_FREQS, task->frequencies, error);
}

typedef struct TaskKind {
  ComponentSet files;
  bool (*write)(IndexTask *task, GError **error);
  uint32_t passes; /* over the tokens */
  bool inverts;
  /* For compressed files: what to stage if their offsets overflow, and what to call them then. */
  const struct TaskKind *plain;
  const char *content;
} TaskKind;

/* The inversions come first. The lexicons are sorted last, while the disk is busy. */
static const TaskKind TASK_KINDS[] = {
    {COMPONENTS_PLAIN_INDEX, postings_write_plain, 2, true, NULL, NULL},
    {COMPONENTS_GOLOMB, postings_write_golomb, 2, true, &TASK_KINDS[0], "index"},
    {COMPONENT_BIT(COMPONENT_CORPUS), tokens_write_plain, 1, false, NULL, NULL},
    {COMPONENTS_HUFFMAN, tokens_write_huffman, 1, false, &TASK_KINDS[2], "token sequence"},
    {COMPONENT_BIT(COMPONENT_LEXSRT), write_order, 0, false, NULL, NULL},
    {COMPONENT_BIT(COMPONENT_FREQS), write_frequencies, 0, false, NULL, NULL},
};

static bool start_files(IndexTask *task, ComponentSet files, GError **error) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(files & COMPONENT_BIT(component))) continue;
    const char *path = task->job->paths->of[component];
    task->staged.of[component] = transaction_create(task->transaction, path, error);
    if (!task->staged.of[component]) return false;
  }
  return true;
}

/* Finishes the files and hands them to the job, or withdraws them if their offsets overflowed. */
static bool end_files(IndexTask *task, GError **error) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    Output *output = g_steal_pointer(&task->staged.of[component]);
    if (!output) continue;
    if (atomic_load(&task->overflowed)) {
      transaction_discard(task->transaction, output);
      continue;
    }
    if (!output_finish(output, error)) return false;
    if (task->job->staged) task->job->staged->of[component] = output;
  }
  return true;
}

static bool write_files(IndexTask *task, const TaskKind *kind, ComponentSet files, GError **error) {
  return start_files(task, files, error) && kind->write(task, error) && end_files(task, error);
}

/* Readers prefer compressed files, so any older ones must go. Those of the plain files that the
 * job wants anyway are left to their own task. */
static bool stage_plain_instead(IndexTask *task, const TaskKind *kind, GError **error) {
  const IndexJob *job = task->job;
  context_warn(task->scheduler->context,
               "%s: the %s would be too large for CWB's 32-bit offsets, and stays uncompressed\n"
               "The corpus works as it is. To have it compressed, split it into smaller ones.",
               job->name, kind->content);
  remove_components(task->transaction, job->paths, kind->files);
  atomic_store(&task->overflowed, false);
  const ComponentSet lacking = kind->plain->files & ~(job->wanted | job->kept);
  return !lacking || write_files(task, kind->plain, lacking, error);
}

static bool stage(IndexTask *task, const TaskKind *kind, GError **error) {
  return write_files(task, kind, kind->files & task->job->wanted, error) &&
         (!atomic_load(&task->overflowed) || stage_plain_instead(task, kind, error));
}

static bool needs_task(const IndexJob *job, const TaskKind *kind) {
  return (job->wanted & kind->files) || (kind->write == write_order && job->use_order);
}

static bool must_count(const IndexJob *job) {
  const ComponentSet without = COMPONENT_BIT(COMPONENT_CORPUS) | COMPONENT_BIT(COMPONENT_LEXSRT);
  return !job->frequencies && (job->wanted & ~without);
}

/* ---- Running them ---- */

typedef struct {
  const TaskKind *kind;
  size_t job;
} QueuedTask;

typedef struct {
  Scheduler scheduler;
  Transaction *transaction;
  const IndexJob *jobs;
  size_t job_count;
  GPtrArray *counted; /* for each job: its frequencies, if they had to be counted */
  QueuedTask *queue;
  size_t queue_length;
  size_t inversions; /* how many there are; they start the queue */
  size_t inverters;  /* how many of them run at once */
  atomic_size_t next_inversion;
  size_t inversion_memory, task_memory;
} Indexer;

static void queue_tasks(Indexer *indexer) {
  Scheduler *scheduler = &indexer->scheduler;
  for (const TaskKind *kind = TASK_KINDS; kind < TASK_KINDS + G_N_ELEMENTS(TASK_KINDS); kind++) {
    for (size_t i = 0; i < indexer->job_count; i++) {
      if (!needs_task(&indexer->jobs[i], kind)) continue;
      indexer->queue[indexer->queue_length++] = (QueuedTask){kind, i};
      indexer->inversions += kind->inverts;
      scheduler->work += (uint64_t)kind->passes * indexer->jobs[i].tokens.size;
    }
  }
  for (const IndexJob *job = indexer->jobs; job < indexer->jobs + indexer->job_count; job++) {
    if (must_count(job)) scheduler->work += job->tokens.size;
    scheduler->tokens = MAX(scheduler->tokens, job->tokens.size);
  }
}

static bool count_column(void *data, size_t number, size_t worker G_GNUC_UNUSED, GError **error) {
  Indexer *indexer = data;
  const IndexJob *job = &indexer->jobs[number];
  if (!must_count(job)) return true;
  uint32_t *counted = count_tokens_in(&indexer->scheduler, &job->tokens, job->lexicon.types, error);
  indexer->counted->pdata[number] = counted;
  return counted != NULL;
}

/* How many columns to read side by side. Long ones take turns, and have several threads each. */
static size_t columns_at_once(const Scheduler *scheduler) {
  const size_t chunks = scheduler->tokens / chunk_tokens(scheduler->context);
  const size_t threads_each = CLAMP(chunks / CHUNKS_A_THREAD, 1, THREADS_A_FILE);
  const size_t affordable = indexing_memory(scheduler->context) / LEAST_TASK_MEMORY;
  return MAX(MIN(scheduler->context->threads / threads_each, affordable), 1);
}

/* Decides how many tasks run at once, and with how much memory. Under a limit that the user has
 * set, the lexicons and frequencies count towards it, but leave the tasks at least a quarter. */
static void divide_memory(Indexer *indexer) {
  Scheduler *scheduler = &indexer->scheduler;
  size_t memory = indexing_memory(scheduler->context);
  size_t tables = 0;
  for (size_t i = 0; scheduler->context->memory && i < indexer->job_count; i++) {
    const Lexicon *lexicon = &indexer->jobs[i].lexicon;
    memory = memory_left(memory, lexicon->size + 2 * sizeof(uint32_t) * lexicon->types);
    tables = MAX(tables, (size_t)TABLE_BYTES * lexicon->types);
  }
  memory = MAX(memory, indexing_memory(scheduler->context) / 4);
  const size_t affordable = memory / MAX(LEAST_TASK_MEMORY, tables);
  const size_t most = MAX(MIN(scheduler->context->threads, affordable), 1);
  indexer->inverters = MIN(MIN(columns_at_once(scheduler), indexer->inversions), most);
  const size_t scheduled = indexer->inverters + indexer->queue_length - indexer->inversions;
  scheduler->tasks_at_once = CLAMP(scheduled, 1, most);

  /* An inversion gets all that the other tasks can spare. */
  const size_t others = scheduler->tasks_at_once - indexer->inverters;
  indexer->task_memory = memory / (INVERSION_SHARES * indexer->inverters + others);
  indexer->task_memory = MIN(MAX(indexer->task_memory, tables), memory / scheduler->tasks_at_once);
  indexer->inversion_memory = (memory - others * indexer->task_memory) / MAX(indexer->inverters, 1);
}

static bool run_queued(Indexer *indexer, const QueuedTask *queued, GError **error) {
  const IndexJob *job = &indexer->jobs[queued->job];
  IndexTask task = {
      .scheduler = &indexer->scheduler,
      .transaction = indexer->transaction,
      .job = job,
      .frequencies = job->frequencies ? job->frequencies : indexer->counted->pdata[queued->job],
      .memory = queued->kind->inverts ? indexer->inversion_memory : indexer->task_memory};
  if (stage(&task, queued->kind, error)) return true;
  atomic_store(&indexer->next_inversion, indexer->inversions); /* starts no further one */
  return false;
}

/* The first `inverters` numbers each do one inversion after another, which bounds how many hold
 * their tokens at once. Every later number is one of the other tasks. */
static bool run_scheduled(void *data, size_t number, size_t worker G_GNUC_UNUSED, GError **error) {
  Indexer *indexer = data;
  if (number >= indexer->inverters) {
    const QueuedTask *others = indexer->queue + indexer->inversions;
    return run_queued(indexer, &others[number - indexer->inverters], error);
  }
  for (size_t next; (next = atomic_fetch_add(&indexer->next_inversion, 1)) < indexer->inversions;) {
    if (!run_queued(indexer, &indexer->queue[next], error)) return false;
  }
  return true;
}

bool index_columns(CwbcContext *context, Transaction *transaction, const IndexJob *jobs,
                   size_t count, GError **error) {
  g_autofree QueuedTask *queue = g_new0(QueuedTask, count * G_N_ELEMENTS(TASK_KINDS));
  g_autoptr(GPtrArray) counted = g_ptr_array_new_with_free_func(array_free);
  g_ptr_array_set_size(counted, (gint)count);
  Indexer indexer = {
      {context, .activity = "indexing"}, transaction, jobs, count, counted, .queue = queue};
  Scheduler *scheduler = &indexer.scheduler;
  queue_tasks(&indexer);
  scheduler->tasks_at_once = columns_at_once(scheduler);
  if (!scheduler_run(scheduler, count, count_column, &indexer, error)) return false;
  divide_memory(&indexer);
  const size_t scheduled = indexer.inverters + indexer.queue_length - indexer.inversions;
  return scheduler_run(scheduler, scheduled, run_scheduled, &indexer, error);
}

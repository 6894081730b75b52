/* Turns index jobs into tasks, gives each its share of the memory, and runs them.
 *
 * First the tokens of each column are counted. After that, its groups of files no longer depend
 * on one another, and each is one IndexTask. An inversion, which makes the positions of each
 * type, runs best with all the tokens in memory. So only a few inversions run at once, with most
 * of the memory, and the other tasks run beside them. */
#include "index/index.h"

#include "base/memory.h"
#include "index/index_task.h"
#include "index/sort.h"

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
  Output *output = task->staged->of[component];
  return !output || output_append_ints(output, ints, task->job->lexicon.types, error);
}

static bool write_order(const IndexTask *task, GError **error) {
  const IndexJob *job = task->job;
  auto_array uint32_t *sorted =
      sort_lexicon_in(task->scheduler, task->memory, &job->lexicon, error);
  return sorted && write_table(task, COMPONENT_LEXSRT, sorted, error) &&
         (!job->use_order || job->use_order(job, task->transaction, sorted, error));
}

static bool write_frequencies(const IndexTask *task, GError **error) {
  return write_table(task, COMPONENT_FREQS, task->frequencies, error);
}

typedef struct TaskKind {
  ComponentSet files;
  bool (*write)(const IndexTask *task, GError **error);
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

static bool write_files(const IndexTask *task, const TaskKind *kind, GError **error) {
  return index_task_start_files(task, kind->files, error) && kind->write(task, error) &&
         (atomic_load(task->overflowed) || index_task_finish_files(task, kind->files, error));
}

/* Readers prefer compressed files, so any older ones must go. Another task may be writing some of
 * the plain files, so this one leaves those out and keeps a list of its own. */
static bool stage_plain_instead(const IndexTask *task, const TaskKind *kind, GError **error) {
  context_warn(task->scheduler->context,
               "%s: the %s would be too large for CWB's 32-bit offsets, and stays uncompressed\n"
               "The corpus works as it is. To have it compressed, split it into smaller ones.",
               task->job->name, kind->content);
  index_task_discard_files(task, kind->files);
  remove_components(task->transaction, task->job->paths, kind->files);
  atomic_store(task->overflowed, false);
  IndexJob job = *task->job;
  job.wanted = kind->plain->files & ~(job.wanted | job.kept);
  StagedFiles staged = {0};
  IndexTask plain = *task;
  plain.job = &job;
  plain.staged = &staged;
  if (job.wanted && !write_files(&plain, kind->plain, error)) return false;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (staged.of[component]) task->staged->of[component] = staged.of[component];
  }
  return true;
}

static bool stage(const IndexTask *task, const TaskKind *kind, GError **error) {
  return write_files(task, kind, error) &&
         (!atomic_load(task->overflowed) || stage_plain_instead(task, kind, error));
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
  uint32_t *counted;
  StagedFiles staged; /* used if the job has no `staged` of its own */
} IndexedColumn;

typedef struct {
  const TaskKind *kind;
  size_t job;
} QueuedTask;

typedef struct {
  Scheduler scheduler;
  Transaction *transaction;
  const IndexJob *jobs;
  size_t job_count;
  IndexedColumn *columns;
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
  indexer->columns[number].counted = counted;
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
  IndexedColumn *column = &indexer->columns[queued->job];
  atomic_bool overflowed = false;
  const IndexTask task = {
      .scheduler = &indexer->scheduler,
      .transaction = indexer->transaction,
      .job = job,
      .frequencies = job->frequencies ? job->frequencies : column->counted,
      .memory = queued->kind->inverts ? indexer->inversion_memory : indexer->task_memory,
      .staged = job->staged ? job->staged : &column->staged,
      .overflowed = &overflowed};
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

static bool run_queue(Indexer *indexer, GError **error) {
  Scheduler *scheduler = &indexer->scheduler;
  queue_tasks(indexer);
  scheduler->tasks_at_once = columns_at_once(scheduler);
  if (!scheduler_run(scheduler, indexer->job_count, count_column, indexer, error)) return false;
  divide_memory(indexer);
  const size_t scheduled = indexer->inverters + indexer->queue_length - indexer->inversions;
  return scheduler_run(scheduler, scheduled, run_scheduled, indexer, error);
}

bool index_columns(CwbcContext *context, Transaction *transaction, const IndexJob *jobs,
                   size_t count, GError **error) {
  Indexer indexer = {.scheduler = {.context = context, .activity = "indexing"},
                     .transaction = transaction,
                     .jobs = jobs,
                     .job_count = count,
                     .columns = g_new0(IndexedColumn, count),
                     .queue = g_new0(QueuedTask, count * G_N_ELEMENTS(TASK_KINDS))};
  const bool done = run_queue(&indexer, error);
  for (size_t i = 0; i < count; i++) array_free(indexer.columns[i].counted);
  g_free(indexer.columns);
  g_free(indexer.queue);
  return done;
}

#include "index/index.h"

#include "base/memory.h"
#include "index/index_task.h"
#include "index/sort.h"

enum {
  LANE_MEMORY = 16 << 20, /* with less, a further lane would only force smaller batches */
  TABLE_BYTES = 16,       /* the most that a task needs for each type */
  INVERSION_SHARES = 4,   /* of the memory, for one of any other task */
  CHUNKS_A_THREAD = 8,    /* with fewer, a thread is better spent on another column */
  THREADS_A_FILE = 8,     /* more would mostly wait to write */
};

/* ---- The parts of a job ---- */

static bool stage(const Task *task, ComponentSet files, bool (*write)(const Task *, GError **),
                  GError **error) {
  return task_create(task, files, error) && write(task, error) && task_finish(task, files, error);
}

static bool stage_plain_tokens(const Task *task, GError **error) {
  return stage(task, COMPONENT_BIT(COMPONENT_CORPUS), tokens_write_plain, error);
}

static bool stage_plain_index(const Task *task, GError **error) {
  return stage(task, COMPONENTS_PLAIN_INDEX, postings_write_plain, error);
}

typedef struct {
  ComponentSet files, plain;
  const char *content;
  bool (*write)(const Task *task, bool *fits, GError **error);
  bool (*stage_plain)(const Task *task, GError **error);
} Compression;

/* Readers prefer compressed files, so any older ones must go. */
static bool stay_plain(const Task *task, const Compression *form, GError **error) {
  context_warn(task->crew->context,
               "%s: the %s would be too large for CWB's 32-bit offsets, and stays uncompressed\n"
               "The corpus works as it is. To have it compressed, split it into smaller ones.",
               task->job->name, form->content);
  task_discard(task, form->files);
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(form->files & COMPONENT_BIT(component))) continue;
    transaction_remove(task->transaction, task->job->paths->of[component]);
  }
  IndexJob job = *task->job;
  job.wanted = form->plain & ~(job.wanted | job.kept);
  StagedFiles staged = {0};
  const Task plain = {task->crew,        task->transaction, &job,
                      task->frequencies, task->memory,      &staged};
  if (job.wanted && !form->stage_plain(&plain, error)) return false;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (staged.of[component]) task->staged->of[component] = staged.of[component];
  }
  return true;
}

static bool stage_compressed(const Task *task, const Compression *form, GError **error) {
  bool fits = true;
  if (!task_create(task, form->files, error) || !form->write(task, &fits, error)) return false;
  return fits ? task_finish(task, form->files, error) : stay_plain(task, form, error);
}

static bool stage_huffman(const Task *task, GError **error) {
  static const Compression FORM = {COMPONENTS_HUFFMAN, COMPONENT_BIT(COMPONENT_CORPUS),
                                   "token sequence", tokens_write_huffman, stage_plain_tokens};
  return stage_compressed(task, &FORM, error);
}

static bool stage_golomb(const Task *task, GError **error) {
  static const Compression FORM = {COMPONENTS_GOLOMB, COMPONENTS_PLAIN_INDEX, "index",
                                   postings_write_golomb, stage_plain_index};
  return stage_compressed(task, &FORM, error);
}

static bool stage_order(const Task *task, GError **error) {
  const IndexJob *job = task->job;
  auto_array uint32_t *sorted = sort_lexicon_in(task->crew, task->memory, &job->lexicon, error);
  return sorted && task_write_table(task, COMPONENT_LEXSRT, sorted, error) &&
         (!job->use_order || job->use_order(job, task->transaction, sorted, error));
}

static bool stage_frequencies(const Task *task, GError **error) {
  return task_write_table(task, COMPONENT_FREQS, task->frequencies, error);
}

typedef struct {
  ComponentSet files;
  bool (*stage)(const Task *task, GError **error);
  uint32_t passes; /* over the tokens */
  bool inverts;
} Part;

/* The inversions come first. The lexicons are sorted last, while the disk is busy. */
static const Part PARTS[] = {
    {COMPONENTS_PLAIN_INDEX, stage_plain_index, 2, true},
    {COMPONENTS_GOLOMB, stage_golomb, 2, true},
    {COMPONENT_BIT(COMPONENT_CORPUS), stage_plain_tokens, 1, false},
    {COMPONENTS_HUFFMAN, stage_huffman, 1, false},
    {COMPONENT_BIT(COMPONENT_LEXSRT), stage_order, 0, false},
    {COMPONENT_BIT(COMPONENT_FREQS), stage_frequencies, 0, false},
};

static bool has_part(const IndexJob *job, const Part *part) {
  return (job->wanted & part->files) || (part->stage == stage_order && job->use_order);
}

static bool must_count(const IndexJob *job) {
  const ComponentSet without = COMPONENT_BIT(COMPONENT_CORPUS) | COMPONENT_BIT(COMPONENT_LEXSRT);
  return !job->frequencies && (job->wanted & ~without);
}

/* ---- Running them ---- */

typedef struct {
  uint32_t *counted;
  StagedFiles staged; /* unless the job has a place for them */
} Column;

typedef struct {
  const Part *part;
  size_t job;
} Step;

typedef struct {
  Crew crew;
  Transaction *transaction;
  const IndexJob *jobs;
  size_t job_count;
  Column *columns;
  Step *steps;
  size_t step_count;
  size_t inversions; /* the first so many steps */
  size_t inverters;  /* the tasks that share them */
  atomic_size_t next_inversion;
  size_t inversion_memory, task_memory;
} Indexer;

static void list_steps(Indexer *indexer) {
  Crew *crew = &indexer->crew;
  for (const Part *part = PARTS; part < PARTS + G_N_ELEMENTS(PARTS); part++) {
    for (size_t i = 0; i < indexer->job_count; i++) {
      if (!has_part(&indexer->jobs[i], part)) continue;
      indexer->steps[indexer->step_count++] = (Step){part, i};
      indexer->inversions += part->inverts;
      crew->work += (uint64_t)part->passes * indexer->jobs[i].tokens.size;
    }
  }
  for (const IndexJob *job = indexer->jobs; job < indexer->jobs + indexer->job_count; job++) {
    if (must_count(job)) crew->work += job->tokens.size;
    crew->tokens = MAX(crew->tokens, job->tokens.size);
  }
}

static bool count_column(void *data, size_t number, size_t lane G_GNUC_UNUSED, GError **error) {
  Indexer *indexer = data;
  const IndexJob *job = &indexer->jobs[number];
  if (!must_count(job)) return true;
  uint32_t *counted = count_tokens_in(&indexer->crew, &job->tokens, job->lexicon.types, error);
  indexer->columns[number].counted = counted;
  return counted != NULL;
}

/* How many columns to read side by side. Long ones take turns, and have several threads each. */
static size_t columns_at_once(const Crew *crew) {
  const size_t chunks = crew->tokens / chunk_tokens(crew->context);
  const size_t team = CLAMP(chunks / CHUNKS_A_THREAD, 1, THREADS_A_FILE);
  const size_t affordable = crew_memory(crew->context) / LANE_MEMORY;
  return MAX(MIN(crew->context->threads / team, affordable), 1);
}

/* Under a stated limit, the lexicons, their frequencies and tables count towards it, as far as they
 * can. */
static void share_out(Indexer *indexer) {
  Crew *crew = &indexer->crew;
  size_t memory = crew_memory(crew->context);
  size_t tables = 0;
  for (size_t i = 0; crew->context->memory && i < indexer->job_count; i++) {
    const Lexicon *lexicon = &indexer->jobs[i].lexicon;
    memory = memory_left(memory, lexicon->size + 2 * sizeof(uint32_t) * lexicon->types);
    tables = MAX(tables, (size_t)TABLE_BYTES * lexicon->types);
  }
  memory = MAX(memory, crew_memory(crew->context) / 4);
  const size_t affordable = memory / MAX(LANE_MEMORY, tables);
  const size_t most = MAX(MIN(crew->context->threads, affordable), 1);
  indexer->inverters = MIN(MIN(columns_at_once(crew), indexer->inversions), most);
  const size_t tasks = indexer->inverters + indexer->step_count - indexer->inversions;
  crew->lanes = CLAMP(tasks, 1, most);

  /* An inversion gets all that the other tasks can spare. */
  const size_t others = crew->lanes - indexer->inverters;
  indexer->task_memory = memory / (INVERSION_SHARES * indexer->inverters + others);
  indexer->task_memory = MIN(MAX(indexer->task_memory, tables), memory / crew->lanes);
  indexer->inversion_memory = (memory - others * indexer->task_memory) / MAX(indexer->inverters, 1);
}

static bool run_step(Indexer *indexer, const Step *step, GError **error) {
  const IndexJob *job = &indexer->jobs[step->job];
  Column *column = &indexer->columns[step->job];
  const Task task = {
      .crew = &indexer->crew,
      .transaction = indexer->transaction,
      .job = job,
      .frequencies = job->frequencies ? job->frequencies : column->counted,
      .memory = step->part->inverts ? indexer->inversion_memory : indexer->task_memory,
      .staged = job->staged ? job->staged : &column->staged};
  if (step->part->stage(&task, error)) return true;
  atomic_store(&indexer->next_inversion, indexer->inversions); /* starts no further one */
  return false;
}

/* The first tasks do one inversion after another, as each holds all its tokens. */
static bool run_task(void *data, size_t number, size_t lane G_GNUC_UNUSED, GError **error) {
  Indexer *indexer = data;
  if (number >= indexer->inverters) {
    const Step *others = indexer->steps + indexer->inversions;
    return run_step(indexer, &others[number - indexer->inverters], error);
  }
  for (size_t next; (next = atomic_fetch_add(&indexer->next_inversion, 1)) < indexer->inversions;) {
    if (!run_step(indexer, &indexer->steps[next], error)) return false;
  }
  return true;
}

static bool run_steps(Indexer *indexer, GError **error) {
  Crew *crew = &indexer->crew;
  list_steps(indexer);
  crew->lanes = columns_at_once(crew);
  if (!crew_run(crew, indexer->job_count, count_column, indexer, error)) return false;
  share_out(indexer);
  const size_t tasks = indexer->inverters + indexer->step_count - indexer->inversions;
  return crew_run(crew, tasks, run_task, indexer, error);
}

bool index_columns(CwbcContext *context, Transaction *transaction, const IndexJob *jobs,
                   size_t count, GError **error) {
  Indexer indexer = {.crew = {.context = context, .activity = "indexing"},
                     .transaction = transaction,
                     .jobs = jobs,
                     .job_count = count,
                     .columns = g_new0(Column, count),
                     .steps = g_new0(Step, count * G_N_ELEMENTS(PARTS))};
  const bool done = run_steps(&indexer, error);
  for (size_t i = 0; i < count; i++) array_free(indexer.columns[i].counted);
  g_free(indexer.columns);
  g_free(indexer.steps);
  return done;
}

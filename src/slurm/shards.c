/* Chooses the shards. They keep the files in order, so that merging the parts gives the corpus that
 * one build would, and they have about the same size.
 *
 * 1. Find the finished shards of an earlier run whose files are unchanged. They stay as they are,
 *    and the other files form gaps between them. In a first run all files are one gap.
 * 2. Give each gap one task, and each further task to the gap with the most bytes for each task.
 * 3. Divide each gap from the left. A shard aims at the remaining bytes divided by the remaining
 *    tasks, and takes the next file if at least half of it fits.
 *
 * For files of 90, 30, 30, 30, 10 and 80 bytes and three tasks, the first shard aims at 270 / 3 and
 * the second at 180 / 2, which gives [90] [30 30 30] [10 80]. If the second task fails, the next
 * run keeps the outer shards, and has only the three files between them to divide. */
#include "slurm/shards.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
  const ShardFile *files;
  size_t count;
  const char *settings;
} ShardInputs;

/* Consecutive files: a finished shard, or a gap between such. */
typedef struct {
  size_t first, count;
  bool finished;
  uint64_t size;
  size_t tasks;
} FileRun;

/* A shard is named "pA_N_B". A is a hash of its first path and N the number of its files, which
 * tell a later run which files to try. B is a hash of the settings and of each file's path, size
 * and time. */
static char *shard_name_start(const ShardFile *first) {
  g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, first->path, -1);
  return g_strdup_printf("p%.8s_", hash);
}

static char *shard_name(const ShardInputs *inputs, size_t first, size_t count) {
  g_autoptr(GChecksum) all = g_checksum_new(G_CHECKSUM_SHA256);
  g_checksum_update(all, (const guchar *)inputs->settings, -1);
  for (const ShardFile *file = inputs->files + first; file < inputs->files + first + count;
       file++) {
    g_autofree char *line = g_strdup_printf("\n%" PRIu64 " %" PRId64 " %zu %s", file->size,
                                            file->changed, strlen(file->path), file->path);
    g_checksum_update(all, (const guchar *)line, -1);
  }
  g_autofree char *start = shard_name_start(&inputs->files[first]);
  return g_strdup_printf("%s%zu_%.24s", start, count, g_checksum_get_string(all));
}

/* The number of files in a finished shard that starts at `first`, or 0. */
static size_t finished_at(const ShardInputs *inputs, size_t first, const char *const *finished) {
  if (!*finished) return 0;
  g_autofree char *start = shard_name_start(&inputs->files[first]);
  const size_t length = strlen(start);
  for (; *finished; finished++) {
    if (strncmp(*finished, start, length) != 0) continue;
    const size_t count = g_ascii_strtoull(*finished + length, NULL, 10);
    if (count == 0 || count > inputs->count - first) continue;
    g_autofree char *name = shard_name(inputs, first, count);
    if (strcmp(name, *finished) == 0) return count;
  }
  return 0;
}

static GArray *find_runs(const ShardInputs *inputs, const char *const *finished) {
  GArray *runs = g_array_new(FALSE, FALSE, sizeof(FileRun));
  for (size_t at = 0; at < inputs->count;) {
    const size_t done = finished_at(inputs, at, finished);
    if (done || runs->len == 0 || g_array_index(runs, FileRun, runs->len - 1).finished) {
      g_array_append_vals(runs, &(FileRun){.first = at, .finished = done > 0, .tasks = 1}, 1);
    }
    FileRun *run = &g_array_index(runs, FileRun, runs->len - 1);
    run->count += done ? done : 1;
    run->size += done ? 0 : inputs->files[at].size;
    at = run->first + run->count;
  }
  return runs;
}

/* Each further task goes to the gap whose tasks have most to do. */
static void allot_tasks(GArray *runs, size_t tasks) {
  for (size_t allotted = runs->len; allotted < tasks; allotted++) {
    FileRun *busiest = NULL;
    for (size_t i = 0; i < runs->len; i++) {
      FileRun *run = &g_array_index(runs, FileRun, i);
      if (run->finished || run->tasks == run->count) continue;
      if (!busiest || run->size / run->tasks > busiest->size / busiest->tasks) busiest = run;
    }
    if (!busiest) return;
    busiest->tasks++;
  }
}

/* Leaves at least one file for each of the run's remaining tasks. */
static void divide(const ShardInputs *inputs, FileRun run, GArray *shards) {
  for (; run.tasks > 0; run.tasks--) {
    const uint64_t aim = run.size / run.tasks;
    const ShardFile *files = inputs->files + run.first;
    uint64_t size = files[0].size;
    size_t count = run.tasks == 1 ? run.count : 1;
    while (count < run.count - (run.tasks - 1) && size + files[count].size / 2 <= aim) {
      size += files[count++].size;
    }
    const Shard shard = {run.first, count, shard_name(inputs, run.first, count), run.finished};
    g_array_append_vals(shards, &shard, 1);
    run.first += count;
    run.count -= count;
    run.size -= size;
  }
}

static void shard_clear(void *shard) { g_free(((Shard *)shard)->name); }

GArray *shards_plan(const ShardFile *files, size_t count, const char *settings,
                    const char *const *finished, size_t tasks) {
  const ShardInputs inputs = {files, count, settings};
  g_autoptr(GArray) runs = find_runs(&inputs, finished);
  allot_tasks(runs, tasks);
  GArray *shards = g_array_new(FALSE, FALSE, sizeof(Shard));
  g_array_set_clear_func(shards, shard_clear);
  for (size_t i = 0; i < runs->len; i++) divide(&inputs, g_array_index(runs, FileRun, i), shards);
  return shards;
}

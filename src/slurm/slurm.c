/* Builds on a cluster: a job array makes a part of each shard, and one further job merges them.
 * The work folder holds:
 *
 *   tasks.sh, task-N.sh, task-N.log    the job array; N counts the shards from 1
 *   merge.sh, merge.log                the job that follows it
 *   parts/SHARD_01, parts/registry     the parts, as corpora
 *   parts/SHARD.messages               what a task has printed on standard error
 *   parts/SHARD.done                   the same, renamed once the part is complete */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "build/build.h"
#include "io/paths.h"
#include "io/stream.h"
#include "slurm/shards.h"
#include "text/escape.h"
#include "write/location.h"

#define SLURM_MESSAGES ".messages"
#define SLURM_DONE ".done"

/* Start with the first three members set. */
typedef struct {
  CwbcContext *context;
  const CwbcBuildOptions *options;
  const CwbcSlurmOptions *slurm;

  CorpusLocation location;
  char *work;     /* absolute */
  char *flags;    /* those of build that decide how the text is read, quoted */
  GArray *files;  /* of ShardFile */
  GArray *shards; /* of Shard */
} SlurmPlan;

static void slurm_plan_clear(SlurmPlan *plan) {
  if (plan->shards) g_array_unref(plan->shards);
  if (plan->files) g_array_unref(plan->files);
  g_free(plan->flags);
  g_free(plan->work);
  location_clear(&plan->location);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SlurmPlan, slurm_plan_clear)

static char *slurm_path(const SlurmPlan *plan, const char *name) {
  return g_build_filename(plan->work, name, NULL);
}

static const Shard *slurm_shard(const SlurmPlan *plan, size_t index) {
  return &g_array_index(plan->shards, Shard, index);
}

/* ---- The plan: paths, input files and their shards ---- */

enum {
  MOST_TASKS = 1000, /* what Slurm allows in an array unless it is configured otherwise */
  USUAL_TASKS = 16,
  TASK_BYTES = 1 << 30,
};

static char *reading_flags(const CwbcBuildOptions *options) {
  GString *flags = g_string_new(NULL);
  shell_append_option(flags, "--columns", options->columns);
  shell_append_option(flags, "--ignore", options->ignore);
  shell_append_option(flags, "--from", options->encoding);
  shell_append_option(flags, "--separator", options->separator);
  if (options->header == CWBC_HEADER_PRESENT) shell_append(flags, "--header");
  if (options->header == CWBC_HEADER_ABSENT) shell_append(flags, "--no-header");
  return g_string_free(flags, FALSE);
}

static bool choose_paths(SlurmPlan *plan, const char *first_input, GError **error) {
  const CwbcOutput *output = &plan->options->output;
  g_autofree char *name = location_name(output, first_input);
  g_auto(CorpusLocation) first = {0};
  if (!location_init(&plan->location, output, name, 0, error) ||
      !location_init(&first, output, name, output->split_at ? 1 : 0, error)) {
    return false;
  }
  g_autofree char *given = plan->slurm->work ? absolute_path(plan->slurm->work) : NULL;
  g_autofree char *stem =
      given ? g_build_filename(given, plan->location.name, NULL) : g_strdup(plan->location.folder);
  plan->work = g_strconcat(stem, SLURM_SUFFIX, NULL);
  return output->force || location_check_free(&first, error);
}

static void shard_file_clear(void *file) { g_free(((ShardFile *)file)->path); }

/* Empty files are left out, as a shard of nothing else would be refused. */
static bool add_file(SlurmPlan *plan, const char *name, uint64_t *size, GError **error) {
  struct stat status;
  const bool is_stdin = strcmp(name, "-") == 0;
  if (!is_stdin && stat(name, &status) != 0) return fail_system(error, errno, "read", name);
  if (is_stdin || !S_ISREG(status.st_mode)) {
    return fail(error, CWBC_ERROR_USAGE,
                "%s: the nodes of a cluster cannot read this\nSave the text as files on the shared "
                "file system.",
                is_stdin ? "standard input" : name);
  }
  if (status.st_size == 0) return true;
  const ShardFile file = {absolute_path(name), (uint64_t)status.st_size,
                          status.st_mtim.tv_sec * INT64_C(1000000000) + status.st_mtim.tv_nsec};
  g_array_append_vals(plan->files, &file, 1);
  *size += file.size;
  return true;
}

static GStrv finished_shards(const SlurmPlan *plan) {
  g_autofree char *folder = slurm_path(plan, SLURM_PARTS);
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  GPtrArray *names = g_ptr_array_new();
  for (const char *file; listing && (file = g_dir_read_name(listing));) {
    if (!g_str_has_suffix(file, SLURM_DONE)) continue;
    g_ptr_array_add(names, g_strndup(file, strlen(file) - strlen(SLURM_DONE)));
  }
  g_ptr_array_add(names, NULL);
  return (GStrv)g_ptr_array_free(names, FALSE);
}

static bool make_shards(SlurmPlan *plan, const char *const *inputs, GError **error) {
  g_autoptr(GPtrArray) names = build_list_inputs(plan->context, inputs, error);
  if (!names) return false;
  uint64_t size = 0;
  for (size_t i = 0; i < names->len; i++) {
    if (!add_file(plan, names->pdata[i], &size, error)) return false;
  }
  if (size == 0) {
    return fail(error, CWBC_ERROR_INPUT, "%s: the input is empty\nName files with tokens.",
                inputs[0]);
  }
  const size_t tasks =
      plan->slurm->tasks ? plan->slurm->tasks : CLAMP(size / TASK_BYTES, USUAL_TASKS, MOST_TASKS);
  g_autofree char *settings = g_strconcat(cwbc_version(), " ", plan->flags, NULL);
  g_auto(GStrv) finished = finished_shards(plan);
  plan->shards = shards_plan(&g_array_index(plan->files, ShardFile, 0), plan->files->len, settings,
                             (const char *const *)finished, tasks);
  return true;
}

/* Looks at the inputs and at the parts of earlier runs, and writes nothing. */
static bool slurm_plan_make(SlurmPlan *plan, const char *const *inputs, GError **error) {
  if (!inputs[0])
    return fail(error, CWBC_ERROR_USAGE, "there is no input\nName a file or a folder.");
  if (plan->options->append) {
    return fail(error, CWBC_ERROR_USAGE,
                "--append does not run on a cluster\nBuild the new text there under another name, "
                "and join the two with 'cwbc merge'.");
  }
  plan->flags = reading_flags(plan->options);
  plan->files = g_array_new(FALSE, FALSE, sizeof(ShardFile));
  g_array_set_clear_func(plan->files, shard_file_clear);
  return choose_paths(plan, inputs[0], error) && make_shards(plan, inputs, error);
}

/* ---- The scripts ---- */

static GString *start_script(const SlurmPlan *plan) {
  GString *script = g_string_new("#!/bin/sh\ncd");
  shell_append(script, plan->work);
  g_string_append(script, " || exit\n");
  return script;
}

static void start_command(GString *script, const SlurmPlan *plan, const char *command) {
  shell_append(script, plan->slurm->program ? plan->slurm->program : "cwbc");
  shell_append(script, command);
  g_string_append(script, " ${SLURM_CPUS_PER_TASK:+-j \"$SLURM_CPUS_PER_TASK\"}");
  const size_t megabytes = plan->context->memory >> 20;
  if (megabytes) g_string_append_printf(script, " -M %zu", megabytes);
}

/* One file may hold more tokens than a corpus can, so each task is ready to split. */
static GString *task_script(const SlurmPlan *plan, const Shard *shard) {
  GString *script = start_script(plan);
  g_string_append_printf(script, "part=%s\nmessages=" SLURM_PARTS "/$part" SLURM_MESSAGES "\n",
                         shard->name);
  start_command(script, plan, "build");
  g_string_append_printf(script,
                         " --name $part -d " SLURM_PARTS " -r " SLURM_PARTS
                         "/registry \\\n"
                         "  --force --prefixes none --split-at %d %s%s--",
                         INT32_MAX, plan->flags, *plan->flags ? " " : "");
  for (size_t i = shard->first; i < shard->first + shard->count; i++) {
    g_string_append(script, " \\\n  ");
    shell_append(script, g_array_index(plan->files, ShardFile, i).path);
  }
  g_string_append(script,
                  " 2>$messages\n"
                  "status=$?\n"
                  "cat $messages >&2\n"
                  "[ $status = 0 ] && mv $messages " SLURM_PARTS "/$part" SLURM_DONE "\n");
  return script;
}

static void add_output(GString *script, const SlurmPlan *plan) {
  const CwbcOutput *output = &plan->options->output;
  /* A split keeps its parts in the folder above that of an unsplit corpus, unless -d is given. */
  g_autofree char *above = g_path_get_dirname(plan->location.folder);
  shell_append_option(script, "--name", plan->location.name);
  g_string_append(script, " \\\n  ");
  shell_append_option(script, "-d",
                      output->split_at && !output->folder ? above : plan->location.folder);
  shell_append_option(script, "-r", plan->location.registry);
  shell_append_option(script, "--title", output->title);
  shell_append_option(script, "--language", output->language);
  shell_append_option(script, "--prefixes", output->prefixes);
  if (output->no_compress) shell_append(script, "--no-compress");
  if (output->force) shell_append(script, "--force");
  if (output->split_at) g_string_append_printf(script, " --split-at %u", output->split_at);
  if (!output->split_at) shell_append(script, "--split-if-needed");
}

/* The merge job starts even if tasks have failed, so that it can report them and is not left
 * pending. */
static GString *merge_script(const SlurmPlan *plan) {
  GString *script = start_script(plan);
  g_string_append(script, "parts='");
  for (size_t i = 0; i < plan->shards->len; i++) {
    g_string_append_printf(script, "\n  %s", slurm_shard(plan, i)->name);
  }
  g_string_append(
      script,
      "'\n"
      "task=0 whole=true\n"
      "set --\n"
      "for part in $parts; do\n"
      "  task=$((task + 1))\n"
      "  set -- \"$@\" " SLURM_PARTS
      "/registry/\"$part\"_[0-9]*\n"
      "  [ -f " SLURM_PARTS "/\"$part\"" SLURM_DONE
      " ] && continue\n"
      "  printf 'Task %s failed; its log is %s\\n' $task \"$PWD/task-$task.log\" >&2\n"
      "  whole=false\n"
      "done\n"
      "if ! $whole; then\n"
      "  echo 'Nothing is published. The same command redoes only what is missing.' >&2\n"
      "  exit 1\n"
      "fi\n"
      "for part in $parts; do cat " SLURM_PARTS "/\"$part\"" SLURM_DONE " >&2; done\n");
  start_command(script, plan, "merge");
  add_output(script, plan);
  g_string_append(script, " \"$@\" &&\n  rm -rf " SLURM_PARTS "\n");
  return script;
}

/* ---- Commands for Slurm ---- */

/* The unfinished tasks as sbatch takes them, such as "1-3,7"; empty if there are none. */
static char *missing_tasks(const SlurmPlan *plan) {
  GString *list = g_string_new(NULL);
  for (size_t i = 0; i < plan->shards->len; i++) {
    if (slurm_shard(plan, i)->finished) continue;
    const size_t first = i;
    while (i + 1 < plan->shards->len && !slurm_shard(plan, i + 1)->finished) i++;
    g_string_append_printf(list, "%s%zu", list->len ? "," : "", first + 1);
    if (i > first) g_string_append_printf(list, "-%zu", i + 1);
  }
  return g_string_free(list, FALSE);
}

static void add_words(GString *command, const char *const *words) {
  for (; words && *words; words++) shell_append(command, *words);
}

/* The user's options come before those that the build relies on, so that ours prevail. `detail` is
 * the list of tasks for the array, and the array's job id, or NULL, for the merge. */
static char *sbatch_command(const SlurmPlan *plan, bool is_merge, const char *detail) {
  GString *command = g_string_new("sbatch --parsable");
  g_string_append_printf(command, " --job-name=cwbc-%s%s", plan->location.name,
                         is_merge ? "-merge" : "");
  add_words(command, plan->slurm->sbatch);
  if (is_merge) add_words(command, plan->slurm->merge_sbatch);
  g_autofree char *folder = g_strconcat("--chdir=", plan->work, NULL);
  g_autofree char *script = slurm_path(plan, is_merge ? "merge.sh" : "tasks.sh");
  shell_append(command, folder);
  g_string_append(command, is_merge ? " --output=merge.log" : " --output=task-%a.log");
  if (detail) {
    g_string_append_printf(command, is_merge ? " --dependency=afterany:%s" : " --array=%s", detail);
  }
  if (is_merge && plan->slurm->wait) g_string_append(command, " --wait");
  shell_append(command, script);
  return g_string_free(command, FALSE);
}

/* Writes a script to the work folder, or else adds it to `shown`. Takes over `text`. */
static bool put_script(const SlurmPlan *plan, const char *name, GString *text, GString *shown,
                       GError **error) {
  g_autoptr(GString) script = text;
  g_autofree char *path = slurm_path(plan, name);
  if (!shown) return file_replace(path, script->str, script->len, error);
  g_string_append_printf(shown, "==> %s <==\n%s\n", path, script->str);
  return true;
}

static bool put_scripts(const SlurmPlan *plan, GString *shown, GError **error) {
  GString *array = start_script(plan);
  g_string_append(array, "exec sh \"task-$SLURM_ARRAY_TASK_ID.sh\"\n");
  if (!put_script(plan, "tasks.sh", array, shown, error)) return false;
  for (size_t i = 0; i < plan->shards->len; i++) {
    if (slurm_shard(plan, i)->finished) continue;
    g_autofree char *name = g_strdup_printf("task-%zu.sh", i + 1);
    if (!put_script(plan, name, task_script(plan, slurm_shard(plan, i)), shown, error)) {
      return false;
    }
  }
  return put_script(plan, "merge.sh", merge_script(plan), shown, error);
}

static bool show(const SlurmPlan *plan, GString *shown, GError **error) {
  if (!put_scripts(plan, shown, error)) return false;
  g_autofree char *tasks = missing_tasks(plan);
  g_autofree char *array = sbatch_command(plan, false, tasks);
  g_autofree char *merge = sbatch_command(plan, true, *tasks ? "${array%%;*}" : NULL);
  g_string_append(shown, "==> commands <==\n");
  if (*tasks) g_string_append_printf(shown, "array=$(%s)\n", array);
  g_string_append_printf(shown, "%s\n", merge);
  return true;
}

/* ---- Running them ---- */

/* Whether the command ends well. `output` receives what it prints, even if not. */
static bool run(const SlurmPlan *plan, const char *command, GString *output) {
  g_autofree char *name = g_strconcat("|exec ", command, NULL);
  RawStream *input = raw_stream_open(plan->context, name, true, NULL);
  if (!input) return false;
  Stream *stream = &input->stream;
  bool sound = true;
  while (sound && !stream->ended) sound = stream_fetch(stream, 4096, NULL);
  g_string_append_len(output, stream_ahead(stream), (gssize)stream_count(stream));
  stream_free(stream);
  return sound;
}

static bool has_program(const char *name) {
  g_autofree char *path = g_find_program_in_path(name);
  return path != NULL;
}

/* A second run would rewrite the scripts under the first. Our jobs are known by their folder. */
static bool check_idle(const SlurmPlan *plan, GError **error) {
  if (!g_file_test(plan->work, G_FILE_TEST_EXISTS) || !has_program("squeue")) return true;
  g_autoptr(GString) queue = g_string_new(NULL);
  if (!run(plan, "squeue --noheader --states=PENDING,RUNNING,SUSPENDED --format='%F %Z'", queue)) {
    return context_continue(plan->context, error); /* if Slurm is down, sbatch will say so */
  }
  g_autofree char *ending = g_strconcat(" ", plan->work, "\n", NULL);
  const char *found = strstr(queue->str, ending);
  if (!found) return true;
  const char *job = found;
  while (job > queue->str && job[-1] != '\n') job--;
  return fail(error, CWBC_ERROR_BUSY,
              "%s: job %.*s of an earlier run is still in the queue\nWait for it, or end it and "
              "the job that follows it with scancel.",
              plan->work, (int)(found - job), job);
}

static bool prepare(const SlurmPlan *plan, GError **error) {
  if (!has_program("sbatch")) {
    return fail(error, CWBC_ERROR_NOT_FOUND,
                "sbatch: there is no such command\nRun this on a login node of the cluster, or "
                "leave out --slurm.");
  }
  g_autofree char *registry = slurm_path(plan, SLURM_PARTS "/registry");
  g_autofree char *log = slurm_path(plan, "merge.log");
  g_autoptr(GPtrArray) created = g_ptr_array_new_with_free_func(g_free);
  return check_idle(plan, error) && folders_create(registry, created, error) &&
         (unlink(log) == 0 || errno == ENOENT || fail_system(error, errno, "remove", log)) &&
         put_scripts(plan, NULL, error);
}

/* Returns the job's id. With --wait, `ended_well` tells how the job went. */
static char *submit(const SlurmPlan *plan, bool is_merge, const char *detail, bool *ended_well,
                    GError **error) {
  g_autofree char *command = sbatch_command(plan, is_merge, detail);
  g_autoptr(GString) answer = g_string_new(NULL);
  *ended_well = run(plan, command, answer);
  const size_t digits = strspn(answer->str, G_CSET_DIGITS); /* a cluster's name may follow */
  if (digits > 0) return g_strndup(answer->str, digits);
  if (!context_continue(plan->context, error)) return NULL;
  error_set(error, CWBC_ERROR_SYSTEM, "Slurm did not accept the job: %s\n%s", command,
            is_merge && detail ? "Mend the options. The tasks run on, and will not be repeated."
                               : "Mend the options given with --sbatch.");
  return NULL;
}

/* The text of a file in the work folder, without its last line end; empty if there is none. */
static char *read_note(const SlurmPlan *plan, const char *name) {
  g_autofree char *path = slurm_path(plan, name);
  char *text = NULL;
  return g_file_get_contents(path, &text, NULL, NULL) ? g_strchomp(text) : g_strdup("");
}

/* The same without the last line of a failed command, which only says that it failed. */
static char *read_cause(const SlurmPlan *plan, const char *name) {
  char *text = read_note(plan, name);
  char *last = strrchr(text, '\n');
  if (last && g_str_has_suffix(last, ": failed")) *last = '\0';
  return text;
}

static bool report_failure(const SlurmPlan *plan, const char *merge_job, GError **error) {
  g_autoptr(GString) tasks = g_string_new(NULL);
  for (size_t i = 0; i < plan->shards->len; i++) {
    g_autofree char *part = g_build_filename(SLURM_PARTS, slurm_shard(plan, i)->name, NULL);
    g_autofree char *done = g_strconcat(plan->work, "/", part, SLURM_DONE, NULL);
    if (g_file_test(done, G_FILE_TEST_EXISTS)) continue;
    g_autofree char *name = g_strconcat(part, SLURM_MESSAGES, NULL);
    g_autofree char *cause = tasks->len == 0 ? read_cause(plan, name) : g_strdup("");
    g_string_append_printf(tasks, "task %zu failed; its log is %s/task-%zu.log\n%s%s", i + 1,
                           plan->work, i + 1, cause, *cause ? "\n" : "");
  }
  if (tasks->len > 0) {
    return fail(error, CWBC_ERROR_INPUT,
                "%sNothing is published. The same command redoes only what is missing.",
                tasks->str);
  }
  g_autofree char *log = read_cause(plan, "merge.log");
  return fail(error, CWBC_ERROR_INPUT,
              "the merge, job %s, failed; its log is %s/merge.log\n%s%sThe parts are kept, so the "
              "same command only merges.",
              merge_job, plan->work, log, *log ? "\n" : "");
}

static bool submit_all(const SlurmPlan *plan, GString *summary, GError **error) {
  g_autofree char *tasks = missing_tasks(plan);
  bool ended_well = false;
  g_autofree char *array = *tasks ? submit(plan, false, tasks, &ended_well, error) : NULL;
  if (*tasks && !array) return false;
  g_autofree char *merge = submit(plan, true, array, &ended_well, error);
  if (!merge) return false;
  g_string_append_printf(summary, "Files: %u; parts: %u. ", plan->files->len, plan->shards->len);
  if (array) g_string_append_printf(summary, "Job %s builds %s; ", array, tasks);
  g_string_append_printf(summary, "%s %s merges.\nScripts and logs: %s\n", array ? "job" : "Job",
                         merge, plan->work);
  if (!plan->slurm->wait) {
    g_string_append(summary, "The outcome will be in merge.log there.\n");
    return true;
  }
  if (!ended_well && !context_continue(plan->context, NULL)) {
    return fail(error, CWBC_ERROR_CANCELLED,
                "no longer waiting, but the jobs go on\nTo end them: scancel %s %s", merge,
                array ? array : "");
  }
  if (!ended_well) return report_failure(plan, merge, error);
  g_autofree char *log = read_note(plan, "merge.log");
  if (*log) g_string_append_printf(summary, "%s\n", log);
  return true;
}

char *cwbc_build_on_slurm(CwbcContext *context, const char *const *inputs,
                          const CwbcBuildOptions *options, const CwbcSlurmOptions *slurm,
                          GError **error) {
  g_auto(SlurmPlan) plan = {.context = context, .options = options, .slurm = slurm};
  g_autoptr(GString) summary = g_string_new(NULL);
  const bool done = slurm_plan_make(&plan, inputs, error) &&
                    (options->dry_run ? show(&plan, summary, error)
                                      : prepare(&plan, error) && submit_all(&plan, summary, error));
  return done ? g_string_free(g_steal_pointer(&summary), FALSE) : NULL;
}

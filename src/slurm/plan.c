/* Plans a build on a cluster: its paths, its input files and their shards. */
#include "slurm/plan.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/shell.h"
#include "build/build.h"
#include "io/paths.h"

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
  plan->work = g_strconcat(stem, ".slurm", NULL);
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

bool slurm_plan_make(SlurmPlan *plan, const char *const *inputs, GError **error) {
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

void slurm_plan_clear(SlurmPlan *plan) {
  if (plan->shards) g_array_unref(plan->shards);
  if (plan->files) g_array_unref(plan->files);
  g_free(plan->flags);
  g_free(plan->work);
  location_clear(&plan->location);
}

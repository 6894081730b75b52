#include "slurm/scripts.h"

#include "base/shell.h"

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

char *slurm_array_script(const SlurmPlan *plan) {
  GString *script = start_script(plan);
  g_string_append(script, "exec sh \"task-$SLURM_ARRAY_TASK_ID.sh\"\n");
  return g_string_free(script, FALSE);
}

/* One file may hold more tokens than a corpus can, so each task is ready to split. */
char *slurm_task_script(const SlurmPlan *plan, const Shard *shard) {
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
  return g_string_free(script, FALSE);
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

/* The job starts however the tasks end, so that a failure leaves a report and no job pending. */
char *slurm_merge_script(const SlurmPlan *plan) {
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
  return g_string_free(script, FALSE);
}

#include "slurm_options.h"

void slurm_flags_clear(SlurmFlags *flags) {
  g_strfreev(flags->sbatch);
  g_strfreev(flags->merge_sbatch);
}

/* `text` is divided at blanks, with the shell's quotes but none of its expansions. */
static void add_words(Cli *cli, GStrv *list, const char *text) {
  g_auto(GStrv) words = NULL;
  if (!*text) return;
  if (!g_shell_parse_argv(text, NULL, &words, NULL)) {
    cli_usage_error(cli, "the options for sbatch are blank or have an open quote: %s", text);
  }
  size_t count = *list ? g_strv_length(*list) : 0;
  *list = g_renew(char *, *list, count + g_strv_length(words) + 1);
  for (char **word = words; *word; word++) (*list)[count++] = g_strdup(*word);
  (*list)[count] = NULL;
}

bool slurm_option(Cli *cli, int key, const char *argument, SlurmFlags *flags) {
  if (key < SLURM_ON || key >= SLURM_KEYS_END) return false;
  flags->given = true;
  if (key == SLURM_ON) flags->on = true;
  if (key == SLURM_TASKS) {
    flags->options.tasks = (uint32_t)cli_number(cli, "--tasks", argument, 1, 10000);
  }
  if (key == SLURM_SBATCH) add_words(cli, &flags->sbatch, argument);
  if (key == SLURM_MERGE_SBATCH) add_words(cli, &flags->merge_sbatch, argument);
  if (key == SLURM_WORK) flags->options.work = argument;
  if (key == SLURM_WAIT) flags->options.wait = true;
  return true;
}

char *slurm_build(Cli *cli, const char *const *inputs, const CwbcBuildOptions *options,
                  const SlurmFlags *flags, GError **error) {
  if (!flags->on) {
    cli_usage_error(cli, "--tasks, --sbatch, --merge-sbatch, --work and --wait need --slurm");
  }
  g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
  CwbcSlurmOptions slurm = flags->options;
  slurm.program = program;
  slurm.sbatch = (const char *const *)flags->sbatch;
  slurm.merge_sbatch = (const char *const *)flags->merge_sbatch;
  return cwbc_build_on_slurm(cli->context, inputs, options, &slurm, error);
}

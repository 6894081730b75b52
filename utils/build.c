/* cwbc build: makes a corpus of text, on this machine or on a Slurm cluster. */
#include <stdio.h>
#include <stdlib.h>

#include "commands.h"
#include "output_options.h"

enum {
  SLURM_ON = OUTPUT_KEYS_END,
  SLURM_TASKS,
  SLURM_SBATCH,
  SLURM_MERGE_SBATCH,
  SLURM_WORK,
  SLURM_WAIT,
  COLUMNS,
  IGNORE,
  FROM,
  SEPARATOR,
  HEADER,
  NO_HEADER,
  APPEND,
  DRY_RUN,
};

static const Option OPTIONS[] = {
    {COLUMNS, "columns", "LIST", "the columns, as word,pos,feats/; '/' marks sets, '-' skips one"},
    {IGNORE, "ignore", "LIST", "tags to leave out"},
    {FROM, "from", "ENCODING",
     "convert from this encoding (default: UTF-8, or UTF-16 with a mark)"},
    {SEPARATOR, "separator", "NAME", "tab, space, comma, semicolon or a character"},
    {HEADER, "header", NULL, "the first row names the columns"},
    {NO_HEADER, "no-header", NULL, "the first row is a token"},
    OUTPUT_OPTIONS,
    {APPEND, "append", NULL, "add the text to the corpus that --name names"},
    {DRY_RUN, "dry-run", NULL, "report what is found, and write nothing"},
    {SLURM_ON, "slurm", NULL, "build on a Slurm cluster; --dry-run prints the scripts"},
    {SLURM_TASKS, "tasks", "N", "with --slurm: share the files among N tasks"},
    {SLURM_SBATCH, "sbatch", "OPTIONS", "with --slurm: pass these on to sbatch"},
    {SLURM_MERGE_SBATCH, "merge-sbatch", "OPTIONS", "with --slurm: and these, for the merge alone"},
    {SLURM_WORK, "work", "DIR", "with --slurm: keep parts and logs in DIR/NAME.slurm"},
    {SLURM_WAIT, "wait", NULL, "with --slurm: return when the corpus is there"},
    {0},
};

/* ---- Slurm ---- */

typedef struct {
  bool given; /* any of the flags */
  bool on;
  GStrv sbatch, merge_sbatch;
  CwbcSlurmOptions options;
} SlurmFlags;

static void slurm_flags_clear(SlurmFlags *flags) {
  g_strfreev(flags->sbatch);
  g_strfreev(flags->merge_sbatch);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SlurmFlags, slurm_flags_clear)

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

/* Applies the option `key`; false if it is not one for Slurm. */
static bool slurm_option(Cli *cli, int key, const char *argument, SlurmFlags *flags) {
  if (key < SLURM_ON || key > SLURM_WAIT) return false;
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

/* cwbc_build_on_slurm(), with this very program on the nodes. */
static char *slurm_build(Cli *cli, const char *const *inputs, const CwbcBuildOptions *options,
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

/* ---- The command ---- */

/* --ignore may be given several times. */
static void read_option(int key, const char *argument, CwbcBuildOptions *options, GString *ignore) {
  if (key == COLUMNS) options->columns = argument;
  if (key == IGNORE) g_string_append_printf(ignore, "%s%s", ignore->len ? "," : "", argument);
  if (key == FROM) options->encoding = argument;
  if (key == SEPARATOR) options->separator = argument;
  if (key == HEADER) options->header = CWBC_HEADER_PRESENT;
  if (key == NO_HEADER) options->header = CWBC_HEADER_ABSENT;
  options->append |= key == APPEND;
  options->dry_run |= key == DRY_RUN;
}

/* Tells users who type a flag of cwb-encode what build has in its place. */
static const char *instead_of_letter(int letter) {
  if (strchr("PpNn", letter)) return "name the columns with --columns";
  if (strchr("SVLxsB9", letter)) return "build finds tags and sentences by itself";
  if (strchr("ftF", letter)) return "name files and folders without a flag";
  if (letter == 'c') return "the corpus is UTF-8, and --from names the text's encoding";
  if (letter == 'R') return "name the registry's folder with -r, and the corpus with --name";
  return letter == '0' ? "leave tags out with --ignore" : NULL;
}

static int run(Cli *cli) {
  CwbcBuildOptions options = {0};
  g_auto(SlurmFlags) slurm = {0};
  g_autoptr(GPtrArray) inputs = g_ptr_array_new();
  g_autoptr(GString) ignore = g_string_new(NULL);
  const char *argument = NULL;
  for (int key; (key = cli_next(cli, &argument)) != CLI_END;) {
    if (key == CLI_OPERAND) g_ptr_array_add(inputs, (void *)argument);
    if (!output_option(cli, key, argument, &options.output) &&
        !slurm_option(cli, key, argument, &slurm)) {
      read_option(key, argument, &options, ignore);
    }
  }
  if (inputs->len == 0) cli_usage_error(cli, "name a file, a folder, or '-' for standard input");
  g_ptr_array_add(inputs, NULL);
  options.ignore = ignore->len ? ignore->str : NULL;

  g_autoptr(GError) error = NULL;
  cli_cancel_on_signals(cli);
  const char *const *files = (const char *const *)inputs->pdata;
  g_autofree char *summary = slurm.given ? slurm_build(cli, files, &options, &slurm, &error)
                                         : cwbc_build(cli->context, files, &options, &error);
  return summary && cli_write(summary, strlen(summary), NULL, &error) ? EXIT_SUCCESS
                                                                      : cli_fail(cli, error);
}

const Command build_command = {
    .name = "build",
    .summary = "find the structure of a text; encode, index and compress it",
    .usage = "[OPTION]... FILE...",
    .details =
        "Reads vertical text, CoNLL-U or CSV, compressed or not, from files, folders or '-'.\n"
        "Example: cwbc build --columns word,pos,lemma novels.vrt.gz",
    .options = OPTIONS,
    .instead_of_letter = instead_of_letter,
    .run = run,
};

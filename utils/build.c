/* cwbc build. */
#include <stdio.h>
#include <stdlib.h>

#include "commands.h"
#include "slurm_options.h"

enum {
  COLUMNS = SLURM_KEYS_END,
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
    SLURM_OPTIONS,
    {0},
};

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

/* For those who know cwb-encode. */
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

/* cwb-s-encode, also cwbc s-encode: stores a structure from a table of positions. */
#include <stdio.h>
#include <stdlib.h>

#include "commands.h"

static const Option OPTIONS[] = {
    {'S', "structure", "ATTRIBUTE", "write this structure"},
    {'V', "valued", "ATTRIBUTE", "write this structure, with values"},
    {'d', "data", "DIR", "write the files there (default: the working folder)"},
    {'f', "file", "FILE", "read this file or '| COMMAND' (default: standard input)"},
    {'c', "charset", "CHARSET", "the charset of the values (default: ascii)"},
    {'C', "corpus", "CORPUS", "the corpus for -a; its charset overrules -c"},
    {'r', "registry", "DIR", "look for the corpus in this registry"},
    {'M', "sort", NULL, "sort the regions, and resolve overlaps"},
    {'a', "add", NULL, "add to the regions that the corpus has; implies -M"},
    {'m', "sets", NULL, "the values are feature sets, as |a|b| or with blanks"},
    {'s', "strict-sets", NULL, "read all sets in the syntax of the first"},
    {'B', "blanks", NULL, "warn of blanks around values; like CWB, this strips none"},
    {'q', "quiet", NULL, "do not print the steps of -M and -a"},
    {'D', "debug", NULL, "list the regions on standard error"},
    {0},
};

static bool trace(const char *bytes, size_t size, G_GNUC_UNUSED void *data,
                  G_GNUC_UNUSED GError **error) {
  (void)fwrite(bytes, 1, size, stderr);
  return true;
}

static void apply(Cli *cli, int key, const char *argument, CwbcRegionOptions *options) {
  if (key == CLI_OPERAND) {
    cli_usage_error(cli, "'%s' belongs to no option; name the table with -f", argument);
  }
  if (key == 'S' || key == 'V') {
    if (options->name) cli_usage_error(cli, "one run writes one structure: give -S or -V once");
    options->name = argument;
    options->valued = key == 'V';
  }
  if (key == 'd') options->folder = argument;
  if (key == 'f') options->input = argument;
  if (key == 'c') options->charset = argument;
  if (key == 'C') options->corpus = argument;
  if (key == 'r') options->registry = argument;
  if (key == 'M') options->sort = true;
  if (key == 'a') options->add = true;
  if (key == 'm') options->sets = true;
  if (key == 's') options->strict_sets = true;
  if (key == 'B') options->warn_of_blanks = true;
  if (key == 'q') options->report = NULL;
  if (key == 'D') options->trace = trace;
}

static int run(Cli *cli) {
  CwbcRegionOptions options = {.report = cli_write};
  const char *argument = NULL;
  for (int key; (key = cli_next(cli, &argument)) != CLI_END;) apply(cli, key, argument, &options);
  if (!options.name) cli_usage_error(cli, "name the structure with -S or -V");
  options.registry = cli_registry(cli, options.registry);

  cli_cancel_on_signals(cli);
  g_autoptr(GError) error = NULL;
  const bool done = cli_check_corpus(cli, options.registry, options.corpus, &error) &&
                    cwbc_encode_regions(cli->context, &options, &error);
  return done ? EXIT_SUCCESS : cli_fail(cli, error);
}

const Command s_encode_command = {
    .name = "s-encode",
    .link = "cwb-s-encode",
    .summary = "add a structure to a corpus, from a table of positions",
    .usage = "[OPTION]... (-S ATTRIBUTE | -V ATTRIBUTE)",
    .details =
        "Each line has the first and the last position and, for -V, a value, with tabs\n"
        "between. Afterwards add 'STRUCTURE ATTRIBUTE' to the registry entry.",
    .options = OPTIONS,
    .run = run,
};

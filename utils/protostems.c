/* cwbc protostems: lists candidate stems. */
#include <stdlib.h>

#include "commands.h"

enum {
  KEY_WORDS = CLI_LONG,
  KEY_STEMS,
  KEY_MIN_LENGTH,
  KEY_MIN_WORDS,
  KEY_SUFFIXES,
  KEY_LOWER,
  KEY_PREFIXING,
  KEY_JSON,
};

static const Option OPTIONS[] = {
    {'r', "registry", "DIR", "look for the corpus here"},
    {'P', "attribute", "ATTRIBUTE", "take the words from this column (default: word)"},
    {KEY_WORDS, "words", "FILE", "take them from a list with counts, or QtLing's JSON"},
    {KEY_STEMS, "stems", "FILE", "take the stems from a list, or QtLing's JSON"},
    {KEY_MIN_LENGTH, "min-length", "N", "stems have at least N characters (default: 4)"},
    {KEY_MIN_WORDS, "min-words", "N", "only stems of at least N words"},
    {KEY_SUFFIXES, "suffixes", NULL, "add each stem's continuations"},
    {KEY_LOWER, "lower", NULL, "turn the words into lower case"},
    {KEY_PREFIXING, "prefixing", NULL, "read the words backwards"},
    {KEY_JSON, "json", "DIR", "write QtLing's three files there instead"},
    {0},
};

static void check_usage(Cli *cli, const char *name, const CwbcProtostemOptions *options) {
  if (!name == !options->words) cli_usage_error(cli, "name either a corpus or --words");
  if (options->words && options->column) cli_usage_error(cli, "-P is for a corpus, not --words");
  if (options->stems && options->min_length) {
    cli_usage_error(cli, "--min-length is for finding stems, but --stems gives them");
  }
  if (options->json_folder && options->suffixes) {
    cli_usage_error(cli, "the files of --json have no place for --suffixes");
  }
  if (g_strcmp0(options->words, "-") == 0 && g_strcmp0(options->stems, "-") == 0) {
    cli_usage_error(cli, "--words and --stems cannot both read standard input");
  }
}

static int run(Cli *cli) {
  CwbcProtostemOptions options = {0};
  const char *registry = NULL, *name = NULL, *argument = NULL;
  for (int key; (key = cli_next(cli, &argument)) != CLI_END;) {
    if (key == CLI_OPERAND && name) cli_usage_error(cli, "name only one corpus");
    if (key == CLI_OPERAND) name = argument;
    if (key == 'r') registry = argument;
    if (key == 'P') options.column = argument;
    if (key == KEY_WORDS) options.words = argument;
    if (key == KEY_STEMS) options.stems = argument;
    if (key == KEY_MIN_LENGTH) {
      options.min_length = (uint32_t)cli_number(cli, "--min-length", argument, 1, INT32_MAX);
    }
    if (key == KEY_MIN_WORDS) {
      options.min_words = (uint32_t)cli_number(cli, "--min-words", argument, 0, INT32_MAX);
    }
    if (key == KEY_SUFFIXES) options.suffixes = true;
    if (key == KEY_LOWER) options.lower = true;
    if (key == KEY_PREFIXING) options.prefixing = true;
    if (key == KEY_JSON) options.json_folder = argument;
  }
  check_usage(cli, name, &options);
  if (options.json_folder) cli_cancel_on_signals(cli);

  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcCorpus) corpus =
      name ? choice_open(cli, &(CorpusChoice){registry, name}, &error) : NULL;
  if (error || !cwbc_print_protostems(cli->context, corpus, &options, cli_write, NULL, &error)) {
    return cli_fail(cli, error);
  }
  return EXIT_SUCCESS;
}

const Command protostems_command = {
    .name = "protostems",
    .summary = "list candidate stems, for learning morphology",
    .usage = "[OPTION]... CORPUS | --words FILE",
    .details =
        "Prints a line for each stem: the stem, the first and the last of its words in the\n"
        "sorted list (from 0), their number and their frequency.",
    .options = OPTIONS,
    .run = run,
};

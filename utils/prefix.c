/* cwbc prefix: finds the words that start with a prefix. */
#include <stdio.h>
#include <stdlib.h>

#include "commands.h"

enum { KEY_LIST = CLI_LONG, KEY_TOP, KEY_POSITIONS, KEY_JSON };

static const Option OPTIONS[] = {
    {'r', "registry", "DIR", "look for the corpus here"},
    {'P', "attribute", "ATTRIBUTE", "search this column (default: word)"},
    {KEY_LIST, "list", NULL, "print the words and their frequencies"},
    {KEY_TOP, "top", "N", "only the N commonest words of each prefix"},
    {KEY_POSITIONS, "positions", NULL, "print the words' corpus positions, in order"},
    {KEY_JSON, "json", NULL, "print an array with an object for each prefix"},
    {0},
};

static int run(Cli *cli) {
  CwbcPrefixOptions options = {0};
  const char *registry = NULL, *argument = NULL;
  g_autofree const char **operands = g_new0(const char *, (size_t)cli->argc);
  size_t count = 0;
  for (int key; (key = cli_next(cli, &argument)) != CLI_END;) {
    if (key == CLI_OPERAND) operands[count++] = argument;
    if (key == 'r') registry = argument;
    if (key == 'P') options.column = argument;
    if (key == KEY_LIST) options.list = true;
    if (key == KEY_TOP) options.top = (uint32_t)cli_number(cli, "--top", argument, 1, INT32_MAX);
    if (key == KEY_POSITIONS) options.positions = true;
    if (key == KEY_JSON) options.json = true;
  }
  if (count == 0) cli_usage_error(cli, "name a corpus");
  /* The library gathers its text, and hands it over before it waits for input. */
  (void)setvbuf(stdout, NULL, _IONBF, 0);

  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcCorpus) corpus = choice_open(cli, &(CorpusChoice){registry, operands[0]}, &error);
  if (!corpus || !cwbc_print_prefixes(cli->context, corpus, count > 1 ? operands + 1 : NULL,
                                      &options, cli_write, NULL, &error)) {
    return cli_fail(cli, error);
  }
  return EXIT_SUCCESS;
}

const Command prefix_command = {
    .name = "prefix",
    .summary = "find the words that start with a prefix",
    .usage = "[OPTION]... CORPUS [PREFIX]...",
    .details =
        "Prints a line for each prefix: the prefix, the first and the last of its words in the\n"
        "sorted lexicon (from 0; -1 if there are none), their number and their frequency.\n"
        "Without a PREFIX, reads one from each line of standard input.",
    .options = OPTIONS,
    .run = run,
};

/* cwb-describe-corpus, also cwbc describe-corpus: describes corpora in CWB's format. */
#include <stdlib.h>

#include "commands.h"

static const Option OPTIONS[] = {
    {'r', "registry", "DIR", "use this registry"},
    {'s', "statistics", NULL, "show the size of each attribute"},
    {'d', "details", NULL, "show the path and the state of each file"},
    {0},
};

static int run(Cli *cli) {
  CwbcDescribeOptions options = {.format = CWBC_DESCRIBE_CWB};
  g_autoptr(GPtrArray) corpora = g_ptr_array_new();
  const char *argument = NULL;
  for (int key; (key = cli_next(cli, &argument)) != CLI_END;) {
    if (key == 'r') options.registry = argument;
    if (key == 's') options.statistics = true;
    if (key == 'd') options.details = true;
    if (key == CLI_OPERAND) g_ptr_array_add(corpora, (void *)argument);
  }
  if (corpora->len == 0) cli_usage_error(cli, "name the corpus to describe");
  options.registry = cli_registry(cli, options.registry);
  for (guint i = 0; i < corpora->len; i++) {
    g_autoptr(GError) error = NULL;
    if (!cli_check_corpus(cli, options.registry, corpora->pdata[i], &error) ||
        !cwbc_describe(cli->context, corpora->pdata[i], &options, cli_write, NULL, &error)) {
      return cli_fail(cli, error);
    }
  }
  return EXIT_SUCCESS;
}

const Command describe_corpus_command = {
    .name = "describe-corpus",
    .link = "cwb-describe-corpus",
    .summary = "show a corpus's attributes and files, as CWB does",
    .usage = "[-r DIR] [-s] [-d] CORPUS...",
    .options = OPTIONS,
    .run = run,
};

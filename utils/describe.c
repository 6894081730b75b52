/* cwbc describe: shows what a corpus holds, or lists the registry. */
#include <stdlib.h>

#include "commands.h"

enum { KEY_JSON = CLI_LONG, KEY_REPORT };

static const Option OPTIONS[] = {
    {'r', "registry", "DIR", "use this registry"},
    {KEY_JSON, "json", NULL, "print JSON, for programs"},
    {KEY_REPORT, "report", "FILE", "also write an HTML page with tables and plots"},
    {0},
};

static int run(Cli *cli) {
  CwbcDescribeOptions options = {0};
  const char *corpus = NULL;
  const char *argument = NULL;
  for (int key; (key = cli_next(cli, &argument)) != CLI_END;) {
    if (key == 'r') options.registry = argument;
    if (key == KEY_JSON) options.format = CWBC_DESCRIBE_JSON;
    if (key == KEY_REPORT) options.report = argument;
    if (key == CLI_OPERAND && corpus) cli_usage_error(cli, "name one corpus, or none");
    if (key == CLI_OPERAND) corpus = argument;
  }
  if (options.report && !corpus) cli_usage_error(cli, "--report needs a file and a corpus");
  options.registry = cli_registry(cli, options.registry);
  g_autoptr(GError) error = NULL;
  const bool done = cli_check_corpus(cli, options.registry, corpus, &error) &&
                    cwbc_describe(cli->context, corpus, &options, cli_write, NULL, &error);
  return done ? EXIT_SUCCESS : cli_fail(cli, error);
}

const Command describe_command = {
    .name = "describe",
    .summary = "show what a corpus holds, or list the registry",
    .usage = "[-r DIR] [--json] [--report FILE] [CORPUS]",
    .options = OPTIONS,
    .run = run,
};

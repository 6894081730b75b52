/* cwbc diff: compares two corpora. */
#include "commands.h"

enum { SAME, DIFFERENT, TROUBLE };
enum { KEY_BYTES = CLI_LONG };

static const Option OPTIONS[] = {
    {'r', "registry", "DIR", "look for the corpora in this registry"},
    {KEY_BYTES, "bytes", NULL, "compare the files, not what they hold"},
    {'n', "show", "N", "explain N differences of each attribute (default: 3)"},
    {0},
};

static int run(Cli *cli) {
  CwbcDiffOptions options = {0};
  g_autoptr(GPtrArray) corpora = g_ptr_array_new();
  const char *argument = NULL;
  for (int key; (key = cli_next(cli, &argument)) != CLI_END;) {
    if (key == 'r') options.registry = argument;
    if (key == 'n') options.shown = (uint32_t)cli_number(cli, "-n", argument, 1, 100000);
    if (key == KEY_BYTES) options.bytes = true;
    if (key == CLI_OPERAND) g_ptr_array_add(corpora, (void *)argument);
  }
  if (corpora->len != 2) cli_usage_error(cli, "name two corpora, or their data folders");
  options.registry = cli_registry(cli, options.registry);
  g_autoptr(GError) error = NULL;
  bool differ = false;
  if (!cwbc_diff(cli->context, corpora->pdata[0], corpora->pdata[1], &options, cli_write, NULL,
                 &differ, &error)) {
    return cli_fail(cli, error);
  }
  return differ ? DIFFERENT : SAME;
}

const Command diff_command = {
    .name = "diff",
    .summary = "compare two corpora",
    .usage = "[-r DIR] [--bytes] CORPUS CORPUS",
    .details =
        "The exit status is 0 if they are the same, 1 if they differ, and 2 if they could not be\n"
        "compared.",
    .options = OPTIONS,
    .error_status = TROUBLE,
    .run = run,
};

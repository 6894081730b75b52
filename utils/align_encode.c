/* cwb-align-encode, also cwbc align-encode: stores an alignment from an .align file. */
#include <stdlib.h>

#include "commands.h"

static const Option OPTIONS[] = {
    {'d', "data", "DIR", "write the files there"},
    {'D', "in-place", NULL, "write them to the data folder of the source corpus"},
    {'C', "compatible", NULL, "also write the old format, .alg"},
    {'R', "reverse", NULL, "align the second corpus to the first"},
    {'r', "registry", "DIR", "look for both corpora in this registry"},
    {'v', "verbose", NULL, "say what is done"},
    {0},
};

static int run(Cli *cli) {
  CwbcAlignmentOptions options = {0};
  bool in_place = false;
  const char *argument = NULL;
  for (int key; (key = cli_next(cli, &argument)) != CLI_END;) {
    if (key == CLI_OPERAND && options.input) cli_usage_error(cli, "name only one file");
    if (key == CLI_OPERAND) options.input = argument;
    if (key == 'd') options.folder = argument;
    if (key == 'D') in_place = true;
    if (key == 'C') options.old_format_too = true;
    if (key == 'R') options.reverse = true;
    if (key == 'r') options.registry = argument;
    if (key == 'v') options.report = cli_write;
  }
  if (!options.input) cli_usage_error(cli, "name the .align file");
  if (in_place == (options.folder != NULL)) cli_usage_error(cli, "give either -d or -D");
  options.registry = cli_registry(cli, options.registry);

  cli_cancel_on_signals(cli);
  g_autoptr(GError) error = NULL;
  if (!cwbc_encode_alignment(cli->context, &options, &error)) return cli_fail(cli, error);
  return EXIT_SUCCESS;
}

const Command align_encode_command = {
    .name = "align-encode",
    .link = "cwb-align-encode",
    .summary = "add an alignment to a corpus, from an .align file",
    .usage = "(-d DIR | -D) [OPTION]... FILE",
    .details =
        "The first line of FILE names both corpora. For -D, the entry of the source corpus\n"
        "needs the line 'ALIGNED target'.",
    .options = OPTIONS,
    .run = run,
};

/* cwb-huffcode, also cwbc huffcode: compresses the tokens. */
#include "commands.h"
#include "index_options.h"

static const Option OPTIONS[] = {
    COMPRESSOR_OPTIONS,
    {'v', "verbose", NULL, "describe the code; up to four times for more"},
    {0},
};

static int run(Cli *cli) {
  g_auto(IndexRequest) request = index_request_new(CWBC_INDEX_TOKENS);
  const char *argument = NULL;
  while (index_request_next(cli, &request, &argument) == 'v') request.options.verbosity++;
  return index_request_run(cli, &request);
}

const Command huffcode_command = {
    .name = "huffcode",
    .link = "cwb-huffcode",
    .summary = "compress the tokens of an indexed corpus",
    .usage = "[OPTION]... CORPUS",
    .details = "It writes .huf, .hcd and .huf.syn, after which the .corpus file can be deleted.",
    .options = OPTIONS,
    .run = run,
};

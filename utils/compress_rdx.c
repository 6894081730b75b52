/* cwb-compress-rdx, also cwbc compress-rdx: compresses the index. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "commands.h"
#include "index_options.h"

static const Option OPTIONS[] = {
    COMPRESSOR_OPTIONS,
    {'d', "debug", NULL, "list every gap on standard error"},
    {'D', "debug-file", "FILE", "list them in this file; '-' is standard output"},
    {0},
};

static int fail_listing(const Cli *cli, const char *path) {
  g_autoptr(GError) error =
      g_error_new(CWBC_ERROR, CWBC_ERROR_SYSTEM, "%s: cannot write: %s\nGive -D another file.",
                  path, g_strerror(errno));
  return cli_fail(cli, error);
}

static int run_with_listing(Cli *cli, IndexRequest *request, const char *path) {
  FILE *listing = fopen(path, "we");
  if (!listing) return fail_listing(cli, path);
  request->options.debug_data = listing;
  const int status = index_request_run(cli, request);
  const bool failed = ferror(listing);
  return fclose(listing) != 0 || failed ? fail_listing(cli, path) : status;
}

static int run(Cli *cli) {
  g_auto(IndexRequest) request = index_request_new(CWBC_INDEX_POSITIONS);
  const char *path = NULL;
  const char *argument = NULL;
  for (int key; (key = index_request_next(cli, &request, &argument)) != CLI_END;) {
    request.options.debug = write_to_stream;
    if (key == 'D') path = argument;
  }
  if (path && strcmp(path, "-") != 0) return run_with_listing(cli, &request, path);
  request.options.debug_data = path ? stdout : stderr;
  return index_request_run(cli, &request);
}

const Command compress_rdx_command = {
    .name = "compress-rdx",
    .link = "cwb-compress-rdx",
    .summary = "compress the index of a corpus",
    .usage = "[OPTION]... CORPUS",
    .details = "It writes .crc and .crx, after which .corpus.rev and .corpus.rdx can be deleted.",
    .options = OPTIONS,
    .run = run,
};

/* cwb-make, also cwbc make: indexes and compresses, as far as is needed. */
#include <stdio.h>
#include <sys/stat.h>

#include "commands.h"
#include "index_options.h"

static const Option OPTIONS[] = {
    REGISTRY_OPTION,
    MEMORY_OPTION,
    {'V', "validate", NULL, "verify new and existing files against the tokens"},
    {'g', "group", "GROUP", "put the new files into this group"},
    {'p', "permissions", "MODE", "give them these permissions, such as 640"},
    {'v', "verbose", NULL, "list the files that were written and removed"},
    {'D', "debug", NULL, "give the state of each file on standard error"},
    {0},
};

static uint32_t parse_mode(Cli *cli, const char *text) {
  guint64 mode = 0;
  if (g_ascii_string_to_unsigned(text, 8, 1, ALLPERMS, &mode, NULL)) return (uint32_t)mode;
  cli_usage_error(cli, "-p takes permissions as an octal number, such as 640, not '%s'", text);
}

static int run(Cli *cli) {
  g_auto(IndexRequest) request = index_request_new(CWBC_INDEX_COMPLETE);
  CwbcIndexOptions *options = &request.options;
  options->report = NULL;
  options->debug_data = stderr;
  const char *argument = NULL;
  for (int key; (key = index_request_next(cli, &request, &argument)) != CLI_END;) {
    if (key == 'g') options->group = argument;
    if (key == 'p') options->mode = parse_mode(cli, argument);
    if (key == 'v') options->report = write_to_stream;
    if (key == 'D') options->debug = write_to_stream;
  }
  return index_request_run(cli, &request);
}

const Command make_command = {
    .name = "make",
    .link = "cwb-make",
    .summary = "index and compress an encoded corpus, as far as that is needed",
    .usage = "[OPTION]... CORPUS [ATTRIBUTE]...",
    .details = "It builds what is missing or outdated, and removes the uncompressed files.",
    .options = OPTIONS,
    .run = run,
};

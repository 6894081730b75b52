/* cwb-s-decode, also cwbc s-decode: prints the regions of a structure. */
#include <stdlib.h>

#include "commands.h"

static const Option OPTIONS[] = {
    {'S', "structure", "ATTRIBUTE", "the structural attribute"},
    {'n', "no-positions", NULL, "print only the values"},
    {'v', "no-values", NULL, "print only the positions"},
    {'r', "registry", "DIR", "look for the corpus in DIR"},
    {0},
};

static int run(Cli *cli) {
  CorpusChoice choice = {0};
  const char *name = NULL;
  bool positions = true;
  bool values = true;
  const char *value;
  for (int key; (key = choice_next(cli, &choice, &value)) != CLI_END;) {
    if (key == 'S' && name) cli_warn(cli, "only '%s' is printed, and not '%s'", name, value);
    if (key == 'S' && !name) name = value;
    if (key == 'n') positions = false;
    if (key == 'v') values = false;
  }
  if (!name) cli_usage_error(cli, "no attribute is named with -S");
  if (!positions && !values) cli_usage_error(cli, "-n and -v together leave nothing to print");
  CwbcRegionParts parts = CWBC_REGIONS_WHOLE;
  if (!positions) parts = CWBC_REGIONS_VALUES;
  if (!values) parts = CWBC_REGIONS_POSITIONS;

  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcCorpus) corpus = choice_open(cli, &choice, &error);
  const bool done =
      corpus && cwbc_decode_regions(cli->context, corpus, name, parts, cli_write, NULL, &error);
  return done ? EXIT_SUCCESS : cli_fail(cli, error);
}

const Command s_decode_command = {
    .name = "s-decode",
    .link = "cwb-s-decode",
    .summary = "print the regions of a structural attribute",
    .usage = "[OPTION]... CORPUS -S ATTRIBUTE",
    .details = "Each line holds the first position, the last position and any value, with tabs.",
    .options = OPTIONS,
    .run = run,
};

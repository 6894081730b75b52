/* cwb-align-decode, also cwbc align-decode: prints the beads of an alignment. */
#include <stdlib.h>

#include "commands.h"

static const Option OPTIONS[] = {
    {'A', "alignment", "ATTRIBUTE", "the alignment, which is named after the other corpus"},
    {'r', "registry", "DIR", "look for the corpus in DIR"},
    {0},
};

static int run(Cli *cli) {
  CorpusChoice choice = {0};
  const char *name = NULL;
  const char *value;
  while (choice_next(cli, &choice, &value) != CLI_END) {
    if (name) cli_warn(cli, "only '%s' is printed, and not '%s'", name, value);
    if (!name) name = value;
  }
  if (!name) cli_usage_error(cli, "no alignment is named with -A");

  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcCorpus) corpus = choice_open(cli, &choice, &error);
  const bool done =
      corpus && cwbc_decode_beads(cli->context, corpus, name, cli_write, NULL, &error);
  return done ? EXIT_SUCCESS : cli_fail(cli, error);
}

const Command align_decode_command = {
    .name = "align-decode",
    .link = "cwb-align-decode",
    .summary = "print the beads of an alignment",
    .usage = "[OPTION]... CORPUS -A ATTRIBUTE",
    .details = "After a header, each line holds a range here and its range in the other corpus.",
    .options = OPTIONS,
    .run = run,
};

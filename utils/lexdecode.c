/* cwb-lexdecode, also cwbc lexdecode: prints the types of a column. */
#include <stdio.h>
#include <stdlib.h>

#include "commands.h"

static const Option OPTIONS[] = {
    {'P', "column", "ATTRIBUTE", "the positional attribute (default: word)"},
    {'S', "sizes", NULL, "print only the numbers of tokens and types"},
    {'n', "ids", NULL, "show each type's id"},
    {'f', "frequencies", NULL, "show its frequency"},
    {'l', "lengths", NULL, "show its length in bytes"},
    {'b', "no-padding", NULL, "put no blanks before numbers"},
    {'s', "sorted", NULL, "print the whole lexicon in sorted order"},
    {'p', "pattern", "REGEX", "print the types that match as a whole"},
    {'c', "ignore-case", NULL, "with -p: ignore letter case"},
    {'d', "ignore-diacritics", NULL, "with -p: ignore accents"},
    {'F', "file", "FILE", "print the types listed in FILE; - is standard input"},
    {'0', "absent", NULL, "with -F: also print strings that are no type"},
    {'N', "by-id", NULL, "with -F: the list holds ids"},
    {'r', "registry", "DIR", "look for the corpus in DIR"},
    {0},
};

static void take_option(CwbcLexdecodeOptions *options, int key, const char *value) {
  if (key == 'P') options->column = value;
  if (key == 'p') options->pattern = value;
  if (key == 'F') options->list = value;
  if (key == 'S') options->sizes = true;
  if (key == 'n') options->ids = true;
  if (key == 'f') options->frequencies = true;
  if (key == 'l') options->lengths = true;
  if (key == 'b') options->unpadded = true;
  if (key == 's') options->sorted = true;
  if (key == 'c') options->ignore_case = true;
  if (key == 'd') options->ignore_accents = true;
  if (key == '0') options->show_absent = true;
  if (key == 'N') options->list_has_ids = true;
}

static int run(Cli *cli) {
  CwbcLexdecodeOptions options = {0};
  CorpusChoice choice = {0};
  const char *value;
  for (int key; (key = choice_next(cli, &choice, &value)) != CLI_END;) {
    take_option(&options, key, value);
  }
  /* The library gathers text itself, and knows when a reader may be waiting for it. */
  (void)setvbuf(stdout, NULL, _IONBF, 0);
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcCorpus) corpus = choice_open(cli, &choice, &error);
  const bool done =
      corpus && cwbc_decode_lexicon(cli->context, corpus, &options, cli_write, NULL, &error);
  return done ? EXIT_SUCCESS : cli_fail(cli, error);
}

const Command lexdecode_command = {
    .name = "lexdecode",
    .link = "cwb-lexdecode",
    .summary = "print the types of a positional attribute",
    .usage = "[OPTION]... CORPUS",
    .details = "Example: cwbc lexdecode -f -P lemma -p 'un.*able' NOVELS",
    .options = OPTIONS,
    .run = run,
};

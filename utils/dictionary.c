/* cwbc dictionary: compiles a dictionary of forms and lemmas. */
#include <stdlib.h>

#include "commands.h"

enum { KEY_COLUMNS = CLI_LONG, KEY_FROM, KEY_CORPUS, KEY_DUMP };

static const Option OPTIONS[] = {
    {'o', "output", "FILE", "write the dictionary to this file"},
    {KEY_COLUMNS, "columns", "LIST", "the columns of a table, as form,lemma,-,category"},
    {KEY_FROM, "from", "ENCODING", "convert the sources from this encoding"},
    {KEY_CORPUS, "corpus", "CORPUS", "read the word, pos and lemma columns of a corpus"},
    {'r', "registry", "DIR", "look for the corpus here"},
    {KEY_DUMP, "dump", NULL, "print the dictionary FILE: form, category and lemma"},
    {0},
};

static int dump(Cli *cli, const char *path) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcDictionary) dictionary = cwbc_dictionary_open(path, &error);
  const bool done = dictionary && cwbc_dictionary_dump(dictionary, cli_write, NULL, &error);
  return done ? EXIT_SUCCESS : cli_fail(cli, error);
}

static int run(Cli *cli) {
  CwbcDictionaryOptions options = {0};
  const char *output = NULL, *registry = NULL, *name = NULL, *argument = NULL;
  g_autofree const char **sources = g_new0(const char *, (size_t)cli->argc);
  size_t count = 0;
  bool dumping = false;
  for (int key; (key = cli_next(cli, &argument)) != CLI_END;) {
    if (key == CLI_OPERAND) sources[count++] = argument;
    if (key == 'o') output = argument;
    if (key == KEY_COLUMNS) options.columns = argument;
    if (key == KEY_FROM) options.encoding = argument;
    if (key == KEY_CORPUS) name = argument;
    if (key == 'r') registry = argument;
    if (key == KEY_DUMP) dumping = true;
  }
  if (dumping && (count != 1 || output || name || options.columns || options.encoding)) {
    cli_usage_error(cli, "--dump takes one dictionary, and no other option");
  }
  if (dumping) return dump(cli, sources[0]);
  if (!output) cli_usage_error(cli, "name the file to write with -o");
  if ((count > 0) == (name != NULL)) cli_usage_error(cli, "name either sources or --corpus");

  cli_cancel_on_signals(cli);
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcCorpus) corpus =
      name ? choice_open(cli, &(CorpusChoice){registry, name}, &error) : NULL;
  if (error || !cwbc_dictionary_compile(cli->context, sources, corpus, output, &options, &error)) {
    return cli_fail(cli, error);
  }
  return EXIT_SUCCESS;
}

const Command dictionary_command = {
    .name = "dictionary",
    .summary = "compile forms and their lemmas into a dictionary",
    .usage = "-o FILE SOURCE... | -o FILE --corpus CORPUS | --dump FILE",
    .details =
        "A SOURCE is the Lefff's .mlex (form, category, lemma, morphology) or .elex, or any table\n"
        "with --columns. It may be compressed; - is standard input.",
    .options = OPTIONS,
    .run = run,
};

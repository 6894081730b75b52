/* cwb-makeall, also cwbc index: indexes an encoded corpus. */
#include <stdio.h>
#include <stdlib.h>

#include "commands.h"
#include "index_options.h"

enum { PREFIXES = CLI_LONG };

static const Option OPTIONS[] = {
    REGISTRY_OPTION,
    {'P', "attribute", "ATTRIBUTE", "index this attribute (default: all)"},
    {'c', "component", "NAME", "create only LEXSRT, FREQS, REVCIDX or REVCORP"},
    MEMORY_OPTION,
    {'V', "validate", NULL, "verify new and existing files against the tokens"},
    {'D', "debug", NULL, "name each new file on standard error"},
    {PREFIXES, "prefixes", "LIST", "cwbc index: columns with a prefix index (default: word,lemma)"},
    {0},
};

/* By default those of word and lemma that have just been indexed; NULL if that is left open. */
static char *default_prefixes(const CwbcIndexOptions *options) {
  if (options->component) return g_strdup("none");
  if (!options->columns) return NULL;
  const bool word = g_strv_contains(options->columns, "word");
  if (!g_strv_contains(options->columns, "lemma")) return g_strdup(word ? "word" : "none");
  return g_strdup(word ? "word,lemma" : "lemma");
}

static int store_prefixes(Cli *cli, const IndexRequest *request, const char *given) {
  g_autofree char *columns = given ? g_strdup(given) : default_prefixes(&request->options);
  g_autoptr(GError) error = NULL;
  const bool done = cwbc_store_prefixes(cli->context, cli_registry(cli, request->registry),
                                        index_request_corpus(request), columns, &error);
  return done ? EXIT_SUCCESS : cli_fail(cli, error);
}

static int run(Cli *cli) {
  g_auto(IndexRequest) request = index_request_new(CWBC_INDEX_PLAIN);
  const char *prefixes = NULL;
  const char *argument = NULL;
  request.options.debug_data = stderr;
  for (int key; (key = index_request_next(cli, &request, &argument)) != CLI_END;) {
    if (key == 'c') request.options.component = argument;
    if (key == 'D') request.options.debug = write_to_stream;
    if (key == PREFIXES) prefixes = argument;
  }
  if (prefixes && cli->as_link) {
    cli_usage_error(cli, "this command writes only CWB's files; --prefixes is for 'cwbc index'");
  }
  const int status = index_request_run(cli, &request);
  return status != EXIT_SUCCESS || cli->as_link ? status : store_prefixes(cli, &request, prefixes);
}

const Command index_command = {
    .name = "index",
    .alias = "makeall",
    .link = "cwb-makeall",
    .summary = "add the sorted lexicon, the frequencies and the index to an encoded corpus",
    .usage = "[OPTION]... CORPUS [ATTRIBUTE]...",
    .details = "Only missing files are created. 'cwbc make' also renews old ones, and compresses.",
    .options = OPTIONS,
    .run = run,
};

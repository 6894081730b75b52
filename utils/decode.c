/* cwb-decode, also cwbc decode: prints a corpus as text. */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "commands.h"

enum { KEY_SUBCORPUS = CLI_LONG, KEY_ALL, KEY_ROUND_TRIP };

/* -S has two meanings. The first entry for a letter counts, and after the corpus the first entry of
 * the table is dropped. */
static const Option OPTIONS[] = {
    {'S', NULL, NULL, "before CORPUS, as -Sp or -Sf FILE: the same as --subcorpus"},
    {KEY_SUBCORPUS, "subcorpus", NULL,
     "with -p or -f: all tags, but only the tokens in the ranges"},
    {'C', "compact", NULL, "print vertical text"},
    {'H', "horizontal", NULL, "print concordance lines"},
    {'L', "lisp", NULL, "print Lisp lists"},
    {'X', "xml", NULL, "print XML"},
    {KEY_ROUND_TRIP, "round-trip", NULL, "print vertical text that encodes to the same files"},
    {'x', "entities", NULL, "write XML's entities; with -C, also a root element"},
    {'n', "numbers", NULL, "show corpus positions"},
    {'s', "start", "N", "start at position N"},
    {'e', "end", "N", "end with position N"},
    {'p', "pipe", NULL, "print the positions or ranges on standard input"},
    {'f', "file", "FILE", "print the positions or ranges in FILE"},
    {'b', "blank-line", "ATTRIBUTE", "print an empty line after each region"},
    {'r', "registry", "DIR", "look for the corpus in DIR"},
    {'P', "column", "ATTRIBUTE", "print a positional attribute"},
    {'S', "structure", "ATTRIBUTE", "after CORPUS: print tags, also as in np:2+head"},
    {'V', "value", "ATTRIBUTE", "print the value of the region around each range"},
    {'A', "alignment", "ATTRIBUTE", "print an alignment"},
    {KEY_ALL, "all", NULL, "or -ALL: print all positional and structural attributes"},
    {'c', "context", "ATTRIBUTE", "widen each range to whole regions"},
    {0},
};

typedef struct {
  CwbcDecodeOptions options;
  GArray *shown;
  const char *registry;
  const char *blank_lines;
} DecodeRequest;

static void show(DecodeRequest *request, CwbcShowKind kind, const char *name) {
  const CwbcShow item = {kind, name};
  g_array_append_val(request->shown, item);
}

/* Returns the position plus 1. CWB takes a negative position for no bound, which gives 0. */
static uint32_t read_bound(Cli *cli, const char *option, const char *text) {
  if (g_ascii_string_to_signed(text, 10, INT64_MIN, -1, NULL, NULL)) return 0;
  return (uint32_t)cli_number(cli, option, text, 0, INT32_MAX) + 1;
}

static void take_corpus(Cli *cli, DecodeRequest *request, const char *name) {
  if (request->options.name) {
    cli_usage_error(cli, "'%s' follows the corpus '%s' without a flag such as -P or -S", name,
                    request->options.name);
  }
  request->options.name = name;
  /* What follows is read as a command line of its own. */
  cli->argc -= optind - 1;
  cli->argv += optind - 1;
  optind = 0;
  option_parser_free(cli->parser);
  cli->parser = option_parser_new(&(Command){.options = OPTIONS + 1});
}

static void take_declaration(DecodeRequest *request, int key, const char *name) {
  if (key == 'P') show(request, CWBC_SHOW_COLUMN, name);
  if (key == 'S') show(request, CWBC_SHOW_STRUCTURE, name);
  if (key == 'V') show(request, CWBC_SHOW_VALUE, name);
  if (key == 'A') show(request, strcmp(name, "LL") ? CWBC_SHOW_ALIGNMENT : CWBC_SHOW_ALL, name);
  if (key == 'c') show(request, CWBC_SHOW_CONTEXT, name);
}

static void take_switch(DecodeRequest *request, int key) {
  CwbcDecodeOptions *options = &request->options;
  if (key == 'C') options->form = CWBC_FORM_COMPACT;
  if (key == 'H') options->form = CWBC_FORM_HORIZONTAL;
  if (key == 'L') options->form = CWBC_FORM_LISP;
  if (key == 'X') options->form = CWBC_FORM_XML;
  if (key == KEY_ROUND_TRIP) options->form = CWBC_FORM_ROUND_TRIP;
  if (key == 'S' || key == KEY_SUBCORPUS) options->subcorpus = true;
  if (key == 'x') options->entities = true;
  if (key == 'n') options->numbers = true;
  if (key == 'p' && !options->ranges) options->ranges = "-";
  if (key == KEY_ALL) show(request, CWBC_SHOW_ALL, NULL);
}

static void take_value(Cli *cli, DecodeRequest *request, int key, const char *value) {
  switch (key) {
    case CLI_OPERAND:
      take_corpus(cli, request, value);
      break;
    case 's':
      request->options.first = read_bound(cli, "-s", value);
      if (request->options.first > 0) request->options.first--;
      break;
    case 'e':
      request->options.end = read_bound(cli, "-e", value);
      break;
    case 'f':
      request->options.ranges = value;
      break;
    case 'b':
      request->blank_lines = value;
      break;
    case 'r':
      request->registry = value;
      break;
    default:
      take_declaration(request, key, value);
  }
}

static int run(Cli *cli) {
  g_autoptr(GArray) shown = g_array_new(FALSE, FALSE, sizeof(CwbcShow));
  DecodeRequest request = {.shown = shown};
  const char *value;
  for (int key; (key = cli_next(cli, &value)) != CLI_END;) {
    if (value) {
      take_value(cli, &request, key, value);
    } else {
      take_switch(&request, key);
    }
  }
  if (!request.options.name) cli_usage_error(cli, "no corpus is named");
  if (request.blank_lines) show(&request, CWBC_SHOW_BLANK_LINE, request.blank_lines);
  request.options.shown = (const CwbcShow *)(void *)shown->data;
  request.options.shown_count = shown->len;

  /* The library gathers text itself, and knows when a reader may be waiting for it. */
  (void)setvbuf(stdout, NULL, _IONBF, 0);
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcCorpus) corpus =
      choice_open(cli, &(CorpusChoice){request.registry, request.options.name}, &error);
  const bool done =
      corpus && cwbc_decode(cli->context, corpus, &request.options, cli_write, NULL, &error);
  return done ? EXIT_SUCCESS : cli_fail(cli, error);
}

const Command decode_command = {
    .name = "decode",
    .link = "cwb-decode",
    .summary = "print a corpus, or ranges of it, as text",
    .usage = "[OPTION]... CORPUS [-ALL | -P ATTRIBUTE | -S ATTRIBUTE]...",
    .details =
        "Examples:\n"
        "  cwbc decode --round-trip NOVELS >novels.vrt\n"
        "  cwbc decode -Cx -s 100 -e 199 NOVELS -P word -P pos -S text+id -S s",
    .options = OPTIONS,
    .run = run,
};

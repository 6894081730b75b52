/* cwb-encode, also cwbc encode: encodes vertical text, with every attribute declared. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "commands.h"

static const Option OPTIONS[] = {
    {'d', "data", "FOLDER", "write the data files there (required)"},
    {'f', "file", "FILE", "read this file, '-' or '| COMMAND' (default: standard input)"},
    {'t', NULL, "FILE", "the same as -f"},
    {'F', "folder", "FOLDER", "read the files named *.vrt there, compressed or not"},
    {'R', "registry-file", "FILE", "write the registry entry to this file"},
    {'p', "first-column", "NAME", "the name of the first column, instead of word; '-' for none"},
    {'P', "column", "NAME", "the next column; NAME/ holds feature sets"},
    {'S', "structure", "DECLARATION", "a structure: name[:depth][+attribute[/]]..."},
    {'V', "valued", "DECLARATION", "a structure that keeps the text of its start tags"},
    {'0', "ignore", "TAG", "a tag to pass over"},
    {'L', "sentences", "NAME", "a structure that ends at each empty line"},
    {'n', "numbered", NULL, "token lines start with a number, as in CoNLL"},
    {'N', "numbers", "NAME", "the same, and keep the numbers as a column"},
    {'B', "strip-blanks", NULL, "drop spaces around lines and fields"},
    {'x', "xml", NULL, "decode entities; skip lines that start with <? or <!"},
    {'s', "skip-empty", NULL, "skip empty lines"},
    {'9', "drop-unknown-tags", NULL, "pass over tags that are not declared"},
    {'U', "undefined", "TEXT", "the value of missing fields (default: __UNDEF__)"},
    {'c', "charset", "NAME", "utf8, latin1 (the default), latin2, ..."},
    {'C', "clean", NULL, "turn invalid bytes and control characters into '?'"},
    {'b', "buckets", "NUMBER", "accepted, and without effect"},
    {'v', "verbose", NULL, "print the size of the corpus"},
    {'q', "quiet", NULL, "give no warnings"},
    {'D', "debug", NULL, "print where the time went"},
    {0},
};

typedef struct {
  CwbcEncodeOptions options;
  bool verbose, quiet, debug;
} Flags;

static void set_flag(Flags *flags, int key, const char *argument) {
  CwbcEncodeOptions *options = &flags->options;
  if (key == 'd') options->folder = argument;
  if (key == 'R') options->registry_file = argument;
  if (key == 'c') options->charset = argument;
  if (key == 'U') options->undefined = argument;
  options->numbered |= key == 'n';
  options->strip_blanks |= key == 'B';
  options->xml |= key == 'x';
  options->skip_empty |= key == 's';
  options->drop_unknown_tags |= key == '9';
  options->clean |= key == 'C';
  flags->verbose |= key == 'v';
  flags->quiet |= key == 'q';
  flags->debug |= key == 'D';
}

static bool apply(Cli *cli, CwbcEncoder *encoder, int key, const char *argument, GError **error) {
  static const char DECLARING[] = {
      [CWBC_DECLARE_NUMBERS] = 'N',   [CWBC_DECLARE_FIRST_COLUMN] = 'p',
      [CWBC_DECLARE_COLUMN] = 'P',    [CWBC_DECLARE_STRUCTURE] = 'S',
      [CWBC_DECLARE_VALUED] = 'V',    [CWBC_DECLARE_IGNORED] = '0',
      [CWBC_DECLARE_SENTENCES] = 'L',
  };
  for (CwbcDeclaration kind = 0; kind < sizeof DECLARING; kind++) {
    if (key == DECLARING[kind]) return cwbc_encoder_declare(encoder, kind, argument, error);
  }
  if (key == 'F') return cwbc_encoder_add_folder(encoder, argument, error);
  if (key == 'f' || key == 't') cwbc_encoder_add_input(encoder, argument);
  if (key == CLI_OPERAND) {
    cli_warn(cli,
             "'%s' belongs to no flag, and is ignored\nEach input needs its own -f, and each "
             "column its own -P.",
             argument);
  }
  return true;
}

static void report(const Flags *flags, const CwbcEncodeResult *result) {
  if (flags->verbose) {
    printf("Total size: %u tokens (%.1fM)\n", result->tokens, result->tokens / 1048576.0);
  }
  if (!flags->debug) return;
  const double seconds = (double)clock() / CLOCKS_PER_SEC;
  (void)fprintf(stderr, "CPU time: %.3f s\nordered step: %.1f%% of CPU time\n", seconds,
                100 * result->ordered_seconds / seconds);
}

static int run(Cli *cli) {
  g_autoptr(CwbcEncoder) encoder = cwbc_encoder_new();
  g_autoptr(GError) error = NULL;
  Flags flags = {0};
  const char *argument = NULL;
  for (int key; (key = cli_next(cli, &argument)) != CLI_END;) {
    set_flag(&flags, key, argument);
    if (!apply(cli, encoder, key, argument, &error)) return cli_fail(cli, error);
  }
  if (flags.quiet) cwbc_context_on_warning(cli->context, NULL, NULL);
  cli_cancel_on_signals(cli);
  CwbcEncodeResult result;
  if (!cwbc_encoder_run(encoder, cli->context, &flags.options, &result, &error)) {
    return cli_fail(cli, error);
  }
  report(&flags, &result);
  return EXIT_SUCCESS;
}

const Command encode_command = {
    .name = "encode",
    .link = "cwb-encode",
    .summary = "turn vertical text into a corpus, with every attribute declared",
    .usage = "-d FOLDER [-f FILE]... [OPTION]... [DECLARATION]...",
    .details =
        "Example:\n  cwbc encode -d data -R registry/novels -f novels.vrt -xsB -c utf8 \\\n"
        "    -P pos -P lemma -S text:0+id -S s:0\nThen run 'cwbc make'. 'cwbc build' does both, "
        "and needs no declarations.",
    .options = OPTIONS,
    .run = run,
};

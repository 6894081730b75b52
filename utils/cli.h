/* What all commands share: their description, flags, messages and standard output. */
#ifndef CWBC_UTILS_CLI_H
#define CWBC_UTILS_CLI_H

#include <stdlib.h>

#include "cwbc.h"

typedef struct Cli Cli;

enum {
  CLI_END = -1,
  CLI_OPERAND = 1,  /* an argument that belongs to no flag */
  CLI_LONG = 0x100, /* keys from here up are for options without a letter */
};

typedef struct {
  int key;              /* the letter, or CLI_LONG and more */
  const char *name;     /* the long form */
  const char *argument; /* its name in the help; NULL if it takes none */
  const char *help;
} Option;

typedef struct {
  const char *name;  /* after "cwbc" */
  const char *alias; /* or NULL */
  const char *link;  /* CWB's name for it, or NULL */
  const char *summary;
  const char *usage;     /* what follows the name */
  const char *details;   /* a paragraph or an example for the help, or NULL */
  const Option *options; /* ends with {0}; -j, -h and --version are added to every command */
  int error_status;      /* the exit status for errors, if that is not 1 */
  /* May be NULL. Gives advice on a flag that the command lacks, or NULL if it has none. */
  const char *(*instead_of_letter)(int letter);
  int (*run)(Cli *cli); /* returns the exit status */
} Command;

struct Cli {
  const Command *command;
  const char *called; /* "cwb-encode" or "cwbc encode" */
  bool as_link;
  int argc; /* argv[0] is the command's name */
  char **argv;
  CwbcContext *context; /* shows warnings and progress */
  struct OptionParser *parser;
};

static inline int cli_error_status(const Cli *cli) {
  return cli->command->error_status ? cli->command->error_status : EXIT_FAILURE;
}

/* The state of cli_next() for one table of options. */
struct OptionParser *option_parser_new(const Command *command);
void option_parser_free(struct OptionParser *parser);

/* The key of the next option, CLI_OPERAND or CLI_END, in the order given. It deals with -j, -h,
 * --version and mistakes itself. */
int cli_next(Cli *cli, const char **argument);
/* The value of `option`'s argument; exits with a message unless it is a number in the range. */
uint64_t cli_number(Cli *cli, const char *option, const char *text, uint64_t low, uint64_t high);
/* Applies the argument of -M. */
void cli_set_megabytes(Cli *cli, const char *text);
/* The search path for the argument of -r, which may be NULL. Without one, `cwbc X` looks in
 * ./registry last. */
const char *cli_registry(Cli *cli, const char *given);
/* Scripts ask CWB's tools whether a corpus is registered, and -r asks about one registry. So under
 * a link's name or with -r, a `corpus` without a slash must be in the registry, even if a file or
 * folder is called so. `registry` comes from cli_registry(). */
bool cli_check_corpus(const Cli *cli, const char *registry, const char *corpus, GError **error);

G_NORETURN void cli_usage_error(Cli *cli, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Prints the error and returns the exit status for it. */
int cli_fail(const Cli *cli, const GError *error);
void cli_warn(const Cli *cli, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* For commands that read one corpus: -r, and the corpus as it was typed. */
typedef struct {
  const char *registry, *name;
} CorpusChoice;

/* As cli_next(), but it keeps -r and the operand for itself. */
int choice_next(Cli *cli, CorpusChoice *choice, const char **argument);
/* Opens the corpus, and warns if its charset is unknown. Exits with a message if none was named. */
CwbcCorpus *choice_open(Cli *cli, const CorpusChoice *choice, GError **error);

/* A CwbcWriteFunc for standard output. If the reader has gone, the program ends quietly, unless it
 * writes files. */
bool cli_write(const char *bytes, size_t size, void *data, GError **error);

/* SIGINT, SIGTERM and SIGHUP cancel the context. If the command then fails, the program dies of
 * that signal. */
void cli_catch_signals(Cli *cli);
/* The same for commands that write files. They also outlast their standard output. */
void cli_cancel_on_signals(Cli *cli);

/* Runs a command, checks that its standard output was written, and returns the exit status. */
int cli_run(const Command *command, bool as_link, int argc, char **argv);

#endif

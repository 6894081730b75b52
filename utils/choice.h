/* For commands that read one corpus: its name, which is the only operand, and -r. */
#ifndef CWBC_UTILS_CHOICE_H
#define CWBC_UTILS_CHOICE_H

#include "cli.h"

typedef struct {
  const char *registry, *name;
} CorpusChoice;

/* As cli_next(), but it keeps -r and the operand for itself. */
int choice_next(Cli *cli, CorpusChoice *choice, const char **argument);
/* Exits with a message if no corpus was named. */
CwbcCorpus *choice_open(Cli *cli, const CorpusChoice *choice, GError **error);

#endif

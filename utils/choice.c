#include "choice.h"

#include <string.h>

int choice_next(Cli *cli, CorpusChoice *choice, const char **argument) {
  for (;;) {
    const int key = cli_next(cli, argument);
    if (key == 'r') {
      choice->registry = *argument;
    } else if (key != CLI_OPERAND) {
      return key;
    } else if (choice->name) {
      cli_usage_error(cli, "'%s' follows the corpus '%s' without a flag", *argument, choice->name);
    } else {
      choice->name = *argument;
    }
  }
}

CwbcCorpus *choice_open(Cli *cli, const CorpusChoice *choice, GError **error) {
  if (!choice->name) cli_usage_error(cli, "no corpus is named");
  CwbcCorpus *corpus = cwbc_corpus_open(cli_registry(cli, choice->registry), choice->name, error);
  if (corpus && strcmp(cwbc_corpus_property(corpus, "charset"), "unknown") == 0) {
    cli_warn(cli,
             "%s: the charset is not on record, and the text is not UTF-8, so it is taken for "
             "latin1\nIf that is wrong, give the corpus's registry file instead.",
             choice->name);
  }
  return corpus;
}

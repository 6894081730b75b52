/* cwbc check: verifies corpora, and repairs or seals them. */
#include "commands.h"

enum { SOUND, DAMAGED, TROUBLE };
enum { KEY_REPAIR = CLI_LONG, KEY_SEAL, KEY_FORCE, KEY_FULL };

static const Option OPTIONS[] = {
    {'r', "registry", "DIR", "look for the corpus in this registry"},
    {KEY_REPAIR, "repair", NULL, "rebuild faulty files from sound ones"},
    {KEY_SEAL, "seal", NULL, "record the checksums of a sound corpus"},
    {KEY_FORCE, "force", NULL, "with --seal: accept files that were changed on purpose"},
    {KEY_FULL, "full", NULL, "compare tokens and index even if the checksums are right"},
    {'M', "memory", "MB", "rebuild an index within so many megabytes"},
    {0},
};

static int check_corpus(Cli *cli, const char *corpus, const CwbcCheckOptions *options) {
  g_autoptr(GError) error = NULL;
  uint32_t faults = 0;
  if (!cli_check_corpus(cli, options->registry, corpus, &error) ||
      !cwbc_check(cli->context, corpus, options, cli_write, NULL, &faults, &error)) {
    return cli_fail(cli, error);
  }
  return faults > 0 ? DAMAGED : SOUND;
}

static int run(Cli *cli) {
  CwbcCheckOptions options = {0};
  g_autoptr(GPtrArray) corpora = g_ptr_array_new();
  const char *argument = NULL;
  for (int key; (key = cli_next(cli, &argument)) != CLI_END;) {
    if (key == 'r') options.registry = argument;
    if (key == 'M') cli_set_megabytes(cli, argument);
    if (key == KEY_REPAIR) options.repair = true;
    if (key == KEY_SEAL) options.seal = true;
    if (key == KEY_FORCE) options.force = true;
    if (key == KEY_FULL) options.full = true;
    if (key == CLI_OPERAND) g_ptr_array_add(corpora, (void *)argument);
  }
  if (corpora->len == 0) cli_usage_error(cli, "name the corpus to check");
  options.registry = cli_registry(cli, options.registry);
  if (options.repair || options.seal) cli_cancel_on_signals(cli);
  int worst = SOUND;
  for (guint i = 0; i < corpora->len; i++) {
    const int status = check_corpus(cli, corpora->pdata[i], &options);
    worst = MAX(worst, status);
  }
  return worst;
}

const Command check_command = {
    .name = "check",
    .summary = "verify every file of a corpus, and repair what can be derived",
    .usage = "[-r DIR] [--repair] [--seal [--force]] [--full] CORPUS...",
    .details =
        "The exit status is 0 if the corpus is sound, 1 if it is damaged, and 2 if it could\n"
        "not be checked.",
    .options = OPTIONS,
    .error_status = TROUBLE,
    .run = run,
};

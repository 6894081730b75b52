/* cwbc merge: joins stored corpora into one. */
#include <stdlib.h>
#include <string.h>

#include "commands.h"
#include "output_options.h"

enum { SPLIT_IF_NEEDED = OUTPUT_KEYS_END };

static const Option OPTIONS[] = {
    OUTPUT_OPTIONS,
    {SPLIT_IF_NEEDED, "split-if-needed", NULL, "split only if the result is too large"},
    {0},
};

/* -r is chiefly where the result goes, and scripts rely on the usual places being searched too. But
 * the user may have meant it for the corpora as well, and so is told. */
static char *choose_search_path(Cli *cli, const char *given, const GPtrArray *corpora) {
  const char *usual = cli_registry(cli, NULL);
  if (!given || !*given) return g_strdup(usual);
  for (const char *const *name = (const char *const *)corpora->pdata; *name; name++) {
    if (cwbc_registry_has(given, *name, NULL) || !cwbc_registry_has(usual, *name, NULL)) continue;
    cli_warn(cli,
             "%s: this registry has no corpus '%s', so that of the usual registry is taken\nTo "
             "leave no doubt, give the path of its entry.",
             given, *name);
  }
  return g_strconcat(given, ":", usual, NULL);
}

static int run(Cli *cli) {
  CwbcMergeOptions options = {0};
  g_autoptr(GPtrArray) corpora = g_ptr_array_new();
  const char *argument = NULL;
  for (int key; (key = cli_next(cli, &argument)) != CLI_END;) {
    if (key == CLI_OPERAND) g_ptr_array_add(corpora, (void *)argument);
    if (key == SPLIT_IF_NEEDED) options.split_if_needed = true;
    output_option(cli, key, argument, &options.output);
  }
  if (corpora->len == 0) cli_usage_error(cli, "name the corpora to merge");
  if (!options.output.name) cli_usage_error(cli, "name the new corpus with --name");
  g_ptr_array_add(corpora, NULL);
  g_autofree char *search_path = choose_search_path(cli, options.output.registry, corpora);
  options.registry = search_path;

  cli_cancel_on_signals(cli);
  g_autoptr(GError) error = NULL;
  g_autofree char *summary =
      cwbc_merge(cli->context, (const char *const *)corpora->pdata, &options, &error);
  if (!summary || !cli_write(summary, strlen(summary), NULL, &error)) return cli_fail(cli, error);
  return EXIT_SUCCESS;
}

const Command merge_command = {
    .name = "merge",
    .summary = "join stored corpora into one, as if it were built from all their text",
    .usage = "--name NAME [OPTION]... CORPUS...",
    .details =
        "Example:\n"
        "  cwbc merge --name news news2023 news2024",
    .options = OPTIONS,
    .run = run,
};

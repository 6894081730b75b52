/* cwbc lemmatize: looks forms up in a dictionary, or at a server. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "commands.h"

enum { KEY_CATEGORY = CLI_LONG, KEY_VRT, KEY_CONNECT };

static const Option OPTIONS[] = {
    {KEY_CATEGORY, "category", "LIST", "only analyses of these categories; may be repeated"},
    {KEY_VRT, "vrt", NULL, "add a lemma column to vertical text, from files or standard input"},
    {KEY_CONNECT, "connect", "HOST:PORT", "ask 'cwbc serve' instead of a FILE"},
    {0},
};

/* Tags such as "," and "$," are categories too, so a list with an empty item is no list. */
static void add_categories(GPtrArray *categories, const char *list) {
  g_auto(GStrv) items = g_strsplit(list, ",", -1);
  if (!items[0] || g_strv_contains((const char *const *)items, "")) {
    g_ptr_array_add(categories, g_strdup(list));
    return;
  }
  for (size_t i = 0; items[i]; i++) g_ptr_array_add(categories, g_strdup(items[i]));
}

static void prompt(void) { (void)fputs("form> ", stderr); }

static bool write_and_prompt(const char *bytes, size_t size, void *data, GError **error) {
  if (!cli_write(bytes, size, data, error)) return false;
  prompt();
  return true;
}

static int lemmatize(Cli *cli, const char *const *operands, const CwbcLemmatizeOptions *options) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcDictionary) dictionary =
      options->server ? NULL : cwbc_dictionary_open(*operands++, &error);
  if (error) return cli_fail(cli, error);

  /* The library gathers its text, and hands it over before it waits for input. */
  (void)setvbuf(stdout, NULL, _IONBF, 0);
  const bool prompting = !*operands && !options->vrt && isatty(STDIN_FILENO);
  if (prompting) prompt();
  const bool done = cwbc_lemmatize(cli->context, dictionary, *operands ? operands : NULL, options,
                                   prompting ? write_and_prompt : cli_write, NULL, &error);
  if (prompting) (void)fputc('\n', stderr);
  return done ? EXIT_SUCCESS : cli_fail(cli, error);
}

static int run(Cli *cli) {
  CwbcLemmatizeOptions options = {0};
  g_autofree const char **operands = g_new0(const char *, (size_t)cli->argc);
  g_autoptr(GPtrArray) categories = g_ptr_array_new_with_free_func(g_free);
  const char *argument = NULL;
  size_t count = 0;
  for (int key; (key = cli_next(cli, &argument)) != CLI_END;) {
    if (key == CLI_OPERAND) operands[count++] = argument;
    if (key == KEY_CATEGORY) add_categories(categories, argument);
    if (key == KEY_VRT) options.vrt = true;
    if (key == KEY_CONNECT) options.server = argument;
  }
  if (count == 0 && !options.server) cli_usage_error(cli, "name a dictionary, or give --connect");
  if (categories->len > 0) {
    g_ptr_array_add(categories, NULL);
    options.categories = (const char *const *)categories->pdata;
  }
  return lemmatize(cli, operands, &options);
}

const Command lemmatize_command = {
    .name = "lemmatize",
    .summary = "look up the lemmas of forms in a dictionary",
    .usage = "[OPTION]... FILE [FORM]...",
    .details =
        "Prints a line for each analysis: form, lemma and category; __UNDEF__ for an unknown "
        "form.\n"
        "Without a FORM, reads one from each line of standard input. 'cwbc dictionary' makes FILE.",
    .options = OPTIONS,
    .run = run,
};

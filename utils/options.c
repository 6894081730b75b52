/* Reads a command's flags by its table of options, and prints that table as its help. */
#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"
#include "rescue.h"

enum { KEY_VERSION = 0x1000, HELP_COLUMN = 28, MOST_THREADS = 256 };

static const Option COMMON_OPTIONS[] = {
    {'j', "threads", "N", "use N threads (default: all CPUs)"},
    {'h', "help", NULL, "show this help"},
    {KEY_VERSION, "version", NULL, "show the version"},
    {0},
};

struct OptionParser {
  GArray *options; /* of Option: the command's, then the common ones */
  GArray *long_options;
  GString *letters;
  GPtrArray *registries; /* search paths that were handed out */
  bool registry_is_named;
  bool only_operands;
};

static void add_options(struct OptionParser *parser, const Option *options) {
  for (const Option *option = options; option->key; option++) {
    g_array_append_vals(parser->options, option, 1);
    const struct option long_option = {option->name, option->argument != NULL, NULL, option->key};
    if (option->name) g_array_append_vals(parser->long_options, &long_option, 1);
    if (option->key >= CLI_LONG) continue;
    g_string_append_printf(parser->letters, "%c%s", option->key, option->argument ? ":" : "");
  }
}

struct OptionParser *option_parser_new(const Command *command) {
  struct OptionParser *parser = g_new0(struct OptionParser, 1);
  parser->options = g_array_new(TRUE, TRUE, sizeof(Option));
  parser->long_options = g_array_new(TRUE, TRUE, sizeof(struct option));
  parser->letters = g_string_new("-:"); /* operands stay in order; we word the messages */
  parser->registries = g_ptr_array_new_with_free_func(g_free);
  add_options(parser, command->options);
  add_options(parser, COMMON_OPTIONS);
  return parser;
}

void option_parser_free(struct OptionParser *parser) {
  g_array_unref(parser->options);
  g_array_unref(parser->long_options);
  g_string_free(parser->letters, TRUE);
  g_ptr_array_unref(parser->registries);
  g_free(parser);
}

static const Option *all_options(const Cli *cli) {
  return &g_array_index(cli->parser->options, Option, 0);
}

void cli_usage_error(Cli *cli, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *message = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  (void)fprintf(stderr, "%s: error: %s\n  Usage: %s %s\n  '%s --help' lists the options.\n",
                cli->called, message, cli->called, cli->command->usage, cli->called);
  /* Not exit(): a leak checker would blame the callers for what they had no chance to free. */
  _Exit(cli_error_status(cli));
}

G_NORETURN static void exit_after_printing(void) {
  if (fflush(stdout) == 0) _Exit(EXIT_SUCCESS);
  if (errno == EPIPE) die_of_broken_pipe();
  _Exit(EXIT_FAILURE);
}

static bool takes_corpus(const Cli *cli) {
  for (const Option *option = all_options(cli); option->key; option++) {
    if (g_strcmp0(option->argument, "CORPUS") == 0) return true;
  }
  return strstr(cli->command->usage, "CORPUS") != NULL;
}

G_NORETURN static void print_help(Cli *cli) {
  const Command *command = cli->command;
  printf("Usage: %s %s\n\n%c%s.\n", cli->called, command->usage,
         g_ascii_toupper(command->summary[0]), command->summary + 1);
  if (command->details) printf("\n%s\n", command->details);
  if (takes_corpus(cli))
    printf("\nA CORPUS is a name, the path of a registry file, or a data folder.\n");
  printf("\nOptions:\n");
  for (const Option *option = all_options(cli); option->key; option++) {
    g_autoptr(GString) forms = g_string_new("    ");
    if (option->key < CLI_LONG)
      g_string_printf(forms, "-%c%s", option->key, option->name ? ", " : "");
    if (option->name) g_string_append_printf(forms, "--%s", option->name);
    if (option->argument) g_string_append_printf(forms, " %s", option->argument);
    printf("  %-*s %s\n", HELP_COLUMN, forms->str, option->help);
  }
  printf("\nMore: man cwbc-%s\n", command->name);
  exit_after_printing();
}

/* Newcomers write "-name" for "--name", and those who know CWB give build its declarations. */
G_NORETURN static void refuse_letter(Cli *cli) {
  const char *cluster = optind < cli->argc ? cli->argv[optind] : "";
  for (const Option *option = all_options(cli); option->key; option++) {
    if (*cluster != '-' || cluster[1] != optopt || g_strcmp0(option->name, cluster + 1) != 0)
      continue;
    cli_usage_error(cli, "there is no option %s; did you mean -%s?", cluster, cluster);
  }
  const char *hint =
      cli->command->instead_of_letter ? cli->command->instead_of_letter(optopt) : NULL;
  cli_usage_error(cli, "there is no option -%c%s%s", optopt, hint ? "; " : "", hint ? hint : "");
}

G_NORETURN static void refuse_option(Cli *cli, bool within_cluster) {
  const char *given = cli->argv[optind - 1];
  const bool is_long = !within_cluster && g_str_has_prefix(given, "--");
  if (optopt && !is_long) refuse_letter(cli);
  g_autofree char *name = g_strndup(given + 2, strcspn(given + 2, "="));
  g_autoptr(GPtrArray) names = g_ptr_array_new();
  for (const Option *option = all_options(cli); option->key; option++) {
    if (g_strcmp0(option->name, name) == 0) cli_usage_error(cli, "--%s takes no value", name);
    if (option->name) g_ptr_array_add(names, (void *)option->name);
  }
  g_ptr_array_add(names, NULL);
  const char *nearest = cwbc_nearest_name(name, (const char *const *)names->pdata);
  if (nearest) cli_usage_error(cli, "there is no option --%s; did you mean --%s?", name, nearest);
  cli_usage_error(cli, "there is no option --%s", name);
}

int cli_next(Cli *cli, const char **argument) {
  struct OptionParser *parser = cli->parser;
  while (!parser->only_operands) {
    const int before = optind;
    const int key = getopt_long(cli->argc, cli->argv, parser->letters->str,
                                &g_array_index(parser->long_options, struct option, 0), NULL);
    switch (key) {
      case CLI_END:
        parser->only_operands = true;
        break;
      case 'j':
        cwbc_context_set_threads(cli->context,
                                 (uint32_t)cli_number(cli, "-j", optarg, 1, MOST_THREADS));
        break;
      case 'h':
        print_help(cli);
      case KEY_VERSION:
        printf("cwbc %s\n", cwbc_version());
        exit_after_printing();
      case ':':
        cli_usage_error(cli, "%s needs a value", cli->argv[optind - 1]);
      case '?':
        refuse_option(cli, optind == before);
      default:
        *argument = optarg;
        return key;
    }
  }
  if (optind >= cli->argc) return CLI_END;
  *argument = cli->argv[optind++];
  return CLI_OPERAND;
}

uint64_t cli_number(Cli *cli, const char *option, const char *text, uint64_t low, uint64_t high) {
  guint64 number = 0;
  if (g_ascii_string_to_unsigned(text, 10, low, high, &number, NULL)) return number;
  cli_usage_error(
      cli, "%s takes a whole number from %" G_GUINT64_FORMAT " to %" G_GUINT64_FORMAT ", not '%s'",
      option, low, high, text);
}

void cli_set_megabytes(Cli *cli, const char *text) {
  cwbc_context_set_memory(cli->context, (size_t)cli_number(cli, "-M", text, 0, INT32_MAX) << 20);
}

const char *cli_registry(Cli *cli, const char *given) {
  cli->parser->registry_is_named = given && *given;
  if (cli->as_link || cli->parser->registry_is_named) return given;
  const char *first = given ? given : g_getenv("CORPUS_REGISTRY");
  char *path =
      g_strconcat(first && *first ? first : "?/usr/local/share/cwb/registry", ":?registry", NULL);
  g_ptr_array_add(cli->parser->registries, path);
  return path;
}

bool cli_check_corpus(const Cli *cli, const char *registry, const char *corpus, GError **error) {
  if (!corpus || strchr(corpus, '/')) return true;
  const bool is_dots = strcmp(corpus, ".") == 0 || strcmp(corpus, "..") == 0;
  if (!cli->as_link && (!cli->parser->registry_is_named || is_dots)) return true;
  return !g_file_test(corpus, G_FILE_TEST_EXISTS) || cwbc_registry_has(registry, corpus, error);
}

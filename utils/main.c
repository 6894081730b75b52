/* Finds the command, by the name of the link or by the first argument. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "commands.h"

typedef struct {
  const char *job; /* starts a group in the list of commands */
  const Command *command;
} ListedCommand;

static const ListedCommand COMMANDS[] = {
    {"From text to a corpus that CQP can query", &build_command},
    {"Look at a corpus", &describe_command},
    {NULL, &check_command},
    {NULL, &diff_command},
    {"Grow a corpus (see also build --append)", &merge_command},
    {"Explore the lexicon", &prefix_command},
    {NULL, &protostems_command},
    {NULL, &dictionary_command},
    {NULL, &lemmatize_command},
    {NULL, &serve_command},
    {"Build step by step, with CWB's flags", &encode_command},
    {NULL, &index_command},
    {NULL, &huffcode_command},
    {NULL, &compress_rdx_command},
    {NULL, &make_command},
    {NULL, &s_encode_command},
    {NULL, &align_encode_command},
    {"Read, with CWB's flags", &decode_command},
    {NULL, &lexdecode_command},
    {NULL, &s_decode_command},
    {NULL, &align_decode_command},
    {NULL, &describe_corpus_command},
};

static int list_commands(void) {
  printf("Usage: cwbc COMMAND [OPTION]...\n");
  for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++) {
    if (COMMANDS[i].job) printf("\n%s\n", COMMANDS[i].job);
    printf("  %-16s %s\n", COMMANDS[i].command->name, COMMANDS[i].command->summary);
  }
  printf("\nStart with 'cwbc build FILE'. 'cwbc COMMAND --help' explains a command.\n");
  return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

static const Command *find_command(const char *name) {
  for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++) {
    const Command *command = COMMANDS[i].command;
    if (strcmp(name, command->name) == 0 || g_strcmp0(name, command->alias) == 0 ||
        g_strcmp0(name, command->link) == 0) {
      return command;
    }
  }
  return NULL;
}

static bool is_either(const char *word, const char *a, const char *b) {
  return strcmp(word, a) == 0 || strcmp(word, b) == 0;
}

static int refuse_command(const char *typed) {
  const char *names[2 * G_N_ELEMENTS(COMMANDS) + 1] = {NULL};
  size_t count = 0;
  for (size_t i = 0; i < G_N_ELEMENTS(COMMANDS); i++) {
    names[count++] = COMMANDS[i].command->name;
    if (COMMANDS[i].command->alias) names[count++] = COMMANDS[i].command->alias;
  }
  const char *nearest = cwbc_nearest_name(typed, names);
  (void)fprintf(stderr, "cwbc: error: there is no command '%s'\n", typed);
  if (is_either(typed, "query", "search") || strcmp(typed, "cqp") == 0) {
    (void)fprintf(stderr, "  Queries are for CWB's program cqp: try 'cqp -e -r registry'.\n");
  } else if (nearest) {
    (void)fprintf(stderr, "  Did you mean 'cwbc %s'?\n", nearest);
  } else if (g_file_test(typed, G_FILE_TEST_EXISTS)) {
    (void)fprintf(stderr, "  To make a corpus of it: cwbc build %s\n", typed);
  } else {
    (void)fprintf(stderr, "  'cwbc' alone lists the commands.\n");
  }
  return EXIT_FAILURE;
}

int main(int argc, char **argv) {
  if (argc < 1) return EXIT_FAILURE;
  const char *slash = strrchr(argv[0], '/');
  const char *program = slash ? slash + 1 : argv[0];
  const Command *linked = g_str_has_prefix(program, "cwb-") ? find_command(program) : NULL;
  if (linked) return cli_run(linked, true, argc, argv);

  if (argc < 2 || is_either(argv[1], "-h", "--help")) return list_commands();
  if (is_either(argv[1], "version", "--version")) {
    printf("cwbc %s\n", cwbc_version());
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
  }
  const bool wants_help = strcmp(argv[1], "help") == 0;
  if (wants_help && argc < 3) return list_commands();
  const char *name = argv[wants_help ? 2 : 1];
  const Command *command = find_command(name);
  if (!command) return refuse_command(name);
  if (wants_help) return cli_run(command, false, 2, (char *[]){argv[2], "--help", NULL});
  return cli_run(command, false, argc - 1, argv + 1);
}

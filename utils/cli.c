/* The life of one command: its context, its messages, signals, and its exit status. */
#include "cli.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "progress.h"
#include "rescue.h"

static _Atomic(CwbcContext *) context_to_cancel;
static atomic_int caught_signal;
static bool is_writer;

/* Later lines, which hold the remedy, are indented. */
static void print_message(const char *lead, const char *message) {
  g_auto(GStrv) lines = g_strsplit(message, "\n", -1);
  g_autofree char *indented = g_strjoinv("\n  ", lines);
  progress_clear();
  (void)fprintf(stderr, "%s%s\n", lead, indented);
}

static void on_warning(const char *message, void *data) {
  const Cli *cli = data;
  g_autofree char *lead = g_strdup_printf("%s: warning: ", cli->called);
  print_message(lead, message);
}

void cli_warn(const Cli *cli, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *message = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  on_warning(message, (void *)cli);
}

int cli_fail(const Cli *cli, const GError *error) {
  print_message("", error->message);
  /* Programs that drive CWB's tools look for this word rather than at the exit status. */
  (void)fprintf(stderr, "%s: failed\n", cli->called);
  return cli_error_status(cli);
}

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
  const char *registry = cli_registry(cli, choice->registry);
  if (!cli_check_corpus(cli, registry, choice->name, error)) return NULL;
  CwbcCorpus *corpus = cwbc_corpus_open(registry, choice->name, error);
  if (corpus && strcmp(cwbc_corpus_property(corpus, "charset"), "unknown") == 0) {
    cli_warn(cli,
             "%s: the charset is not on record, and the text is not UTF-8, so it is taken for "
             "latin1\nIf that is wrong, give the corpus's registry file instead.",
             choice->name);
  }
  return corpus;
}

static void on_signal(int number) {
  CwbcContext *context = atomic_load(&context_to_cancel);
  atomic_store(&caught_signal, number);
  if (context) cwbc_context_cancel(context);
}

void cli_catch_signals(Cli *cli) {
  static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};
  atomic_store(&context_to_cancel, cli->context);
  for (size_t i = 0; i < G_N_ELEMENTS(SIGNALS); i++) {
    struct sigaction action;
    /* What nohup or the shell has set to be ignored stays so. */
    if (sigaction(SIGNALS[i], NULL, &action) != 0 || action.sa_handler == SIG_IGN) continue;
    action = (struct sigaction){.sa_handler = on_signal};
    (void)sigaction(SIGNALS[i], &action, NULL);
  }
}

void cli_cancel_on_signals(Cli *cli) {
  is_writer = true;
  cli_catch_signals(cli);
  /* A write beyond `ulimit -f` is to fail like any other, not to kill us. */
  (void)signal(SIGXFSZ, SIG_IGN);
}

/* What a writer prints only accompanies its work, which goes on if nobody listens. */
static bool is_unheard(int number) { return is_writer && (number == EPIPE || number == EBADF); }

bool cli_write(const char *bytes, size_t size, G_GNUC_UNUSED void *data, GError **error) {
  if (size == 0 || fwrite(bytes, 1, size, stdout) == size) return true;
  if (is_unheard(errno)) {
    clearerr(stdout);
    return true;
  }
  if (errno == EPIPE) die_of_broken_pipe();
  g_set_error(error, CWBC_ERROR, CWBC_ERROR_SYSTEM,
              "standard output: cannot write: %s\nCheck the disk or program that it goes to.",
              g_strerror(errno));
  clearerr(stdout); /* it is reported now, and not again at the end */
  return false;
}

static bool flush_output(const Cli *cli) {
  if (is_writer) (void)signal(SIGPIPE, SIG_IGN);
  errno = 0;
  if (fflush(stdout) == 0 && !ferror(stdout)) return true;
  if (errno == EPIPE || is_unheard(errno)) return true;
  (void)fprintf(stderr, "standard output: cannot write: %s\n%s: failed\n",
                g_strerror(errno ? errno : EIO), cli->called);
  return false;
}

/* Opens /dev/null on any standard descriptor that is closed. Otherwise a file of the corpus could
 * become descriptor 2 and receive our warnings. Input is opened for writing and output for reading,
 * so that using them still fails. In a chroot without /dev, the root folder does as well. */
static void occupy_closed_streams(void) {
  for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
    if (fcntl(fd, F_GETFD) >= 0 || errno != EBADF) continue;
    if (open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0) (void)open("/", O_PATH);
  }
}

int cli_run(const Command *command, bool as_link, int argc, char **argv) {
  occupy_closed_streams();
  g_autofree char *called =
      as_link ? g_strdup(command->link) : g_strconcat("cwbc ", command->name, NULL);
  g_autoptr(CwbcContext) context = cwbc_context_new();
  Cli cli = {command, called, as_link, argc, argv, context, option_parser_new(command)};
  cwbc_context_on_warning(context, on_warning, &cli);
  progress_attach(context);

  int status = run_with_rescue(&cli, cli_error_status(&cli));

  progress_clear();
  if (!flush_output(&cli)) status = cli_error_status(&cli);
  atomic_store(&context_to_cancel, NULL);
  option_parser_free(cli.parser);
  const int number = atomic_load(&caught_signal);
  if (status != EXIT_SUCCESS && number && signal(number, SIG_DFL) != SIG_ERR) (void)raise(number);
  return status;
}

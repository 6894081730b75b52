/* Removes unfinished files when the program crashes, runs out of memory or loses a mapped file.
 * Most of this runs in signal handlers, so it neither allocates nor uses stdio. */
#include "rescue.h"

#include <errno.h>
#include <malloc.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static const char NO_MEMORY[] =
    "out of memory\n  Allow the process more memory, or use fewer threads (-j).\n";
static const char LOST_FILE[] =
    "a file became shorter, or its disk failed, while it was read\n  Wait until no other program "
    "changes the corpus, and run the command again.\n";

static const int SIGNALS[] = {SIGABRT, SIGTRAP, SIGSEGV, SIGBUS, SIGPIPE, SIGQUIT, SIGXCPU};
static char signal_stack[64 << 10];

static _Atomic(const Cli *) running;
static int exit_status;
static struct sigaction earlier[G_N_ELEMENTS(SIGNALS)];

static void say(const char *text) {
  G_GNUC_UNUSED const ssize_t written = write(STDERR_FILENO, text, strlen(text));
}

/* The first thread to come here ends the process, and any other waits for that. It blocks all
 * signals, since their handler would bring it here again, to wait for itself. `mask`, if not NULL,
 * gets those that were blocked before. */
static const Cli *abandon(sigset_t *mask) {
  sigset_t all;
  (void)sigfillset(&all);
  (void)pthread_sigmask(SIG_BLOCK, &all, mask);
  const Cli *cli = atomic_exchange(&running, NULL);
  while (!cli) pause();
  cwbc_context_abandon(cli->context);
  return cli;
}

G_NORETURN static void give_up(const char *message) {
  const Cli *cli = abandon(NULL);
  say(message);
  say(cli->called);
  say(": failed\n");
  _exit(exit_status);
}

static void restore_signals(void) {
  for (size_t i = 0; i < G_N_ELEMENTS(SIGNALS); i++) (void)sigaction(SIGNALS[i], &earlier[i], NULL);
}

void die_of_broken_pipe(void) {
  sigset_t mask;
  abandon(&mask);
  restore_signals();
  (void)pthread_sigmask(SIG_SETMASK, &mask, NULL);
  (void)raise(SIGPIPE);
  _exit(EXIT_SUCCESS); /* our parent has us ignore the signal */
}

/* If memory does not even suffice for its message, GLib aborts, traps or overflows the stack. */
static void on_signal(int number, siginfo_t *info, G_GNUC_UNUSED void *machine) {
  /* A write of our own fails with EPIPE, and its caller knows whether that matters. */
  if (number == SIGPIPE && (info->si_code != SI_USER || info->si_pid == getpid())) return;
  const bool may_be_glib = number == SIGABRT || number == SIGTRAP || number == SIGSEGV;
  if (may_be_glib && errno == ENOMEM) give_up(NO_MEMORY);
  if (number == SIGBUS && info->si_code == BUS_ADRERR) give_up(LOST_FILE);
  abandon(NULL); /* returning from the handler unblocks the signals */
  restore_signals();
  /* A faulty instruction runs again by itself, and so shows a debugger the true place. */
  if (number != SIGSEGV || info->si_code <= 0) (void)raise(number);
}

static void catch_signals(void) {
  (void)sigaltstack(&(stack_t){.ss_sp = signal_stack, .ss_size = sizeof signal_stack}, NULL);
  const struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};
  for (size_t i = 0; i < G_N_ELEMENTS(SIGNALS); i++) {
    if (sigaction(SIGNALS[i], NULL, &earlier[i]) != 0 || earlier[i].sa_handler == SIG_IGN) continue;
    (void)sigaction(SIGNALS[i], &action, NULL);
  }
  /* If our parent left it ignored, the exit status of an input command would be lost. */
  (void)signal(SIGCHLD, SIG_DFL);
}

static void on_fatal_message(const char *domain, GLogLevelFlags level, const char *message,
                             void *data) {
  if (strstr(message, "allocat") || strstr(message, "thread")) give_up(NO_MEMORY);
  g_log_default_handler(domain, level, message, data);
}

/* glibc reserves 64 MiB of addresses for each thread's heap, which would use up `ulimit -v`. */
static void spare_address_space(void) {
#ifdef M_ARENA_MAX
  struct rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    (void)mallopt(M_ARENA_MAX, 1);
#endif
}

int run_with_rescue(Cli *cli, int error_status) {
  spare_address_space();
  exit_status = error_status;
  atomic_store(&running, cli);
  const guint handler = g_log_set_handler(
      "GLib", G_LOG_LEVEL_ERROR | G_LOG_FLAG_FATAL | G_LOG_FLAG_RECURSION, on_fatal_message, NULL);
  catch_signals();

  const int status = cli->command->run(cli);

  restore_signals();
  g_log_remove_handler("GLib", handler);
  return status;
}

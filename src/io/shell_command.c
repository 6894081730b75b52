#include "io/shell_command.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/file.h"

enum {
  SHORTEST_NAP = 100, /* microseconds */
  LONGEST_NAP = 20000,
  GRACE_NAPS = 25, /* between SIGTERM and SIGKILL */
};

/* The child stays in our process group, so that it may ask for a password on the terminal. */
static int spawn_shell(const char *command, int output, pid_t *child) {
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  int number = posix_spawn_file_actions_init(&actions);
  if (number) return number;
  posix_spawnattr_init(&attributes);
  /* It must not inherit our ways with signals, or a closed pipe would not end it. */
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigaddset(&signals, SIGPIPE);
  sigaddset(&signals, SIGXFSZ);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
  char *arguments[] = {"sh", "-c", (char *)command, NULL};
  number = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  if (!number) number = posix_spawn(child, "/bin/sh", &actions, &attributes, arguments, environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return number;
}

int command_start(const char *command, const char *name, pid_t *child, GError **error) {
  int ends[2] = {-1, -1};
  const int number = pipe2(ends, O_CLOEXEC) == 0 ? spawn_shell(command, ends[1], child) : errno;
  descriptor_close(ends[1]);
  if (number == 0) return ends[0];
  descriptor_close(ends[0]);
  *child = 0;
  fail_system(error, number, "start the command", name);
  return -1;
}

static bool check_status(int status, const char *name, GError **error) {
  if (WIFEXITED(status) && WEXITSTATUS(status) == 0) return true;
  return fail(error, CWBC_ERROR_INPUT,
              "%s: the command %s %d, so its output may be incomplete\nRun it alone to see why.",
              name, WIFEXITED(status) ? "failed with exit status" : "was ended by signal",
              WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status));
}

/* It polls, since a blocking wait could not be cancelled from another thread. */
bool command_wait(const CwbcContext *context, pid_t *child, const char *name, GError **error) {
  for (gulong nap = SHORTEST_NAP; context_continue(context, error);
       nap = MIN(2 * nap, LONGEST_NAP)) {
    int status = 0;
    const pid_t ended = waitpid(*child, &status, WNOHANG);
    if (ended != 0) *child = 0;
    if (ended < 0) return fail_system(error, errno, "learn how the command ended", name);
    if (ended > 0) return context_continue(context, error) && check_status(status, name, error);
    g_usleep(nap);
  }
  return false;
}

void command_stop(pid_t child) {
  /* Until it has been waited for, the number cannot pass to another process. */
  for (size_t naps = 0; waitpid(child, NULL, WNOHANG) == 0; naps++) {
    if (naps == 0) (void)kill(child, SIGTERM);
    if (naps >= GRACE_NAPS) (void)kill(child, SIGKILL);
    g_usleep(naps == 0 ? SHORTEST_NAP : LONGEST_NAP);
  }
}

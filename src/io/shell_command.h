/* A shell command whose output is read. Its messages start with `name`. */
#ifndef CWBC_IO_SHELL_COMMAND_H
#define CWBC_IO_SHELL_COMMAND_H

#include <sys/types.h>

#include "base/context.h"

/* Returns the pipe to read from, or -1. */
CHECKED int command_start(const char *command, const char *name, pid_t *child, GError **error);
/* Fails unless the command ends well. `child` becomes 0 once it has ended. */
CHECKED bool command_wait(const CwbcContext *context, pid_t *child, const char *name,
                          GError **error);
/* Ends the shell. Programs that it started end when they next write to the closed pipe. */
void command_stop(pid_t child);

#endif

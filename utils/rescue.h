/* The last resort, for failures that no function can return. */
#ifndef CWBC_UTILS_RESCUE_H
#define CWBC_UTILS_RESCUE_H

#include "cli.h"

/* Runs the command, and returns its exit status. Exhausted memory in GLib, or a mapped file that
 * can no longer be read, ends the program with a message and the status `error_status`. These, a
 * crash and a signal that ends the program remove unfinished files first. Meanwhile a write to a
 * broken pipe just fails, with EPIPE. */
int run_with_rescue(Cli *cli, int error_status);

/* Ends a running command quietly, as a write to a broken pipe ends other programs. */
G_NORETURN void die_of_broken_pipe(void);

#endif

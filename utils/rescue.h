/* The last resort, for failures that no function can return. */
#ifndef CWBC_UTILS_RESCUE_H
#define CWBC_UTILS_RESCUE_H

#include "cli.h"

/* Runs the command, and returns its exit status. Exhausted memory in GLib, or a mapped file that
 * can no longer be read, ends the program with a message and the status `error_status`. These, a
 * crash and a broken pipe remove unfinished files first. */
int run_with_rescue(Cli *cli, int error_status);

#endif

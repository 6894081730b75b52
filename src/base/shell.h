/* Commands for the shell, to be run or shown. */
#ifndef CWBC_BASE_SHELL_H
#define CWBC_BASE_SHELL_H

#include <glib.h>

/* Adds `word` so that the shell reads it as one word, unchanged. It is quoted only if need be, and
 * follows a blank unless `command` is empty or ends in white space. */
void shell_append(GString *command, const char *word);
/* Adds a flag and its value, unless that is NULL. */
void shell_append_option(GString *command, const char *flag, const char *value);

#endif

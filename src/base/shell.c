/* Quotes words for the shell. */
#include "base/shell.h"

#include <string.h>

void shell_append(GString *command, const char *word) {
  static const char PLAIN[] = G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "%+,-./:@_";
  if (command->len > 0 && !g_ascii_isspace(command->str[command->len - 1])) {
    g_string_append_c(command, ' ');
  }
  const gboolean plain = *word && word[strspn(word, PLAIN)] == '\0';
  g_autofree char *quoted = plain ? NULL : g_shell_quote(word);
  g_string_append(command, plain ? word : quoted);
}

void shell_append_option(GString *command, const char *flag, const char *value) {
  if (!value) return;
  shell_append(command, flag);
  shell_append(command, value);
}

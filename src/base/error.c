#include "base/error.h"

#include <errno.h>

enum { EXCERPT_CHARACTERS = 48 };

GQuark cwbc_error_quark(void) { return g_quark_from_static_string("cwbc-error"); }

void error_set(GError **error, CwbcError code, const char *format, ...) {
  if (!error || *error) return;
  va_list arguments;
  va_start(arguments, format);
  *error = g_error_new_valist(CWBC_ERROR, (int)code, format, arguments);
  va_end(arguments);
}

static const char *system_remedy(int number) {
  switch (number) {
    case ENOENT:
    case ENOTDIR:
      return "Check the spelling of the path.";
    case EISDIR:
      return "Name a file, not a folder.";
    case EACCES:
    case EPERM:
    case EROFS:
      return "Check the permissions, or choose another place.";
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
      return "Make room on that disk, or raise the quota, and run the command again.";
    case EMFILE:
    case ENFILE:
      return "Raise the limit on open files (ulimit -n).";
    case ENOMEM:
      return "Allow the process more memory.";
    default:
      return "Check the file and its disk, and run the command again.";
  }
}

void error_set_system(GError **error, int number, const char *action, const char *path) {
  error_set(error, number == ENOENT ? CWBC_ERROR_NOT_FOUND : CWBC_ERROR_SYSTEM,
            "%s: cannot %s: %s\n%s", path, action, g_strerror(number), system_remedy(number));
}

char *excerpt(const char *text, size_t length) {
  GString *shown = g_string_new(NULL);
  size_t at = 0;
  for (size_t characters = 0; at < length && characters < EXCERPT_CHARACTERS; characters++) {
    const gunichar character = g_utf8_get_char_validated(text + at, (gssize)(length - at));
    if (character == '\t') {
      g_string_append(shown, "\\t");
      at++;
    } else if (!g_unichar_validate(character) || g_unichar_iscntrl(character)) {
      g_string_append_printf(shown, "\\x%02X", (uint8_t)text[at++]);
    } else {
      g_string_append_unichar(shown, character);
      at = (size_t)(g_utf8_next_char(text + at) - text);
    }
  }
  if (at < length) g_string_append(shown, "...");
  return g_string_free(shown, FALSE);
}

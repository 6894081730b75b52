/* Error messages and their parts: remedies, excerpts of input, and suggested names. */
#include "base/error.h"

#include <errno.h>
#include <string.h>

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

/* ---- The name that a user meant to type ---- */

enum { LONGEST_NAME = 63 };

static bool same_letter(char a, char b) { return g_ascii_tolower(a) == g_ascii_tolower(b); }

/* Edit distance in which swapping two neighbours counts once. */
static size_t distance(const char *a, size_t a_length, const char *b, size_t b_length) {
  size_t cost[LONGEST_NAME + 1][LONGEST_NAME + 1];
  for (size_t i = 0; i <= a_length; i++) {
    for (size_t j = 0; j <= b_length; j++) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      size_t best = cost[i - 1][j - 1] + (same_letter(a[i - 1], b[j - 1]) ? 0 : 1);
      best = MIN(best, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
      if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1])) {
        best = MIN(best, cost[i - 2][j - 2] + 1);
      }
      cost[i][j] = best;
    }
  }
  return cost[a_length][b_length];
}

const char *cwbc_nearest_name(const char *typed, const char *const *names) {
  const size_t typed_length = strlen(typed);
  if (typed_length > LONGEST_NAME) return NULL;
  const char *nearest = NULL;
  size_t to_beat = typed_length / 3 + 2;
  for (; *names; names++) {
    const size_t length = strlen(*names);
    if (length > LONGEST_NAME) continue;
    size_t edits = distance(typed, typed_length, *names, length);
    const bool shortened =
        typed_length >= 3 && g_ascii_strncasecmp(typed, *names, typed_length) == 0;
    if (shortened) edits = MIN(edits, 2);
    if (edits < to_beat && edits < MAX(typed_length, length)) {
      nearest = *names;
      to_beat = edits;
    }
  }
  return nearest;
}

/* Suggests the name that a user meant to type. */
#include <string.h>

#include "cwbc.h"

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

/* Values as they are printed, escaped in advance and laid out for copying. */
#ifndef CWBC_DECODE_SPELLINGS_H
#define CWBC_DECODE_SPELLINGS_H

#include "decode/plan.h"

/* Nearly all words are shorter than this. To copy so many bytes whatever the length takes no call
 * and no unpredictable branch; the excess is overwritten by what follows. */
enum { SHORT_COPY = 32 };

/* Numbered strings, end to end. Start from {0}. */
typedef struct {
  Buffer bytes;
  Buffer starts; /* of size_t: one a string, and the end of the last */
  size_t longest;
} Spellings;

void spellings_clear(Spellings *spellings);
void spellings_restart(Spellings *spellings);
/* Makes a string of what has been put in `bytes` since the one before. */
void spellings_cut(Spellings *spellings);
/* After this, SHORT_COPY bytes can be read from the start of each string. */
CHECKED bool spellings_finish(Spellings *spellings, GError **error);

/* Adds the string for type `id` of the plan's column number `column`. */
void spell_type(Spellings *spellings, const Plan *plan, size_t column, uint32_t id);

ALWAYS_INLINE char *copy_short(char *to, const char *from, size_t size) {
  memcpy(to, from, SHORT_COPY);
  if (G_UNLIKELY(size > SHORT_COPY)) memcpy(to, from, size);
  return to + size;
}

#endif

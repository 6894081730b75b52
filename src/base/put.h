/* The pieces of this layer's tables and JSON. */
#ifndef CWBC_BASE_PUT_H
#define CWBC_BASE_PUT_H

#include "base/text.h"
#include "base/word.h"

static inline void put_word(Buffer *out, Word word) { buffer_append(out, word.text, word.length); }

/* A line of three fields. */
void put_row(Buffer *out, Word first, Word second, Word third);

/* Puts `lead`, and the number after it. */
void put_figure(Buffer *out, const char *lead, int64_t number);
/* Puts `lead`, and valid UTF-8 as a JSON string. */
void put_json(Buffer *out, const char *lead, Word word);

#endif

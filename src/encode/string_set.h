/* Distinct strings, numbered from 0 in the order in which they are first added.
 *
 * The set can also remember which string a raw field stands for, so that the field's entities,
 * normal form and feature set are worked out once. One thread at a time may change the set, while
 * any number call string_set_recall(). */
#ifndef CWBC_ENCODE_STRING_SET_H
#define CWBC_ENCODE_STRING_SET_H

#include "base/context.h"
#include "base/hash.h"
#include "base/memory.h"
#include "format/column.h"

typedef struct StringSet StringSet;

StringSet *string_set_new(void);
void string_set_free(StringSet *set);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StringSet, string_set_free)

/* The string holds no NUL. A new one gets the id that string_set_count() returned before. */
CHECKED bool string_set_add(StringSet *set, const char *text, size_t length, uint32_t *id,
                            GError **error);

uint32_t string_set_count(const StringSet *set);
/* The size of all strings, each with a NUL. */
uint64_t string_set_bytes(const StringSet *set);
/* It ends in a NUL, and moves when the set changes. */
const char *string_set_string(const StringSet *set, uint32_t id, size_t *length);

/* Whether a .lexicon or an .avs of this size fits the format. `name` is the attribute's. */
CHECKED bool check_lexicon_size(const CwbcContext *context, const char *name, uint64_t size,
                                GError **error);

/* A Lexicon with its memory; start from {0}. */
typedef struct {
  Lexicon lexicon;
  char *strings;
  uint32_t *offsets;
} OwnedLexicon;

void owned_lexicon_clear(OwnedLexicon *owned);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OwnedLexicon, owned_lexicon_clear)

/* Copies all strings. Their size must be below 2^32. */
CHECKED bool string_set_export(const StringSet *set, OwnedLexicon *owned, GError **error);

/* ---- The encoder's hot path. All its text is padded. ---- */

typedef struct {
  uint32_t offset, length; /* within some text */
  uint32_t hash;
  uint32_t id;
} StringKey;

const HashSeed *string_set_seed(const StringSet *set);

/* Sets the hash of each key, and the id that it is known to stand for, or CWBC_NONE. */
void string_set_recall(StringSet *set, const char *text, StringKey *keys, size_t count);

/* Starts loading what a later string_set_learn() with this hash will need. */
void string_set_prefetch(const StringSet *set, uint32_t hash);

/* For the thread that changes the set: memory that it will soon need. The first touch of a page
 * costs more than filling it, and another thread can do that with pages_touch(). */
Pages string_set_foresee(StringSet *set);

/* Adds `value`, and sets its id. If `raw` is not NULL, it stands for the value from now on. */
CHECKED bool string_set_learn(StringSet *set, const char *text, StringKey *value,
                              const StringKey *raw, GError **error);

#endif

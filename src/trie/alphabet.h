/* What the bytes of a corpus mean: UTF-8, or one character each. */
#ifndef CWBC_TRIE_ALPHABET_H
#define CWBC_TRIE_ALPHABET_H

#include "text/charset.h"
#include "trie/sorted_words.h"

typedef struct {
  const Charset *charset;
  gunichar code_points[256]; /* by byte, all different; not for UTF-8 */
} Alphabet;

/* A name that CWB does not know counts as latin1. */
void alphabet_init(Alphabet *alphabet, const char *charset);

static inline bool alphabet_is_utf8(const Alphabet *alphabet) {
  return charset_is_utf8(alphabet->charset);
}

/* Appends the word in UTF-8. Fails if the corpus claims to be that, and the word is not. */
CHECKED bool alphabet_decode(const Alphabet *alphabet, Word word, Buffer *into, GError **error);
/* Appends valid UTF-8 in the alphabet. A character that it lacks becomes "?", and the result false.
 */
bool alphabet_encode(const Alphabet *alphabet, Word text, Buffer *into);

/* The ids of `words`, which are in signed order, by code point; release them with array_free(). */
CHECKED uint32_t *alphabet_sort(CwbcContext *context, const Alphabet *alphabet,
                                const SortedWords *words, GError **error);

#endif

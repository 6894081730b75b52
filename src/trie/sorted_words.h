/* The strings of a lexicon in an order in which those with a common prefix form one run. */
#ifndef CWBC_TRIE_SORTED_WORDS_H
#define CWBC_TRIE_SORTED_WORDS_H

#include "base/context.h"
#include "base/text.h"
#include "encode/string_set.h"
#include "text/charset.h"

/* Bytes compare by their value XOR this. */
typedef enum { ORDER_BYTES = 0, ORDER_SIGNED = 0x80 } WordOrder;

/* A word's place in the order is its rank. Both arrays are borrowed. */
typedef struct {
  Lexicon lexicon;
  const uint32_t *ids; /* by rank */
  WordOrder order;
} SortedWords;

static inline Word lexicon_word(const Lexicon *lexicon, uint32_t id) {
  return (Word){lexicon_string(lexicon, id), lexicon_length(lexicon, id)};
}

static inline Word sorted_word(const SortedWords *words, size_t rank) {
  return lexicon_word(&words->lexicon, words->ids[rank]);
}

/* For a pass over all ranks, in which `step` is 1 or -1. Each word would cost two cache misses, for
 * its offset and for its text, so both are requested ahead of time. */
static inline Word sorted_word_in_pass(const SortedWords *words, size_t rank, ptrdiff_t step) {
  enum { AHEAD = 16, USUAL_LENGTH = 15 };
  const size_t near = rank + (size_t)(step * AHEAD), far = near + (size_t)(step * AHEAD);
  if (far < words->lexicon.types && near < words->lexicon.types) {
    __builtin_prefetch((const uint8_t *)words->lexicon.offsets + 4 * (size_t)words->ids[far]);
    const uintptr_t text = (uintptr_t)lexicon_string(&words->lexicon, words->ids[near]);
    __builtin_prefetch((const void *)text);
    __builtin_prefetch((const void *)(text + USUAL_LENGTH));
  }
  return sorted_word(words, rank);
}

/* The length of the common prefix of two parts of `lexicon`. */
static inline size_t shared_bytes(const Lexicon *lexicon, Word a, Word b) {
  const size_t limit = MIN(a.length, b.length);
  const size_t readable = (size_t)(lexicon->strings + lexicon->size - MAX(a.text, b.text));
  size_t at = 0;
  for (; at < limit && at + 8 <= readable; at += 8) {
    const uint64_t difference = load_le64(a.text + at) ^ load_le64(b.text + at);
    if (difference) return MIN(limit, at + (size_t)__builtin_ctzll(difference) / 8);
  }
  while (at < limit && a.text[at] == b.text[at]) at++;
  return MIN(at, limit);
}

/* The ids in byte order, in which equal words keep theirs; release them with array_free(). */
CHECKED uint32_t *sort_by_bytes(CwbcContext *context, const Lexicon *lexicon, GError **error);

/* SortedWords with their memory; start from {0}. */
typedef struct {
  SortedWords words;
  uint32_t *ids;
  OwnedLexicon strings; /* unless the lexicon is borrowed */
} OwnedWords;

/* Fails if the strings are too many for a Lexicon. */
CHECKED bool check_set_size(const StringSet *set, GError **error);
/* A copy of the set's strings, with their ids, in byte order. */
CHECKED bool owned_words_from_set(OwnedWords *owned, CwbcContext *context, const StringSet *set,
                                  GError **error);
/* The types of a column in the order of its .lexicon.srt. */
CHECKED bool owned_words_from_column(OwnedWords *owned, const CwbcColumn *column, GError **error);
void owned_words_clear(OwnedWords *owned);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(OwnedWords, owned_words_clear)

/* Finds the ranks of the words that start with `prefix` by bisection; false if there are none. */
bool sorted_words_bisect(const SortedWords *words, const char *prefix, CwbcRange *range);

/* The ids of `words`, which are in signed order, by code point; release them with array_free(). */
CHECKED uint32_t *sort_by_code_point(CwbcContext *context, const Converter *converter,
                                     const SortedWords *words, GError **error);

#endif

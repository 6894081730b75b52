/* Sorted words with their frequencies: the types of a column, or a list of words. */
#ifndef CWBC_TRIE_WORD_LIST_H
#define CWBC_TRIE_WORD_LIST_H

#include "trie/sorted_words.h"

/* How a word is changed on its way into a list. */
typedef struct {
  bool lower;
  bool backwards;
} Spelling;

/* Start from {0}. */
typedef struct {
  OwnedWords sorted;
  Converter converter;
  bool backwards;
  int64_t *totals; /* for each rank and for the end: the frequency of all words before it */
} Vocabulary;

void vocabulary_clear(Vocabulary *vocabulary);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Vocabulary, vocabulary_clear)

/* In the order of .lexicon.srt. */
CHECKED bool vocabulary_from_column(Vocabulary *vocabulary, const CwbcColumn *column,
                                    const Charset *charset, GError **error);

static inline int64_t vocabulary_frequency(const Vocabulary *vocabulary, CwbcRange range) {
  return vocabulary->totals[(size_t)range.last + 1] - vocabulary->totals[range.first];
}

/* A word, or a part of one, as people read it. The result may be within `room`. */
Word vocabulary_readable(const Vocabulary *vocabulary, Word word, Buffer *room);

/* Counts words in UTF-8. Start from {.spelling = ...}. */
typedef struct {
  Spelling spelling;
  StringSet *words;
  Buffer counts; /* by id */
  int64_t total;
  Buffer spelled;
} WordCounter;

void word_counter_clear(WordCounter *counter);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(WordCounter, word_counter_clear)

CHECKED bool word_counter_add(WordCounter *counter, Word word, int64_t count, GError **error);
CHECKED bool word_counter_add_all(WordCounter *counter, const Vocabulary *from, GError **error);

/* In the order of code points. */
CHECKED bool vocabulary_from_counter(Vocabulary *vocabulary, CwbcContext *context,
                                     WordCounter *counter, GError **error);

#endif

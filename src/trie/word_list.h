/* Sorted words with their frequencies: the types of a column, or the words of a file. */
#ifndef CWBC_TRIE_WORD_LIST_H
#define CWBC_TRIE_WORD_LIST_H

#include "trie/stems.h"

/* How a word is changed on its way into a list. */
typedef struct {
  bool lower;
  bool backwards;
} WordTransform;

/* Start from {0}. */
typedef struct {
  OwnedWords sorted;
  Converter converter;
  bool backwards;
  int64_t *totals; /* for each rank and for the end: the frequency of all words before it */
} WordList;

void word_list_clear(WordList *word_list);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(WordList, word_list_clear)

/* In the order of .lexicon.srt. */
CHECKED bool word_list_from_column(WordList *word_list, const CwbcColumn *column,
                                   const Charset *charset, GError **error);

static inline int64_t word_list_frequency(const WordList *word_list, CwbcRange range) {
  return word_list->totals[(size_t)range.last + 1] - word_list->totals[range.first];
}

/* Turns a word or a part of one forwards again, if the list holds its words backwards. The result
 * may be within `room`. */
Word word_list_readable(const WordList *word_list, Word word, Buffer *room);

/* The words of `from`, changed and in UTF-8, in the order of code points. */
CHECKED bool word_list_transform(WordList *word_list, CwbcContext *context, const WordList *from,
                                 WordTransform transform, GError **error);

/* ---- Files: plain lists, perhaps with counts, or the JSON of Linguistica's QtLing ---- */

/* The ranges of the stems are only written. */
typedef enum { LIST_OF_WORDS, LIST_OF_STEMS, LIST_OF_RANGES } ListKind;

/* In the order of code points. */
CHECKED bool word_list_from_file(WordList *word_list, CwbcContext *context, const char *path,
                                 ListKind kind, WordTransform transform, GError **error);

/* Writes QtLing's three JSON files, or none. The words are UTF-8. `folder` is created if need
 * be. */
CHECKED bool qtling_write(CwbcContext *context, const char *folder, const WordList *word_list,
                          const Stem *stems, size_t count, GError **error);

#endif

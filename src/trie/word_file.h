/* Files of words or stems: plain lists, perhaps with counts, or the JSON of Linguistica's QtLing.
 */
#ifndef CWBC_TRIE_WORD_FILE_H
#define CWBC_TRIE_WORD_FILE_H

#include "trie/stems.h"
#include "trie/word_list.h"

typedef enum { LIST_OF_WORDS, LIST_OF_STEMS } ListKind;

CHECKED bool word_file_read(CwbcContext *context, const char *path, ListKind kind,
                            WordCounter *counter, GError **error);

/* Writes QtLing's three JSON files, or none. The words are UTF-8. `folder` is created if need be.
 */
CHECKED bool qtling_write(CwbcContext *context, const char *folder, const WordList *word_list,
                          const Stem *stems, size_t count, GError **error);

#endif

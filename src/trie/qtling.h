/* The JSON files of Linguistica's QtLing. */
#ifndef CWBC_TRIE_QTLING_H
#define CWBC_TRIE_QTLING_H

#include "trie/stems.h"
#include "trie/word_file.h"

/* Reads suffix_sorted_words.json or suffix_protostems.json; `name` is for messages. */
CHECKED bool qtling_read(const char *name, Word text, ListKind kind, WordCounter *counter,
                         GError **error);

/* Writes all three files, or none. The words are UTF-8. `folder` is created if need be. */
CHECKED bool qtling_write(CwbcContext *context, const char *folder, const WordList *word_list,
                          const Stem *stems, size_t count, GError **error);

#endif

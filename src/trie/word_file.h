/* Lists of words or stems: plain, with counts, or in QtLing's JSON. */
#ifndef CWBC_TRIE_WORD_FILE_H
#define CWBC_TRIE_WORD_FILE_H

#include "trie/word_list.h"

typedef enum { LIST_OF_WORDS, LIST_OF_STEMS } ListKind;

CHECKED bool word_file_read(CwbcContext *context, const char *path, ListKind kind,
                            WordCounter *counter, GError **error);

#endif

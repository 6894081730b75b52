/* Seeded Unicode words that share many prefixes. */
#ifndef CWBC_TESTS_RANDOM_WORDS_H
#define CWBC_TESTS_RANDOM_WORDS_H

#include <glib.h>

/* Up to `most` distinct words that are not empty, in random order. They are in NFC, and have no
 * blank, tab, line end, "<", "&" or "|". */
GPtrArray *random_words(GRand *random, size_t most);
/* The start of one of the words, which now and then goes on differently. It may be empty. */
char *random_prefix(GRand *random, const GPtrArray *words);

/* For g_ptr_array_sort(). */
int by_code_point(const void *a, const void *b);
int by_signed_bytes(const void *a, const void *b);

#endif

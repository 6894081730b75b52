/* A corpus for the tests of its readers: it is called C, in data/ and registry/. */
#ifndef CWBC_TESTS_STORED_CORPUS_H
#define CWBC_TESTS_STORED_CORPUS_H

#include "support/support.h"

/* Encodes `text` into `folder`. `flags` is a command line of -x, -c, -U, -p, -P, -S and -V. */
void corpus_encode(const char *folder, const char *flags, const char *text);
/* With CWBC_INDEX_COMPLETE, only the compressed files stay. */
void corpus_index(CwbcIndexGoal goal);
CwbcCorpus *open_stored_corpus(void);

/* Replaces int number `index` of a file. */
void patch_int(const char *path, size_t index, uint32_t value);
void put_ints(const char *path, const uint32_t *ints, size_t count);

/* A CwbcWriteFunc that appends to a GString. */
bool gather_text(const char *bytes, size_t size, void *string, GError **error);

#endif

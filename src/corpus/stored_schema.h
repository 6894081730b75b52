/* The schema of a stored corpus, whoever built it. */
#ifndef CWBC_CORPUS_STORED_SCHEMA_H
#define CWBC_CORPUS_STORED_SCHEMA_H

#include "corpus/corpus.h"
#include "format/schema.h"

/* Every column and structure of the registry entry is in the result just once, and each element
 * has the regions that an encoder would give it: its levels nest, and its tag attributes have its
 * very regions. A structure that is damaged or has no files is an element by itself.
 *
 * A manifest that cannot be read is an error, unless `manifest_fault` is there to receive it. */
CHECKED Schema *corpus_schema(const CwbcCorpus *corpus, GError **manifest_fault, GError **error);

/* What the records and the names alone say, for a check that holds the files against it. */
CHECKED Schema *corpus_claimed_schema(const CwbcCorpus *corpus, GError **error);

#endif

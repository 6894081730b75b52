/* A corpus's schema, less what vertical text cannot express. */
#ifndef CWBC_DECODE_PRINTABLE_SCHEMA_H
#define CWBC_DECODE_PRINTABLE_SCHEMA_H

#include "corpus/corpus.h"

/* CWB's cwb-s-encode leaves such a structure for a table without lines. */
bool structure_lacks_files(const CwbcCorpus *corpus, const char *structure);

/* Printing these columns and elements, and encoding the text with their declarations, gives the
 * same files again. A manifest that cannot be read is passed over with a warning. */
CHECKED Schema *printable_schema(CwbcContext *context, const CwbcCorpus *corpus, GError **error);

#endif

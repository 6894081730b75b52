/* CWB's encoder leaves a column's old index in place. So derived files that contradict the lexicon
 * or the tokens are either stale, or the only evidence of damage. The bytes can be the same in both
 * cases, and these are the two signs that count as proof of the first. */
#ifndef CWBC_VERIFY_STALE_FILES_H
#define CWBC_VERIFY_STALE_FILES_H

#include "corpus/stored.h"

/* Whether the times show that an encoder has written the column after all of `files`. */
bool was_encoded_after(const Stored *column, ComponentSet files);

/* Whether two tables were made for one lexicon, which did not have these `types`. */
bool has_tables_of_other_lexicon(const Stored *column, uint32_t types);

#endif

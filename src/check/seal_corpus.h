/* cwbc check --seal: gives a sound corpus a manifest that lists all its files. */
#ifndef CWBC_CHECK_SEAL_CORPUS_H
#define CWBC_CHECK_SEAL_CORPUS_H

#include "verify/examine.h"

/* The examination must have found no fault. Commits its transaction, and appends what was done. */
CHECKED bool seal_corpus(const Examination *examination, GString *text, GError **error);

#endif

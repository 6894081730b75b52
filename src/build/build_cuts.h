/* Where to split a draft. */
#ifndef CWBC_BUILD_BUILD_CUTS_H
#define CWBC_BUILD_BUILD_CUTS_H

#include "encode/encoded_text.h"
#include "write/cuts.h"

/* An array of Stretch, as cuts_choose() gives it. The transaction is for scratch files. */
CHECKED GArray *build_choose_cuts(const EncodedText *encoded, Transaction *transaction,
                                  uint32_t size, GError **error);

#endif

/* Where to split a draft. */
#ifndef CWBC_ASSEMBLE_BUILD_CUTS_H
#define CWBC_ASSEMBLE_BUILD_CUTS_H

#include "assemble/cuts.h"
#include "encode/draft.h"

/* An array of Stretch, as cuts_choose() gives it. The transaction is for scratch files. */
CHECKED GArray *build_choose_cuts(const Draft *draft, Transaction *transaction, uint32_t size,
                                  GError **error);

#endif

/* Where to split a source into several corpora. */
#ifndef CWBC_WRITE_CUTS_H
#define CWBC_WRITE_CUTS_H

#include "write/source.h"

enum { LIMIT_PARTS = 999 };

/* An array of Stretch: parts of at most `size` tokens, each as long as it can be. They end where no
 * region is open, leaving aside those that wrap the whole. If need be, flat regions are cut, with a
 * warning. The transaction is for scratch files. */
CHECKED GArray *choose_cuts(CwbcContext *context, Transaction *transaction, Source *source,
                            uint32_t size, GError **error);

#endif

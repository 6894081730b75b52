/* The structures of a joined corpus. */
#ifndef CWBC_WRITE_JOIN_REGIONS_H
#define CWBC_WRITE_JOIN_REGIONS_H

#include "commit/transaction.h"
#include "write/layout.h"

/* Stages each member of the layout where `entry` wants it. Regions are cut to the stretch. */
CHECKED bool join_regions(CwbcContext *context, Transaction *transaction, const Layout *layout,
                          Stretch stretch, const RegistryEntry *entry, GError **error);

#endif

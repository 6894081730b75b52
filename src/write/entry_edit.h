/* Brings the structures of a registry entry up to date, and leaves the rest as its owner wrote it.
 */
#ifndef CWBC_WRITE_ENTRY_EDIT_H
#define CWBC_WRITE_ENTRY_EDIT_H

#include "write/layout.h"

/* The text of the first volume's entry, with the layout's members as its structures. */
CHECKED char *entry_edit(const Layout *layout, GError **error);

#endif

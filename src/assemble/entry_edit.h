/* Brings the structures of a registry entry up to date, and leaves the rest as its owner wrote it.
 */
#ifndef CWBC_ASSEMBLE_ENTRY_EDIT_H
#define CWBC_ASSEMBLE_ENTRY_EDIT_H

#include "assemble/layout.h"

/* The text of the first volume's entry, with the layout's members as its structures. */
CHECKED char *entry_edit(const Layout *layout, GError **error);

#endif

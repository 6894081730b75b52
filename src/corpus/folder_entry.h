/* A corpus that is known only by its data folder. */
#ifndef CWBC_CORPUS_FOLDER_ENTRY_H
#define CWBC_CORPUS_FOLDER_ENTRY_H

#include "format/registry.h"

/* An entry with the attributes that have a file in `folder`, by kind and then by name, but for
 * "word", which comes first. Its charset is the empty string. */
CHECKED RegistryEntry *entry_of_folder(const char *folder, GError **error);

#endif

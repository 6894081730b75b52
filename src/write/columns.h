/* Stages all files of columns, from their types and tokens. */
#ifndef CWBC_WRITE_COLUMNS_H
#define CWBC_WRITE_COLUMNS_H

#include "write/writer.h"

enum {
  FORM_PLAIN = COMPONENTS_TABLES | 1 << COMPONENT_CORPUS | COMPONENTS_PLAIN_INDEX,
  FORM_COMPRESSED = COMPONENTS_TABLES | COMPONENTS_HUFFMAN | COMPONENTS_GOLOMB,
};

/* `form` for each column of `entry`, with the prefix index as `prefixes` says (see CwbcOutput). */
CHECKED ComponentSet *columns_forms(const RegistryEntry *entry, ComponentSet form,
                                    const char *prefixes, GError **error);

/* `columns` and `forms` have an item for each column of `entry`. A form is the set of files wanted
 * besides the lexicon; the commit removes all others. */
CHECKED bool columns_stage(CwbcContext *context, Transaction *transaction,
                           const RegistryEntry *entry, const CorpusWriterColumn *columns,
                           const ComponentSet *forms, GError **error);

#endif

/* The columns of a joined corpus: types numbered anew by first occurrence, and tokens to match. */
#ifndef CWBC_ASSEMBLE_JOIN_TOKENS_H
#define CWBC_ASSEMBLE_JOIN_TOKENS_H

#include "assemble/layout.h"
#include "assemble/target.h"

typedef struct JoinedColumns JoinedColumns;

/* The tokens go to files of the transaction. `forms` (see columns.h) tells for each column of
 * `entry` whether that file can serve as its .corpus. */
CHECKED JoinedColumns *join_tokens(CwbcContext *context, Transaction *transaction,
                                   const Layout *layout, Stretch stretch,
                                   const RegistryEntry *entry, const ComponentSet *forms,
                                   GError **error);
/* Also discards the scratch files, so it must come before the end of the transaction. */
void joined_columns_free(JoinedColumns *joined);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(JoinedColumns, joined_columns_free)

const TargetColumn *joined_columns(const JoinedColumns *joined);

#endif

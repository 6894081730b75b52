/* The columns of a joined corpus: types numbered anew by first occurrence, and tokens to match. */
#ifndef CWBC_WRITE_JOIN_TOKENS_H
#define CWBC_WRITE_JOIN_TOKENS_H

#include "write/layout.h"
#include "write/writer.h"

typedef struct JoinedColumns JoinedColumns;

/* One for each column of the layout. Tokens that do not fit in memory go to a scratch file. */
CHECKED JoinedColumns *join_tokens(CwbcContext *context, Transaction *transaction,
                                   const Layout *layout, Stretch stretch, GError **error);
/* Also discards the scratch file, so it must come before the end of the transaction. */
void joined_columns_free(JoinedColumns *joined);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(JoinedColumns, joined_columns_free)

const CorpusWriterColumn *joined_columns(const JoinedColumns *joined);

#endif

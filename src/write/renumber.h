/* The columns of a source as a corpus needs them: only the types that occur, numbered in the order
 * in which they first do. */
#ifndef CWBC_WRITE_RENUMBER_H
#define CWBC_WRITE_RENUMBER_H

#include "write/source.h"

/* Memory for tokens that wait to be indexed. With the indexer's share it stays within the 1 GiB
 * that build and merge promise. */
enum { SPOOL_BUDGET = 320 << 20 };

typedef struct {
  OwnedLexicon types;
  TokenStream tokens;
  const SpoolStore *store; /* with `spool`, where the tokens are if they had to be renumbered */
  Spool spool;
} NumberedColumn;

/* Start from {0}. Clearing discards a scratch file, so it must come before the commit. */
typedef struct {
  size_t count;
  NumberedColumn *of;
  SpoolStore *store;
} NumberedColumns;

void numbered_columns_clear(NumberedColumns *columns);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(NumberedColumns, numbered_columns_clear)

/* Reads each column of the source, which has tokens and fits into one corpus. Tokens that do not
 * fit in memory go to a scratch file. */
CHECKED bool number_columns(CwbcContext *context, Transaction *transaction, Source *source,
                            NumberedColumns *columns, GError **error);

#endif

/* What cwb-s-encode and cwb-align-encode have in common. Both read a table of corpus positions. */
#ifndef CWBC_EDIT_POSITION_TABLE_H
#define CWBC_EDIT_POSITION_TABLE_H

#include "format/registry.h"

/* Reads a whole number of 32 bits, with spaces around it, and moves `text` past them. A fraction of
 * zeros, as statistics programs write it, is allowed. */
bool position_table_read_number(const char **text, int32_t *number);

/* How a message refers to a line. */
char *position_table_show_line(const char *line);

/* The number of tokens: that of the column "word", or else of the first. */
CHECKED bool position_table_corpus_size(const RegistryEntry *entry, uint32_t *tokens,
                                        GError **error);

/* Hands a message to `write`, unless that is NULL. */
CHECKED bool position_table_report(CwbcWriteFunc write, void *data, GError **error,
                                   const char *format, ...) G_GNUC_PRINTF(4, 5);

#endif

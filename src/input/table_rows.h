/* Rows whose fields are not simply separated by tabs. */
#ifndef CWBC_INPUT_TABLE_ROWS_H
#define CWBC_INPUT_TABLE_ROWS_H

#include "base/memory.h"

/* Appends the row's cells with tabs between them; a tab within a cell becomes a space. A space as
 * `separator` stands for any run of blanks. A quote within quotes is doubled, or has a backslash
 * before it. Returns false if a quoted cell is malformed, unless the separator is a tab. */
bool table_row_to_tabs(char separator, bool quoted, const char *text, const char *end, Buffer *row);

#endif

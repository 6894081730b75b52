/* The steps from stored bytes to text. Each looks at the start of the stream, and puts another on
 * top of it if there is work to do. After a failure too, `*stream` is the one to free. */
#ifndef CWBC_IO_FILTERS_H
#define CWBC_IO_FILTERS_H

#include "io/stream.h"

CHECKED bool filter_compression(Stream **stream, GError **error);

/* A byte order mark overrules `from`. Either name may be NULL, as in TextStreamOptions. */
CHECKED bool filter_encoding(Stream **stream, const char *from, const char *to, GError **error);

/* Lines end in CR alone if there is a CR, and no LF before it or in the next 64 KiB. Otherwise a CR
 * inside a line is data. */
CHECKED bool filter_line_ends(Stream **stream, GError **error);

#endif

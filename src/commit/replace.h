/* Files that the user names directly, which may be links, devices or pipes. */
#ifndef CWBC_COMMIT_REPLACE_H
#define CWBC_COMMIT_REPLACE_H

#include "base/error.h"

/* The file that `path` leads to, if it is a link to one; else a copy of `path`. */
char *follow_link(const char *path);

/* Whether `path` is something like /dev/null, which must be written to and not replaced. */
bool is_stream(const char *path);
CHECKED bool stream_write(const char *path, const void *bytes, size_t size, GError **error);

#endif

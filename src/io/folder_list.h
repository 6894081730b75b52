/* The input files in a folder. */
#ifndef CWBC_IO_FOLDER_LIST_H
#define CWBC_IO_FOLDER_LIST_H

#include "base/error.h"

/* The length of a file's name without a compressor's suffix. */
size_t name_length_uncompressed(const char *name);

/* Adds to `paths` the regular files whose names, in any letter case and perhaps compressed, end in
 * one of the NULL-terminated `suffixes`. They come in the signed order of their names. Unless it is
 * NULL, `others` gets the names of what else is there and not hidden, in the same order. */
CHECKED bool folder_list(const char *folder, const char *const *suffixes, GPtrArray *paths,
                         GPtrArray *others, GError **error);

#endif

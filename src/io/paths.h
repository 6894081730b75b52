/* Paths as the registry needs them, and creating and listing folders. */
#ifndef CWBC_IO_PATHS_H
#define CWBC_IO_PATHS_H

#include "base/error.h"

/* Without ".", ".." and final slashes. Symbolic links stay, unless ".." leads out of one. */
char *absolute_path(const char *path);

/* False only if the file is known to be absent. In any other case, opening it will tell why. */
bool may_exist(const char *path);

/* Whether two paths lead to one file or folder, or would if it existed. */
bool same_place(const char *path, const char *other);

/* The last part of `path` if that lies directly in `folder`; else NULL. */
const char *name_in_folder(const char *path, const char *folder);

/* How to know a file that a command has written earlier. */
typedef struct {
  const char *name; /* for messages: "dictionary" */
  const char *head; /* such a file starts with this */
  const char *mark; /* and has this somewhere */
} OutputKind;

/* For an output file that the user names: fails if `path` is a file with content of another kind,
 * since a slip of the hand would destroy that. */
CHECKED bool check_output_kind(const char *path, const OutputKind *kind, GError **error);

/* Creates the absolute `folder` and its parents, and adds those that are new to `created`. */
CHECKED bool folders_create(const char *folder, GPtrArray *created, GError **error);
/* Removes those of them that are still empty, as after a commit that did not happen. */
void folders_remove(const GPtrArray *created);

/* ---- The input files in a folder ---- */

/* The length of a file's name without a compressor's suffix. */
size_t name_length_uncompressed(const char *name);

/* Adds to `paths` the regular files whose names, in any letter case and perhaps compressed, end in
 * one of the NULL-terminated `suffixes`. They come in the signed order of their names. Unless it is
 * NULL, `others` gets the names of what else is there and not hidden, in the same order. */
CHECKED bool folder_list(const char *folder, const char *const *suffixes, GPtrArray *paths,
                         GPtrArray *others, GError **error);

#endif

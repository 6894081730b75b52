/* Paths as the registry needs them, and folders that are removed again unless the commit succeeds.
 */
#ifndef CWBC_IO_PATHS_H
#define CWBC_IO_PATHS_H

#include "base/error.h"

/* Without ".", ".." and final slashes. Symbolic links stay, unless ".." leads out of one. */
char *absolute_path(const char *path);

/* False only if the file is known to be absent. In any other case, opening it will tell why. */
bool may_exist(const char *path);

/* Whether two paths lead to one file or folder, or would if it existed. */
bool same_place(const char *path, const char *other);

/* Creates the absolute `folder` and its parents, and adds those that are new to `created`. */
CHECKED bool folders_create(const char *folder, GPtrArray *created, GError **error);
/* Removes those of them that are still empty. */
void folders_remove(const GPtrArray *created);

#endif

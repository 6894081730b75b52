/* The modification times of a commit's files, on a file system that lets nobody choose them. */
#ifndef CWBC_COMMIT_FILE_TIMES_H
#define CWBC_COMMIT_FILE_TIMES_H

#include "base/context.h"

/* Sees to it that none of `outputs`, which are synced and closed, is older than one that it derives
 * from. Warns, naming `folder`, if that cannot be done. */
CHECKED bool order_file_times(CwbcContext *context, const char *folder, const GPtrArray *outputs,
                              GError **error);

#endif

/* An index is two files: the runs of positions, a type after another, and where each starts. */
#ifndef CWBC_INDEX_RUN_FILES_H
#define CWBC_INDEX_RUN_FILES_H

#include "index/task.h"

typedef struct {
  const Task *task;
  Component runs, starts;
  uint32_t unit_bits; /* starts count in units of 2^unit_bits bytes */
  uint64_t limit;     /* the greatest start */
  atomic_bool overflowed;
} RunFiles;

/* Writes the starts of `count` runs with the given sizes in bytes, which it overwrites. The first
 * is that of `first_id`, at byte `offset`. */
CHECKED bool run_files_write_starts(RunFiles *files, uint32_t first_id, uint64_t offset,
                                    uint32_t *sizes, size_t count, GError **error);

#endif

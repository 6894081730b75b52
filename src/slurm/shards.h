/* Divides input files into shards: consecutive files, of which one task of a cluster builds a part.
 *
 * A shard's name is a fingerprint of its files and of how they are read. So the names of finished
 * parts are all that a later run needs to know which of them still serve. */
#ifndef CWBC_SLURM_SHARDS_H
#define CWBC_SLURM_SHARDS_H

#include "base/error.h"

typedef struct {
  char *path;
  uint64_t size;
  int64_t changed; /* in nanoseconds */
} ShardFile;

typedef struct {
  size_t first, count; /* of the files */
  char *name;          /* a legal corpus id */
  bool finished;
} Shard;

/* Returns the Shards: those that `finished` names and that are still valid, and between them new
 * ones, `tasks` in all if the files allow. `settings` is whatever else decides a part's content. */
GArray *shards_plan(const ShardFile *files, size_t count, const char *settings,
                    const char *const *finished, size_t tasks);

#endif

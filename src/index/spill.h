/* The scratch file of an inversion that does not fit the memory. spill.c shows its layout. */
#ifndef CWBC_INDEX_SPILL_H
#define CWBC_INDEX_SPILL_H

#include "index/partition.h"

typedef struct {
  Output *file;
  size_t batches;
  uint64_t *offsets; /* of each segment in order, and then of the end */
} Spill;

static inline size_t spill_header_size(uint32_t types) {
  return types == 1 ? 0 : sizeof(uint32_t) * types;
}

/* Joins the parts of each run, and writes the index. */
CHECKED bool spill_merge(const Spill *spill, const Partition *partition, RunFiles *files,
                         GError **error);

#endif

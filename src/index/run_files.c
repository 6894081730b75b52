#include "index/run_files.h"

bool run_files_write_starts(RunFiles *files, uint32_t first_id, uint64_t offset, uint32_t *sizes,
                            size_t count, GError **error) {
  const uint32_t unit_bits = files->unit_bits;
  uint64_t start = 0;
  for (size_t i = 0; i < count; i++) {
    start = offset >> unit_bits;
    offset += sizes[i];
    store_be32(&sizes[i], (uint32_t)start);
  }
  if (start > files->limit) atomic_store(&files->overflowed, true);
  return task_write_at(files->task, files->starts, sizeof *sizes * (uint64_t)first_id, sizes,
                       sizeof *sizes * count, error);
}

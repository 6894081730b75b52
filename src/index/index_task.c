/* Starts, fills and finishes the staged files of an index task. */
#include "index/index_task.h"

bool index_task_start_files(const IndexTask *task, ComponentSet components, GError **error) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(components & task->job->wanted & COMPONENT_BIT(component))) continue;
    const char *path = task->job->paths->of[component];
    task->staged->of[component] = transaction_create(task->transaction, path, error);
    if (!task->staged->of[component]) return false;
  }
  return true;
}

bool index_task_finish_files(const IndexTask *task, ComponentSet components, GError **error) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(components & COMPONENT_BIT(component)) || !task->staged->of[component]) continue;
    if (!output_finish(task->staged->of[component], error)) return false;
  }
  return true;
}

void index_task_discard_files(const IndexTask *task, ComponentSet components) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(components & COMPONENT_BIT(component)) || !task->staged->of[component]) continue;
    transaction_discard(task->transaction, g_steal_pointer(&task->staged->of[component]));
  }
}

bool index_task_write_at(const IndexTask *task, Component component, uint64_t offset,
                         const void *bytes, size_t size, GError **error) {
  Output *output = task->staged->of[component];
  return !output || size == 0 || output_write_at(output, offset, bytes, size, error);
}

bool run_files_write_starts(RunFiles *files, uint32_t first_id, uint64_t offset, uint32_t *sizes,
                            size_t count, GError **error) {
  const uint32_t unit_bits = files->unit_bits;
  uint64_t start = 0;
  for (size_t i = 0; i < count; i++) {
    start = offset >> unit_bits;
    offset += sizes[i];
    store_be32(&sizes[i], (uint32_t)start);
  }
  if (start > files->limit) atomic_store(files->task->overflowed, true);
  return index_task_write_at(files->task, files->starts, sizeof *sizes * (uint64_t)first_id, sizes,
                             sizeof *sizes * count, error);
}

/* One part of an IndexJob that depends on no other, and the files that it stages. */
#ifndef CWBC_INDEX_TASK_H
#define CWBC_INDEX_TASK_H

#include "index/index.h"
#include "index/scheduler.h"

typedef struct {
  Crew *crew;
  Transaction *transaction;
  const IndexJob *job;
  const uint32_t *frequencies;
  size_t memory; /* its share, in bytes */
  StagedFiles *staged;
} Task;

/* Starts those of the files in `components` that are wanted. They are then in task->staged. */
CHECKED bool task_create(const Task *task, ComponentSet components, GError **error);
CHECKED bool task_finish(const Task *task, ComponentSet components, GError **error);
void task_discard(const Task *task, ComponentSet components);

/* Does nothing unless the file has been started. */
CHECKED bool task_write_at(const Task *task, Component component, uint64_t offset,
                           const void *bytes, size_t size, GError **error);
/* Stages a file of one native int a type, if it is wanted. */
CHECKED bool task_write_table(const Task *task, Component component, const uint32_t *ints,
                              GError **error);

#endif

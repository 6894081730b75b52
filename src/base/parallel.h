/* Worker threads: independent tasks, and a pipeline of numbered blocks.
 *
 * The calling thread is worker 0. If the system refuses a thread, fewer workers do the same work.
 * Of several errors the one from the lowest task or block is reported, whatever the timing. */
#ifndef CWBC_BASE_PARALLEL_H
#define CWBC_BASE_PARALLEL_H

#include "base/context.h"

/* `worker` is below context->threads, and indexes whatever state the caller keeps per worker. */
typedef bool (*TaskFunc)(void *data, size_t task, size_t worker, GError **error);

/* Runs tasks 0 to count-1, starting them in that order. After an error no further one starts. */
CHECKED bool parallel_for(const CwbcContext *context, size_t count, TaskFunc func, void *data,
                          GError **error);

/* A block lives in a slot, below pipeline_slots(), from `take` until `finish` returns. */
typedef bool (*StepFunc)(void *data, size_t slot, GError **error);

typedef struct {
  /* One at a time: fills the slot with the next block, or sets `end`. */
  bool (*take)(void *data, size_t slot, bool *end, GError **error);
  TaskFunc work;   /* in parallel; the task is the slot */
  StepFunc order;  /* one at a time, in the order of taking */
  StepFunc finish; /* in parallel; may be NULL */
} PipelineSteps;

size_t pipeline_slots(const CwbcContext *context);
CHECKED bool pipeline_run(const CwbcContext *context, const PipelineSteps *steps, void *data,
                          GError **error);

#endif

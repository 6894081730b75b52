/* Merges the batches of an inversion that did not fit the memory.
 *
 * Each batch is inverted like a whole column, but into a scratch file, where it has one segment
 * for each slice. A segment holds this batch's part of the run of each type. In a slice of
 * several types, the sizes of those parts come first, as native ints. With the slices {0} and
 * {1, 2}, and with 1a for the part of id 1 in batch a:
 *
 *     scratch file    0a | sizes 1a 2a | 0b | sizes 1b 2b
 *     index           0a 0b | 1a 1b 2a 2b
 *
 * The parts are coded already, and are whole bytes: postings.c keeps the open byte of each type,
 * and starts the next batch's part with it. So merging only copies bytes. The size of every
 * slice is known beforehand, and the slices are merged in parallel. */
#include "index/spill.h"

#include "base/memory.h"

typedef struct {
  Buffer segment, runs, cursors;
} MergeBuffers;

typedef struct {
  const Spill *spill;
  const Partition *partition;
  RunFiles *files;
  uint64_t *offsets;     /* of each slice in the index, and then of the end */
  MergeBuffers *buffers; /* for each worker */
} SpillMerge;

static const uint64_t *segment_bounds(const SpillMerge *merge, size_t batch, size_t slice) {
  return merge->spill->offsets + batch * merge->partition->slices + slice;
}

static bool read_spilled(const SpillMerge *merge, uint64_t offset, size_t size, Buffer *into,
                         GError **error) {
  buffer_reserve(into, size);
  return buffer_check(into, error) && scheduler_advance(merge->files->task->scheduler, 0, error) &&
         output_read_at(merge->spill->file, offset, into->data, size, error);
}

/* The run of a frequent type may be far larger than the memory, so it is copied in steps. */
static bool copy_run(const SpillMerge *merge, size_t slice, MergeBuffers *buffers, GError **error) {
  RunFiles *files = merge->files;
  const size_t step = sizeof(uint32_t) * merge->partition->chunk_size;
  uint64_t to = merge->offsets[slice];
  uint32_t unused_size = 0;
  if (!run_files_write_starts(files, merge->partition->first_ids[slice], to, &unused_size, 1,
                              error)) {
    return false;
  }
  for (size_t batch = 0; batch < merge->spill->batches; batch++) {
    const uint64_t *bounds = segment_bounds(merge, batch, slice);
    for (uint64_t from = bounds[0]; from < bounds[1]; from += step) {
      const size_t size = (size_t)MIN(step, bounds[1] - from);
      if (!read_spilled(merge, from, size, &buffers->segment, error) ||
          !index_task_write_at(files->task, files->runs, to, buffers->segment.data, size, error)) {
        return false;
      }
      to += size;
    }
  }
  return true;
}

/* Adds up the sizes of each type's parts, sets its cursor to the start of its run, and writes
 * those starts. */
static bool place_runs(const SpillMerge *merge, size_t slice, MergeBuffers *buffers,
                       GError **error) {
  const uint32_t types = slice_types(merge->partition, slice);
  const size_t header = spill_header_size(types);
  uint32_t *cursors = BUFFER_ITEMS(&buffers->cursors, uint32_t);
  memset(cursors, 0, header);
  for (size_t batch = 0; batch < merge->spill->batches; batch++) {
    const uint64_t offset = segment_bounds(merge, batch, slice)[0];
    if (!read_spilled(merge, offset, header, &buffers->segment, error)) return false;
    const uint32_t *sizes = BUFFER_ITEMS(&buffers->segment, uint32_t);
    for (uint32_t type = 0; type < types; type++) cursors[type] += sizes[type];
  }
  uint32_t *totals = memcpy(buffers->segment.data, cursors, header);
  counts_to_starts(cursors, types);
  return run_files_write_starts(merge->files, merge->partition->first_ids[slice],
                                merge->offsets[slice], totals, types, error);
}

static bool join_runs(const SpillMerge *merge, size_t slice, MergeBuffers *buffers,
                      GError **error) {
  const uint32_t types = slice_types(merge->partition, slice);
  const size_t size = (size_t)(merge->offsets[slice + 1] - merge->offsets[slice]);
  if (!buffer_reserve(&buffers->runs, size) ||
      !buffer_reserve(&buffers->cursors, spill_header_size(types))) {
    return fail_memory(error);
  }
  if (!place_runs(merge, slice, buffers, error)) return false;
  uint32_t *cursors = BUFFER_ITEMS(&buffers->cursors, uint32_t);
  for (size_t batch = 0; batch < merge->spill->batches; batch++) {
    const uint64_t *bounds = segment_bounds(merge, batch, slice);
    if (!read_spilled(merge, bounds[0], (size_t)(bounds[1] - bounds[0]), &buffers->segment,
                      error)) {
      return false;
    }
    const uint32_t *sizes = BUFFER_ITEMS(&buffers->segment, uint32_t);
    const char *part = buffers->segment.data + spill_header_size(types);
    for (uint32_t type = 0; type < types; type++) {
      memcpy(buffers->runs.data + cursors[type], part, sizes[type]);
      cursors[type] += sizes[type];
      part += sizes[type];
    }
  }
  return index_task_write_at(merge->files->task, merge->files->runs, merge->offsets[slice],
                             buffers->runs.data, size, error);
}

static bool merge_slice(void *data, size_t slice, size_t worker, GError **error) {
  const SpillMerge *merge = data;
  if (atomic_load(&merge->files->task->overflowed)) return true;
  MergeBuffers *buffers = &merge->buffers[worker];
  if (slice_types(merge->partition, slice) == 1) return copy_run(merge, slice, buffers, error);
  return join_runs(merge, slice, buffers, error);
}

/* Finds where each slice starts in the index. */
static void place_slices(const SpillMerge *merge) {
  for (size_t slice = 0; slice < merge->partition->slices; slice++) {
    const size_t header = spill_header_size(slice_types(merge->partition, slice));
    merge->offsets[slice + 1] = merge->offsets[slice];
    for (size_t batch = 0; batch < merge->spill->batches; batch++) {
      const uint64_t *bounds = segment_bounds(merge, batch, slice);
      merge->offsets[slice + 1] += bounds[1] - bounds[0] - header;
    }
  }
}

bool spill_merge(const Spill *spill, const Partition *partition, RunFiles *files, GError **error) {
  const IndexTask *task = files->task;
  const size_t worker_bytes = 4 * sizeof(uint32_t) * partition->slice_tokens;
  const CwbcContext workers = scheduler_workers(task->scheduler, task->memory / worker_bytes);
  g_autofree uint64_t *offsets = g_new0(uint64_t, partition->slices + 1);
  g_autofree MergeBuffers *buffers = g_new0(MergeBuffers, workers.threads);
  SpillMerge merge = {spill, partition, files, offsets, buffers};
  place_slices(&merge);
  const bool merged = parallel_for(&workers, partition->slices, merge_slice, &merge, error);
  for (size_t worker = 0; worker < workers.threads; worker++) {
    buffer_clear(&buffers[worker].segment);
    buffer_clear(&buffers[worker].runs);
    buffer_clear(&buffers[worker].cursors);
  }
  return merged;
}

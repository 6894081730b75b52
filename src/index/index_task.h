/* An index task writes one group of a column's files, such as .crc and .crx, and depends on no
 * other. */
#ifndef CWBC_INDEX_INDEX_TASK_H
#define CWBC_INDEX_INDEX_TASK_H

#include "index/index.h"
#include "index/scheduler.h"

typedef struct {
  Scheduler *scheduler;
  Transaction *transaction;
  const IndexJob *job;
  const uint32_t *frequencies;
  size_t memory;      /* its share, in bytes */
  StagedFiles staged; /* the files that it is writing */
  /* A writer of compressed files sets this, and stops, at an offset that CWB could not read. */
  atomic_bool overflowed;
} IndexTask;

/* Does nothing unless the file is wanted. */
CHECKED static inline bool index_task_write_at(const IndexTask *task, Component component,
                                               uint64_t offset, const void *bytes, size_t size,
                                               GError **error) {
  Output *output = task->staged.of[component];
  return !output || size == 0 || output_write_at(output, offset, bytes, size, error);
}

/* The two files of an index. One has a run for each type, which is the list of its positions.
 * The other says where each run starts. */
typedef struct {
  IndexTask *task;
  Component runs, starts;
  uint32_t unit_bits; /* starts count in units of 2^unit_bits bytes */
  uint64_t limit;     /* the greatest start */
} RunFiles;

/* Writes the starts of `count` runs with the given sizes in bytes, which it overwrites. The first
 * is that of `first_id`, at byte `offset`. */
CHECKED static inline bool run_files_write_starts(RunFiles *files, uint32_t first_id,
                                                  uint64_t offset, uint32_t *sizes, size_t count,
                                                  GError **error) {
  const uint32_t unit_bits = files->unit_bits;
  uint64_t start = 0;
  for (size_t i = 0; i < count; i++) {
    start = offset >> unit_bits;
    offset += sizes[i];
    store_be32(&sizes[i], (uint32_t)start);
  }
  if (start > files->limit) atomic_store(&files->task->overflowed, true);
  return index_task_write_at(files->task, files->starts, sizeof *sizes * (uint64_t)first_id, sizes,
                             sizeof *sizes * count, error);
}

/* ---- Sorting: sort.c ---- */

/* Does what sort_lexicon() does, as a task of `scheduler`, within `memory` bytes. */
CHECKED uint32_t *sort_lexicon_in(Scheduler *scheduler, size_t memory, const Lexicon *lexicon,
                                  GError **error);

/* The middle step of a counting sort: replaces each count by the sum of those before it. */
static inline void counts_to_starts(uint32_t *counts, size_t size) {
  uint32_t sum = 0;
  for (size_t i = 0; i < size; i++) {
    const uint32_t count = counts[i];
    counts[i] = sum;
    sum += count;
  }
}

/* ---- Tokens by position: tokens.c ---- */

/* Does what count_tokens() does, as a task of `scheduler`, which advances by the tokens. */
CHECKED uint32_t *count_tokens_in(Scheduler *scheduler, const TokenStream *tokens, uint32_t types,
                                  GError **error);

/* Writes .corpus. This and the next advance the scheduler by the number of tokens. */
CHECKED bool tokens_write_plain(IndexTask *task, GError **error);
/* Writes .hcd, .huf and .huf.syn. */
CHECKED bool tokens_write_huffman(IndexTask *task, GError **error);

/* ---- Positions by id: postings.c ---- */

/* Writes .corpus.rev and .corpus.rdx. This and the next advance by twice the tokens. */
CHECKED bool postings_write_plain(IndexTask *task, GError **error);
/* Writes .crc and .crx. */
CHECKED bool postings_write_golomb(IndexTask *task, GError **error);

#endif

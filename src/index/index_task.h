/* One part of an IndexJob that depends on no other, and the files that it stages. */
#ifndef CWBC_INDEX_INDEX_TASK_H
#define CWBC_INDEX_INDEX_TASK_H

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

/* ---- Tokens by position: tokens.c ---- */

/* The same as a task of `crew`, whose work it advances by the number of tokens. */
CHECKED uint32_t *count_tokens_in(Crew *crew, const TokenStream *tokens, uint32_t types,
                                  GError **error);

/* .corpus */
CHECKED bool tokens_write_plain(const Task *task, GError **error);
/* .hcd, .huf and .huf.syn. Clears `fits`, and stops, at an offset beyond the limit. */
CHECKED bool tokens_write_huffman(const Task *task, bool *fits, GError **error);

/* ---- Positions by id: postings.c ---- */

/* .corpus.rev and .corpus.rdx */
CHECKED bool postings_write_plain(const Task *task, GError **error);
/* .crc and .crx. Clears `fits`, and stops, at an offset beyond the limit. */
CHECKED bool postings_write_golomb(const Task *task, bool *fits, GError **error);

#endif

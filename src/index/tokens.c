/* The passes that take a column's tokens in the order of their positions: counting them, writing
 * them plain, and writing their Huffman codes.
 *
 * Every Huffman block starts on a byte, so chunks of whole blocks are coded in parallel. Only a
 * chunk's offset in the file has to wait for the chunks before it. */
#include "base/bytes.h"
#include "base/memory.h"
#include "format/huffman.h"
#include "index/index_task.h"

/* ---- Counting ---- */

enum { INTS_PER_CACHE_LINE = 16 };

/* Each worker counts in a table of its own; the first one's becomes the result. */
typedef struct {
  uint32_t *result, *others;
  size_t stride;
} CountTables;

ALWAYS_INLINE void count_ids(const uint32_t *ids, uint32_t *counts, size_t i, size_t size) {
  uint32_t burst[BURST];
  FOR_BURST(k, size) burst[k] = ids[i + k];
  FOR_BURST(k, size) counts[burst[k]]++;
}

static bool count_chunk(void *data, const Chunk *chunk, GError **error G_GNUC_UNUSED) {
  const CountTables *tables = data;
  uint32_t *counts =
      chunk->worker == 0 ? tables->result : tables->others + (chunk->worker - 1) * tables->stride;
  const uint32_t *ids = chunk->ids;
  IN_BURSTS(chunk->size, count_ids, ids, counts);
  return true;
}

uint32_t *count_tokens_in(Scheduler *scheduler, const TokenStream *tokens, uint32_t types,
                          GError **error) {
  const size_t stride = (size_t)types + INTS_PER_CACHE_LINE;
  const size_t worker_ints = stride + chunk_tokens(scheduler->context);
  const size_t worker_memory =
      indexing_memory(scheduler->context) / scheduler->tasks_at_once / sizeof(uint32_t);
  /* A further table must fit, and count more tokens than it has entries to add up. */
  const CwbcContext workers =
      scheduler_workers(scheduler, MIN(worker_memory, tokens->size) / worker_ints);

  auto_array uint32_t *result = array_new(types, sizeof *result, error);
  auto_array uint32_t *others = array_new((workers.threads - 1) * stride, sizeof *others, error);
  CountTables tables = {result, others, stride};
  if (!result || !others ||
      !for_each_chunk(scheduler, &workers, tokens, 0, tokens->size, count_chunk, &tables, error)) {
    return NULL;
  }
  for (size_t table = 0; table + 1 < workers.threads; table++) {
    for (uint32_t id = 0; id < types; id++) result[id] += others[table * stride + id];
  }
  return g_steal_pointer(&result);
}

uint32_t *count_tokens(CwbcContext *context, const TokenStream *tokens, uint32_t types,
                       GError **error) {
  Scheduler scheduler = {context, "counting", tokens->size, .work = tokens->size,
                         .tasks_at_once = 1};
  return count_tokens_in(&scheduler, tokens, types, error);
}

/* ---- Plain ---- */

static bool write_chunk(void *data, const Chunk *chunk, GError **error) {
  const IndexTask *task = data;
  swap_ints(task->scheduler->context->kernels, chunk->ids, chunk->ids, chunk->size);
  return index_task_write_at(task, COMPONENT_CORPUS, sizeof(uint32_t) * (uint64_t)chunk->first,
                             chunk->ids, sizeof(uint32_t) * chunk->size, error);
}

bool tokens_write_plain(IndexTask *task, GError **error) {
  const size_t chunk_bytes = sizeof(uint32_t) * chunk_tokens(task->scheduler->context);
  const CwbcContext workers = scheduler_workers(task->scheduler, task->memory / chunk_bytes);
  const TokenStream *tokens = &task->job->tokens;
  return for_each_chunk(task->scheduler, &workers, tokens, 0, tokens->size, write_chunk, task,
                        error);
}

/* ---- Huffman codes ---- */

/* A chunk on its way through the pipeline. */
typedef struct {
  uint32_t first, size;
  uint32_t *starts; /* of its blocks in `bytes`, and once it has an offset, in the file */
  uint8_t *bytes;
  size_t byte_count;
  uint64_t offset;
} CodedChunk;

typedef struct {
  IndexTask *task;
  const HuffmanCode *code;
  CodedChunk *slots;
  uint32_t *ids; /* a chunk for each worker */
  uint32_t chunk_size, taken;
  uint64_t written;
} HuffmanCoder;

static bool take_chunk(void *data, size_t slot, bool *end, GError **error G_GNUC_UNUSED) {
  HuffmanCoder *coder = data;
  CodedChunk *chunk = &coder->slots[slot];
  chunk->first = coder->taken;
  chunk->size = MIN(coder->chunk_size, coder->task->job->tokens.size - coder->taken);
  coder->taken += chunk->size;
  *end = chunk->size == 0 || atomic_load(&coder->task->overflowed);
  return true;
}

static bool code_chunk(void *data, size_t slot, size_t worker, GError **error) {
  const HuffmanCoder *coder = data;
  CodedChunk *chunk = &coder->slots[slot];
  const TokenStream *tokens = &coder->task->job->tokens;
  uint32_t *ids = coder->ids + worker * coder->chunk_size;
  if (!tokens->read(tokens->data, chunk->first, chunk->size, ids, error)) return false;
  chunk->byte_count = huffman_write(coder->task->scheduler->context->kernels, coder->code, ids,
                                    chunk->size, chunk->bytes, chunk->starts);
  return true;
}

static bool place_chunk(void *data, size_t slot, GError **error G_GNUC_UNUSED) {
  HuffmanCoder *coder = data;
  CodedChunk *chunk = &coder->slots[slot];
  chunk->offset = coder->written;
  coder->written += chunk->byte_count;
  const uint64_t last_start = chunk->offset + chunk->starts[(chunk->size - 1) / HUFFMAN_BLOCK];
  if (last_start > coder->task->scheduler->context->limits.huffman_offset) {
    atomic_store(&coder->task->overflowed, true);
  }
  return true;
}

static bool write_coded_chunk(void *data, size_t slot, GError **error) {
  const HuffmanCoder *coder = data;
  const IndexTask *task = coder->task;
  const CodedChunk *chunk = &coder->slots[slot];
  const size_t blocks = huffman_blocks(chunk->size);
  for (uint32_t *start = chunk->starts; start < chunk->starts + blocks; start++) {
    store_be32(start, (uint32_t)(chunk->offset + *start));
  }
  return index_task_write_at(task, COMPONENT_CIS, chunk->offset, chunk->bytes, chunk->byte_count,
                             error) &&
         index_task_write_at(task, COMPONENT_CISSYNC,
                             sizeof(uint32_t) * (chunk->first / HUFFMAN_BLOCK), chunk->starts,
                             sizeof(uint32_t) * blocks, error) &&
         scheduler_advance(task->scheduler, chunk->size, error);
}

static bool code_tokens(IndexTask *task, const HuffmanCode *code, GError **error) {
  const uint32_t chunk_size = MIN(chunk_tokens(task->scheduler->context), task->job->tokens.size);
  const size_t blocks = huffman_blocks(chunk_size);
  const size_t code_ints = divide_up(huffman_bound(code, chunk_size), sizeof(uint32_t));
  const size_t slot_ints = blocks + code_ints;
  const size_t memory = memory_left(task->memory, sizeof(uint32_t) * task->job->lexicon.types);
  const size_t chunks = divide_up(task->job->tokens.size, MAX(chunk_size, 1));
  const size_t affordable = memory / sizeof(uint32_t) / (SLOTS_PER_THREAD * slot_ints + chunk_size);
  const CwbcContext workers = scheduler_workers(task->scheduler, MIN(chunks, affordable));

  const size_t slot_count = pipeline_slots(&workers);
  auto_array uint32_t *space = array_new(slot_count * slot_ints, sizeof *space, error);
  auto_array uint32_t *ids = array_new(workers.threads * chunk_size, sizeof *ids, error);
  if (!space || !ids) return false;
  g_autofree CodedChunk *slots = g_new0(CodedChunk, slot_count);
  for (size_t i = 0; i < slot_count; i++) {
    slots[i].starts = space + i * slot_ints;
    slots[i].bytes = (uint8_t *)(slots[i].starts + blocks);
  }

  static const PipelineSteps STEPS = {take_chunk, code_chunk, place_chunk, write_coded_chunk};
  HuffmanCoder coder = {task, code, slots, ids, .chunk_size = chunk_size};
  return pipeline_run(&workers, &STEPS, &coder, error);
}

bool tokens_write_huffman(IndexTask *task, GError **error) {
  const IndexJob *job = task->job;
  g_auto(HuffmanCode) code = {0};
  if (!huffman_code_build(task->scheduler->context, task->frequencies, job->lexicon.types,
                          job->tokens.size, &code, error) ||
      !index_task_write_at(task, COMPONENT_CISCODE, 0, code.description, code.description_size,
                           error)) {
    return false;
  }
  array_free(g_steal_pointer(&code.description));
  return code_tokens(task, &code, error);
}

#include "index/tokens.h"

#include "base/memory.h"
#include "format/huffman_decode.h"
#include "index/bit_writer.h"
#include "index/chunks.h"
#include "index/huffman_code.h"

/* ---- Plain ---- */

static bool write_chunk(void *data, const Chunk *chunk, GError **error) {
  const Task *task = data;
  swap_ints(task->crew->context->kernels, chunk->ids, chunk->ids, chunk->size);
  return task_write_at(task, COMPONENT_CORPUS, sizeof(uint32_t) * (uint64_t)chunk->first,
                       chunk->ids, sizeof(uint32_t) * chunk->size, error);
}

bool tokens_write_plain(const Task *task, GError **error) {
  const size_t chunk_bytes = sizeof(uint32_t) * chunk_tokens(task->crew->context);
  const CwbcContext team = crew_team(task->crew, task->memory / chunk_bytes);
  const TokenStream *tokens = &task->job->tokens;
  Task shared = *task;
  return for_each_chunk(task->crew, &team, tokens, 0, tokens->size, write_chunk, &shared, error);
}

/* ---- Huffman codes ---- */

ALWAYS_INLINE uint64_t zeros_after(uint32_t codeword) { return (uint64_t)__builtin_ctz(codeword); }
ALWAYS_INLINE uint64_t without_mark(uint32_t codeword) { return codeword & (codeword - 1); }

ALWAYS_INLINE void put_one(BitWriter *writer, uint32_t codeword) {
  bits_put(writer, without_mark(codeword) << 32, 31 - zeros_after(codeword));
}

/* Two codes nearly always fit one word, which halves the stores. */
ALWAYS_INLINE void put_two(BitWriter *writer, uint32_t first, uint32_t second) {
  const uint64_t length = 62 - zeros_after(first) - zeros_after(second);
  if (G_UNLIKELY(length > BITS_AT_ONCE)) {
    put_one(writer, first);
    put_one(writer, second);
    return;
  }
  const uint64_t word = without_mark(first) << 31 | without_mark(second) << zeros_after(first);
  bits_put(writer, word << 1, length);
}

/* A chunk on its way through the pipeline. */
typedef struct {
  uint32_t first, size;
  uint32_t *starts; /* of its blocks in `bytes`, and once it has an offset, in the file */
  uint8_t *bytes;
  size_t byte_count;
  uint64_t offset;
} CodedChunk;

ALWAYS_INLINE void code_blocks(CodedChunk *chunk, const uint32_t *ids, const uint32_t *codewords) {
  BitWriter writer = {.at = chunk->bytes};
  const uint32_t *id = ids;
  const uint32_t *end = id + chunk->size;
  for (uint32_t *start = chunk->starts; id < end; start++) {
    *start = (uint32_t)(writer.at - chunk->bytes);
    const uint32_t *block_end = id + MIN(end - id, HUFFMAN_BLOCK);
    for (; id + 1 < block_end; id += 2) put_two(&writer, codewords[id[0]], codewords[id[1]]);
    if (id < block_end) put_one(&writer, codewords[*id++]);
    bits_pad(&writer);
  }
  chunk->byte_count = (size_t)(writer.at - chunk->bytes);
}

#if defined(__x86_64__)
/* The same code, with the shifts and bit counts of BMI. */
TARGET_AVX2 static void code_blocks_avx2(CodedChunk *chunk, const uint32_t *ids,
                                         const uint32_t *codewords) {
  code_blocks(chunk, ids, codewords);
}
#else
#define code_blocks_avx2 code_blocks
#endif

typedef struct {
  const Task *task;
  const uint32_t *codewords;
  CodedChunk *slots;
  uint32_t *ids; /* a chunk for each worker */
  uint32_t chunk_size, taken;
  uint64_t written;
  atomic_bool overflowed;
} Coder;

static bool take_chunk(void *data, size_t slot, bool *end, GError **error G_GNUC_UNUSED) {
  Coder *coder = data;
  CodedChunk *chunk = &coder->slots[slot];
  chunk->first = coder->taken;
  chunk->size = MIN(coder->chunk_size, coder->task->job->tokens.size - coder->taken);
  coder->taken += chunk->size;
  *end = chunk->size == 0 || atomic_load(&coder->overflowed);
  return true;
}

static bool code_chunk(void *data, size_t slot, size_t worker, GError **error) {
  const Coder *coder = data;
  CodedChunk *chunk = &coder->slots[slot];
  const TokenStream *tokens = &coder->task->job->tokens;
  uint32_t *ids = coder->ids + worker * coder->chunk_size;
  if (!tokens->read(tokens->data, chunk->first, chunk->size, ids, error)) return false;
  if (coder->task->crew->context->kernels == KERNELS_AVX2) {
    code_blocks_avx2(chunk, ids, coder->codewords);
  } else {
    code_blocks(chunk, ids, coder->codewords);
  }
  return true;
}

static bool place_chunk(void *data, size_t slot, GError **error G_GNUC_UNUSED) {
  Coder *coder = data;
  CodedChunk *chunk = &coder->slots[slot];
  chunk->offset = coder->written;
  coder->written += chunk->byte_count;
  const uint64_t last_start = chunk->offset + chunk->starts[(chunk->size - 1) / HUFFMAN_BLOCK];
  if (last_start > coder->task->crew->context->limits.huffman_offset) {
    atomic_store(&coder->overflowed, true);
  }
  return true;
}

static bool write_coded_chunk(void *data, size_t slot, GError **error) {
  const Coder *coder = data;
  const Task *task = coder->task;
  const CodedChunk *chunk = &coder->slots[slot];
  const size_t blocks = huffman_blocks(chunk->size);
  for (uint32_t *start = chunk->starts; start < chunk->starts + blocks; start++) {
    store_be32(start, (uint32_t)(chunk->offset + *start));
  }
  return task_write_at(task, COMPONENT_CIS, chunk->offset, chunk->bytes, chunk->byte_count,
                       error) &&
         task_write_at(task, COMPONENT_CISSYNC, sizeof(uint32_t) * (chunk->first / HUFFMAN_BLOCK),
                       chunk->starts, sizeof(uint32_t) * blocks, error) &&
         crew_advance(task->crew, chunk->size, error);
}

static bool code_tokens(const Task *task, const HuffmanCode *code, bool *fits, GError **error) {
  const uint32_t chunk_size = MIN(chunk_tokens(task->crew->context), task->job->tokens.size);
  const size_t blocks = huffman_blocks(chunk_size);
  const size_t code_ints = (blocks * HUFFMAN_BLOCK / 8 * code->longest + BIT_WRITER_SLACK) / 4;
  const size_t slot_ints = blocks + code_ints;
  const size_t memory = memory_left(task->memory, code->description_size);
  const size_t chunks = divide_up(task->job->tokens.size, MAX(chunk_size, 1));
  const size_t affordable = memory / sizeof(uint32_t) / (SLOTS_PER_THREAD * slot_ints + chunk_size);
  const CwbcContext team = crew_team(task->crew, MIN(chunks, affordable));

  const size_t slot_count = pipeline_slots(&team);
  auto_array uint32_t *space = array_new(slot_count * slot_ints, sizeof *space, error);
  auto_array uint32_t *ids = array_new(team.threads * chunk_size, sizeof *ids, error);
  if (!space || !ids) return false;
  g_autofree CodedChunk *slots = g_new0(CodedChunk, slot_count);
  for (size_t i = 0; i < slot_count; i++) {
    slots[i].starts = space + i * slot_ints;
    slots[i].bytes = (uint8_t *)(slots[i].starts + blocks);
  }

  static const PipelineSteps STEPS = {take_chunk, code_chunk, place_chunk, write_coded_chunk};
  Coder coder = {task, code->codewords, slots, ids, .chunk_size = chunk_size};
  if (!pipeline_run(&team, &STEPS, &coder, error)) return false;
  *fits = !atomic_load(&coder.overflowed);
  return true;
}

bool tokens_write_huffman(const Task *task, bool *fits, GError **error) {
  const IndexJob *job = task->job;
  g_auto(HuffmanCode) code = {0};
  if (!huffman_code_build(task->crew->context, task->frequencies, job->lexicon.types,
                          job->tokens.size, &code, error) ||
      !task_write_at(task, COMPONENT_CISCODE, 0, code.description, code.description_size, error)) {
    return false;
  }
  array_free(g_steal_pointer(&code.description));
  return code_tokens(task, &code, fits, error);
}

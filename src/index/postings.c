/* The second half of an inversion: sorts, codes and writes each piece of a partition (see
 * partition.c). The result is a run for each type: its positions, as plain ints or Golomb codes.
 *
 * The pieces go through a pipeline, in the order of their ids:
 *
 *     take_piece    in order      chooses the next piece
 *     code_piece    in parallel   sorts it, and codes it into a buffer
 *     place_piece   in order      gives it the next offset in the file
 *     write_piece   in parallel   writes it there
 *
 * A run starts on a byte, so slices are independent. But the pieces of a frequent type are parts
 * of one run, and the Golomb codes of one piece may end in mid-byte. Each piece is therefore
 * coded as if it started on a byte, and place_piece() shifts it behind the bits that the one
 * before left open:
 *
 *     left open     this piece          written      left open now
 *     101           11001100 01    ->   10111001     10001 */
#include "base/memory.h"
#include "format/golomb.h"
#include "index/spill.h"

/* A piece on its way through the pipeline. */
typedef struct {
  SlicePiece piece;
  Buffer sizes; /* for each type: first where its positions end, then the bytes of its run */
  Buffer bytes;
  uint64_t offset; /* of `bytes` in the file */
  /* For a piece of one type: */
  uint32_t previous; /* the position before it */
  BitWriter rest;    /* its open byte */
} CodedPiece;

typedef struct {
  RunFiles *files;
  bool compress;
  Partition partition;
  size_t working_memory; /* for the buffers of all workers */
  CodedPiece *slots;
  Buffer *positions; /* for each worker */

  SlicePiece taken;  /* the piece that was taken last */
  uint32_t previous; /* if that has one type: its last position so far */
  OpenByte open;     /* what the last placed piece of one type left open */
  uint64_t written;

  /* These serve only if there are several batches. A run then goes on where the batch before
   * left it: from its last position, and in mid-byte. */
  Spill spill;
  size_t batch;
  uint32_t *last_positions; /* by id */
  OpenByte *open_bytes;
} Inverter;

static bool in_last_batch(const Inverter *inverter) {
  return inverter->batch + 1 == inverter->spill.batches;
}

static bool ends_slice(const Inverter *inverter, const SlicePiece *piece) {
  return piece->end_chunk == partition_chunks(&inverter->partition);
}

/* Where the first gap of a type in this batch starts from. */
static uint32_t last_position(const Inverter *inverter, uint32_t id) {
  return inverter->last_positions ? inverter->last_positions[id] : 0;
}

static bool take_piece(void *data, size_t number, bool *end, GError **error G_GNUC_UNUSED) {
  Inverter *inverter = data;
  const Partition *partition = &inverter->partition;
  CodedPiece *slot = &inverter->slots[number];
  const bool next_slice = ends_slice(inverter, &inverter->taken);
  const size_t slice = inverter->taken.slice + next_slice;
  *end = slice == partition->slices || atomic_load(&inverter->files->task->overflowed);
  if (*end) return true;

  const size_t first_chunk = next_slice ? 0 : inverter->taken.end_chunk;
  inverter->taken = slot->piece = partition_piece(partition, slice, first_chunk);
  if (slice_types(partition, slice) > 1) return true;
  const uint32_t id = partition->first_ids[slice];
  if (first_chunk == 0) inverter->previous = last_position(inverter, id);
  slot->previous = inverter->previous;
  if (slot->piece.tokens > 0) inverter->previous = piece_last_position(partition, &slot->piece);
  if (inverter->last_positions) inverter->last_positions[id] = inverter->previous;
  return true;
}

/* ---- Coding ---- */

static bool code_plain(const Inverter *inverter, CodedPiece *slot, const uint32_t *positions,
                       uint32_t types) {
  uint32_t *sizes = BUFFER_ITEMS(&slot->sizes, uint32_t);
  for (uint32_t type = 0, start = 0; type < types; type++) {
    const uint32_t end = sizes[type];
    sizes[type] = (end - start) * (uint32_t)sizeof(uint32_t);
    start = end;
  }
  if (!buffer_reserve(&slot->bytes, sizeof(uint32_t) * slot->piece.tokens)) return false;
  slot->bytes.size = sizeof(uint32_t) * slot->piece.tokens;
  swap_ints(inverter->files->task->scheduler->context->kernels, slot->bytes.data, positions,
            slot->piece.tokens);
  return true;
}

/* Points `writer` at the end of `bytes`, and writes the gaps there. */
static inline bool append_gaps(Kernels kernels, Buffer *bytes, BitWriter *writer, GolombCode code,
                               uint32_t previous, const uint32_t *positions, size_t count) {
  const uint32_t span = count ? positions[count - 1] - previous : 0;
  if (!buffer_reserve(bytes, golomb_bound(code, count, span))) return false;
  writer->at = (uint8_t *)bytes->data + bytes->size;
  golomb_write(kernels, writer, code, previous, positions, count);
  return true;
}

/* Adds the whole bytes that `writer` has written to `bytes`, and returns their number. */
static inline uint32_t end_run(Buffer *bytes, const BitWriter *writer) {
  const size_t start = bytes->size;
  bytes->size = (size_t)(writer->at - (uint8_t *)bytes->data);
  return (uint32_t)(bytes->size - start);
}

/* Codes a piece of one type as if it started on a byte. join_piece() shifts it later. */
static bool code_one_type(const Inverter *inverter, CodedPiece *slot, const uint32_t *positions,
                          uint32_t id) {
  const IndexTask *task = inverter->files->task;
  const GolombCode code = golomb_code(task->frequencies[id], task->job->tokens.size);
  slot->rest = (BitWriter){0};
  if (!append_gaps(task->scheduler->context->kernels, &slot->bytes, &slot->rest, code,
                   slot->previous, positions, slot->piece.tokens)) {
    return false;
  }
  end_run(&slot->bytes, &slot->rest);
  return true;
}

static bool code_types(const Inverter *inverter, CodedPiece *slot, const uint32_t *positions,
                       uint32_t first_id, uint32_t types) {
  const IndexTask *task = inverter->files->task;
  const Kernels kernels = task->scheduler->context->kernels;
  uint32_t *sizes = BUFFER_ITEMS(&slot->sizes, uint32_t);
  GolombCache cache = {.tokens = task->job->tokens.size};
  for (uint32_t type = 0, start = 0; type < types; type++) {
    const uint32_t id = first_id + type;
    const uint32_t end = sizes[type];
    BitWriter writer = {0};
    if (inverter->open_bytes) bits_resume(&writer, inverter->open_bytes[id]);
    const GolombCode code = golomb_cached_code(&cache, task->frequencies[id]);
    if (!append_gaps(kernels, &slot->bytes, &writer, code, last_position(inverter, id),
                     positions + start, end - start)) {
      return false;
    }
    if (in_last_batch(inverter)) {
      bits_pad(&writer);
    } else if (inverter->open_bytes && end > start) {
      inverter->open_bytes[id] = bits_suspend(&writer);
      inverter->last_positions[id] = positions[end - 1];
    }
    sizes[type] = end_run(&slot->bytes, &writer);
    start = end;
  }
  return true;
}

static bool code_piece(void *data, size_t number, size_t worker, GError **error) {
  const Inverter *inverter = data;
  CodedPiece *slot = &inverter->slots[number];
  const uint32_t first_id = inverter->partition.first_ids[slot->piece.slice];
  const uint32_t types = slice_types(&inverter->partition, slot->piece.slice);
  slot->bytes.size = 0;
  if (!buffer_reserve(&inverter->positions[worker], sizeof(uint32_t) * slot->piece.tokens) ||
      !buffer_reserve(&slot->sizes, sizeof(uint32_t) * types)) {
    return fail_memory(error);
  }
  uint32_t *positions = BUFFER_ITEMS(&inverter->positions[worker], uint32_t);
  piece_sort(&inverter->partition, &slot->piece, positions, BUFFER_ITEMS(&slot->sizes, uint32_t));
  const bool coded = !inverter->compress ? code_plain(inverter, slot, positions, types)
                     : types == 1        ? code_one_type(inverter, slot, positions, first_id)
                                         : code_types(inverter, slot, positions, first_id, types);
  return coded || fail_memory(error);
}

/* ---- Writing ---- */

/* Shifts `bytes` in place so that the open bits of `writer` come first. As many bits are left
 * open at the end. */
static void shift_bytes(BitWriter *writer, uint8_t *bytes, size_t size) {
  const uint64_t count = writer->count;
  uint8_t *at = bytes;
  for (; at + sizeof(uint64_t) <= bytes + size; at += sizeof(uint64_t)) {
    const uint64_t word = load_be64(at);
    store_be64(at, writer->bits | word >> count);
    writer->bits = word << 1 << (63 - count);
  }
  const uint64_t length = 8 * (uint64_t)(bytes + size - at);
  writer->at = at;
  bits_put(writer, load_be64(at) & ~(UINT64_MAX >> length), length);
}

/* Makes a piece of one type continue the code of the one before. */
static void join_piece(Inverter *inverter, CodedPiece *slot) {
  const uint32_t id = inverter->partition.first_ids[slot->piece.slice];
  if (slot->piece.first_chunk == 0) {
    inverter->open = inverter->open_bytes ? inverter->open_bytes[id] : 0;
  }
  BitWriter writer = {0};
  bits_resume(&writer, inverter->open);
  shift_bytes(&writer, (uint8_t *)slot->bytes.data, slot->bytes.size);
  bits_put(&writer, slot->rest.bits, slot->rest.count);
  if (in_last_batch(inverter) && ends_slice(inverter, &slot->piece)) bits_pad(&writer);
  end_run(&slot->bytes, &writer);
  inverter->open = bits_suspend(&writer);
  if (inverter->open_bytes) inverter->open_bytes[id] = inverter->open;
}

static bool place_piece(void *data, size_t number, GError **error G_GNUC_UNUSED) {
  Inverter *inverter = data;
  CodedPiece *slot = &inverter->slots[number];
  const size_t slice = slot->piece.slice;
  const uint32_t types = slice_types(&inverter->partition, slice);
  if (inverter->compress && types == 1) join_piece(inverter, slot);
  if (inverter->spill.file) inverter->written += spill_header_size(types);
  slot->offset = inverter->written;
  inverter->written += slot->bytes.size;
  if (inverter->spill.file) {
    inverter->spill.offsets[inverter->batch * inverter->partition.slices + slice + 1] =
        inverter->written;
  }
  return true;
}

static bool write_to_spill(const Inverter *inverter, const CodedPiece *slot, GError **error) {
  Output *file = inverter->spill.file;
  const size_t header = spill_header_size(slice_types(&inverter->partition, slot->piece.slice));
  return output_write_at(file, slot->offset - header, slot->sizes.data, header, error) &&
         output_write_at(file, slot->offset, slot->bytes.data, slot->bytes.size, error);
}

static bool write_to_index(const Inverter *inverter, const CodedPiece *slot, GError **error) {
  RunFiles *files = inverter->files;
  const size_t slice = slot->piece.slice;
  return index_task_write_at(files->task, files->runs, slot->offset, slot->bytes.data,
                             slot->bytes.size, error) &&
         (slot->piece.first_chunk > 0 ||
          run_files_write_starts(files, inverter->partition.first_ids[slice], slot->offset,
                                 BUFFER_ITEMS(&slot->sizes, uint32_t),
                                 slice_types(&inverter->partition, slice), error));
}

static bool write_piece(void *data, size_t number, GError **error) {
  const Inverter *inverter = data;
  const CodedPiece *slot = &inverter->slots[number];
  return (inverter->spill.file ? write_to_spill : write_to_index)(inverter, slot, error) &&
         scheduler_advance(inverter->files->task->scheduler, slot->piece.tokens, error);
}

/* ---- Batches ---- */

static bool invert_batch(Inverter *inverter, GError **error) {
  const IndexTask *task = inverter->files->task;
  Partition *partition = &inverter->partition;
  if (!partition_fill(partition, task, inverter->working_memory, error)) return false;

  /* Each thread needs room for the positions of a piece, and for as many bytes in each of its
   * slots. */
  const size_t piece_bytes = sizeof(uint32_t) * partition_largest_piece(partition);
  const size_t thread_bytes = (1 + SLOTS_PER_THREAD) * piece_bytes;
  const size_t affordable = inverter->working_memory / thread_bytes;
  const CwbcContext workers =
      scheduler_workers(task->scheduler, MIN(affordable, partition_chunks(partition)));
  const size_t slot_count = pipeline_slots(&workers);
  g_autofree CodedPiece *slots = inverter->slots = g_new0(CodedPiece, slot_count);
  g_autofree Buffer *positions = inverter->positions = g_new0(Buffer, workers.threads);
  inverter->taken = (SlicePiece){0};

  static const PipelineSteps STEPS = {take_piece, code_piece, place_piece, write_piece};
  const bool done = pipeline_run(&workers, &STEPS, inverter, error);
  for (size_t worker = 0; worker < workers.threads; worker++) buffer_clear(&positions[worker]);
  for (CodedPiece *slot = slots; slot < slots + slot_count; slot++) {
    buffer_clear(&slot->sizes);
    buffer_clear(&slot->bytes);
  }
  return done;
}

static bool spill_batches(Inverter *inverter, GError **error) {
  const uint32_t types = inverter->files->task->job->lexicon.types;
  auto_array uint32_t *last_positions = NULL;
  auto_array OpenByte *open_bytes = NULL;
  if (inverter->compress) {
    inverter->last_positions = last_positions = array_new(types, sizeof *last_positions, error);
    inverter->open_bytes = open_bytes = array_new(types, sizeof *open_bytes, error);
    if (!last_positions || !open_bytes) return false;
  }
  for (; inverter->batch < inverter->spill.batches; inverter->batch++) {
    if (!invert_batch(inverter, error)) return false;
  }
  partition_release(&inverter->partition);
  return true;
}

static bool invert_in_batches(Inverter *inverter, GError **error) {
  Transaction *transaction = inverter->files->task->transaction;
  Spill *spill = &inverter->spill;
  auto_array uint64_t *offsets = spill->offsets =
      array_new(spill->batches * inverter->partition.slices + 1, sizeof *offsets, error);
  spill->file = offsets ? transaction_scratch(transaction, error) : NULL;
  if (!spill->file) return false;
  const bool done = spill_batches(inverter, error) &&
                    spill_merge(spill, &inverter->partition, inverter->files, error);
  transaction_discard(transaction, spill->file);
  return done;
}

/* Each type needs its slice, its last position and its open byte. Of the remaining memory a
 * quarter is for the workers' buffers, and the rest for the entries of a batch. */
static bool invert(RunFiles *files, bool compress, GError **error) {
  const IndexTask *task = files->task;
  const size_t per_type = sizeof(uint16_t) + sizeof(uint32_t) + sizeof(OpenByte);
  const size_t memory = memory_left(task->memory, per_type * task->job->lexicon.types);
  Inverter inverter = {files, compress, .working_memory = memory / 4};
  Partition *partition = &inverter.partition;
  bool done = partition_start(partition, task, memory - inverter.working_memory, error);
  inverter.spill.batches = MAX(divide_up(task->job->tokens.size, MAX(partition->capacity, 1)), 1);
  done = done && (inverter.spill.batches > 1 ? invert_in_batches : invert_batch)(&inverter, error);
  partition_clear(partition);
  return done;
}

bool postings_write_plain(IndexTask *task, GError **error) {
  RunFiles files = {task, COMPONENT_REVCORP, COMPONENT_REVCIDX, .unit_bits = 2, .limit = INT32_MAX};
  return invert(&files, false, error);
}

bool postings_write_golomb(IndexTask *task, GError **error) {
  RunFiles files = {task, COMPONENT_CRC, COMPONENT_CRCIDX,
                    .limit = task->scheduler->context->limits.golomb_offset};
  return invert(&files, true, error);
}

/* Keeps the numbers of a block in the fewest bytes that the largest needs: the ids of a column with
 * 50 types take one byte each. */
#include "encode/spool.h"

#include "base/bytes.h"

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

/* ---- Packing ---- */

/* Vectors and words are moved whole, each overlapping the next. So the last numbers, where those
 * would reach beyond the bytes, are left to the next smaller step. */

enum { VECTOR = 16, A_VECTOR = 4 /* numbers */, ZERO = 0x80 /* in an order: no byte */ };

typedef struct {
  const uint8_t *from;
  uint8_t *to;
  size_t from_step, to_step, vectors;
  uint8_t order[VECTOR]; /* for each byte of the result, its index in the source */
} Shuffle;

#if defined(__x86_64__)
TARGET_AVX2 static void shuffle_avx2(Shuffle job) {
  const __m128i order = _mm_loadu_si128((const void *)job.order);
#pragma GCC unroll 4
  for (size_t i = 0; i < job.vectors; i++) {
    const __m128i bytes = _mm_loadu_si128((const void *)(job.from + i * job.from_step));
    _mm_storeu_si128((void *)(job.to + i * job.to_step), _mm_shuffle_epi8(bytes, order));
  }
}
#elif defined(__aarch64__)
static void shuffle_neon(Shuffle job) {
  const uint8x16_t order = vld1q_u8(job.order);
  for (size_t i = 0; i < job.vectors; i++) {
    vst1q_u8(job.to + i * job.to_step, vqtbl1q_u8(vld1q_u8(job.from + i * job.from_step), order));
  }
}
#endif

/* Returns how many numbers the kernels have done. */
static size_t shuffle(Kernels kernels, Shuffle job, size_t count, size_t width) {
  if (kernels == KERNELS_PORTABLE || width == 0 || count * width < VECTOR) return 0;
  job.vectors = (count * width - VECTOR) / width / A_VECTOR + 1;
#if defined(__x86_64__)
  shuffle_avx2(job);
#elif defined(__aarch64__)
  shuffle_neon(job);
#endif
  return A_VECTOR * job.vectors;
}

void pack_numbers(Kernels kernels, const uint32_t *numbers, size_t count, size_t width,
                  uint8_t *bytes) {
  Shuffle job = {(const uint8_t *)numbers, bytes, VECTOR, A_VECTOR * width, 0, {0}};
  for (size_t k = 0; k < A_VECTOR * width; k++) job.order[k] = (uint8_t)(k / width * 4 + k % width);
  size_t i = shuffle(kernels, job, count, width);
  for (; i + 3 < count; i++) store_le32(bytes + i * width, numbers[i]);
  for (; i < count; i++) {
    const uint32_t number = GUINT32_TO_LE(numbers[i]);
    memcpy(bytes + i * width, &number, width);
  }
}

void unpack_numbers(Kernels kernels, const uint8_t *bytes, size_t count, size_t width,
                    uint32_t *numbers) {
  Shuffle job = {bytes, (uint8_t *)numbers, A_VECTOR * width, VECTOR, 0, {0}};
  for (size_t k = 0; k < VECTOR; k++) {
    job.order[k] = (uint8_t)(k % 4 < width ? k / 4 * width + k % 4 : ZERO);
  }
  const uint32_t mask = UINT32_MAX >> (32 - 8 * width);
  size_t i = shuffle(kernels, job, count, width);
  for (; i + 3 < count; i++) numbers[i] = load_le32(bytes + i * width) & mask;
  for (; i < count; i++) {
    uint32_t number = 0;
    memcpy(&number, bytes + i * width, width);
    numbers[i] = GUINT32_FROM_LE(number);
  }
}

/* ---- Pieces ---- */

/* Chunks double, so that a small corpus touches little memory and a large one gets huge pages. */
enum { FIRST_CHUNK = 256 << 10, LARGEST_CHUNK = 16 << 20 };

struct SpoolStore {
  Kernels kernels;
  Transaction *transaction;
  size_t budget, allocated;
  GPtrArray *chunks;
  uint8_t *free_start;
  size_t free_size;
  Output *file;
  uint64_t file_size;
};

SpoolStore *spool_store_new(Kernels kernels, Transaction *transaction, size_t budget) {
  SpoolStore *store = g_new0(SpoolStore, 1);
  store->kernels = kernels;
  store->transaction = transaction;
  store->budget = budget;
  store->chunks = g_ptr_array_new_with_free_func(array_free);
  return store;
}

void spool_store_free(SpoolStore *store) {
  if (!store) return;
  if (store->file) transaction_discard(store->transaction, store->file);
  g_ptr_array_unref(store->chunks);
  g_free(store);
}

size_t spool_store_memory(const SpoolStore *store) { return store->allocated; }

/* If there is no memory for it, the file takes over. */
static void add_chunk(SpoolStore *store, size_t needed) {
  const size_t size = MAX(needed, CLAMP(store->allocated, FIRST_CHUNK, LARGEST_CHUNK));
  uint8_t *chunk = size <= store->budget - store->allocated ? array_new(size, 1, NULL) : NULL;
  if (!chunk) {
    store->budget = store->allocated;
    return;
  }
  g_ptr_array_add(store->chunks, chunk);
  store->allocated += size;
  store->free_start = chunk;
  store->free_size = size;
}

static bool place_piece(SpoolStore *store, SpoolPiece *piece, GError **error) {
  const size_t size = (size_t)piece->count * piece->width;
  if (size > store->free_size) add_chunk(store, size);
  if (size <= store->free_size) {
    piece->memory = store->free_start;
    store->free_start += size;
    store->free_size -= size;
    return true;
  }
  if (!store->file) store->file = transaction_scratch(store->transaction, error);
  piece->offset = store->file_size;
  store->file_size += size;
  return store->file != NULL;
}

bool spool_reserve(SpoolStore *store, Spool *spool, uint64_t base, size_t count, uint32_t largest,
                   SpoolPiece *piece, GError **error) {
  *piece = (SpoolPiece){base, NULL, 0, (uint32_t)count, (g_bit_storage(largest) + 7) / 8};
  if (count == 0) return true;
  if (!place_piece(store, piece, error)) return false;
  BUFFER_PUSH(spool, *piece);
  return buffer_check(spool, error);
}

bool spool_fill(const SpoolStore *store, const SpoolPiece *piece, uint32_t *numbers,
                GError **error) {
  if (piece->count == 0) return true;
  pack_numbers(store->kernels, numbers, piece->count, piece->width,
               piece->memory ? piece->memory : (uint8_t *)numbers);
  return piece->memory || output_write_at(store->file, piece->offset, numbers,
                                          (size_t)piece->count * piece->width, error);
}

bool spool_read_piece(const SpoolStore *store, const SpoolPiece *piece, size_t first, size_t count,
                      uint32_t *numbers, GError **error) {
  const size_t width = piece->width;
  if (piece->memory) {
    unpack_numbers(store->kernels, piece->memory + first * width, count, width, numbers);
    return true;
  }
  uint8_t *bytes = (uint8_t *)(numbers + count) - count * width;
  if (!output_read_at(store->file, piece->offset + first * width, bytes, count * width, error)) {
    return false;
  }
  unpack_numbers(store->kernels, bytes, count, width, numbers);
  return true;
}

bool spool_read(const SpoolStore *store, const Spool *spool, uint64_t first, size_t count,
                uint32_t *numbers, GError **error) {
  const SpoolPiece *piece = BUFFER_ITEMS(spool, SpoolPiece);
  for (size_t left = BUFFER_COUNT(spool, SpoolPiece); left > 1; left -= left / 2) {
    if (piece[left / 2].base <= first) piece += left / 2;
  }
  for (; count > 0; piece++) {
    const size_t skipped = (size_t)(first - piece->base);
    const size_t taken = MIN(count, piece->count - skipped);
    if (!spool_read_piece(store, piece, skipped, taken, numbers, error)) return false;
    numbers += taken;
    first += taken;
    count -= taken;
  }
  return true;
}

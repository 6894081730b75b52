/* Vectors and words are moved whole, each overlapping the next. So the last numbers, where those
 * would reach beyond the bytes, are left to the next smaller step. */
#include "encode/packing.h"

#include "base/bytes.h"

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

enum { VECTOR = 16, A_VECTOR = 4 /* numbers */, ZERO = 0x80 /* in an order: no byte */ };

typedef struct {
  const uint8_t *from;
  uint8_t *to;
  size_t from_step, to_step, vectors;
  uint8_t order[VECTOR]; /* which byte goes to each place */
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

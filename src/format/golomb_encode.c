#include "format/golomb_encode.h"

/* A code, with what it takes to divide by multiplying. With b at most 2^u, the reciprocal
 * 2^(31+u) / b, rounded up, is below 2^32, and gives the exact quotient of every gap below 2^31. */
typedef struct {
  GolombCode code;
  uint32_t reciprocal;
  uint32_t shift;
} Divider;

static inline Divider divider_for(GolombCode code) {
  const uint32_t shift = 31 + code.bits;
  return (Divider){code, (uint32_t)(((UINT64_C(1) << shift) - 1) / code.divisor + 1), shift};
}

/* `length` is below 64. */
ALWAYS_INLINE uint64_t leading_ones(uint64_t length) { return ~(UINT64_MAX >> length); }

ALWAYS_INLINE void put_gap(BitWriter *writer, const Divider *divider, uint32_t gap) {
  uint64_t quotient = (uint64_t)gap * divider->reciprocal >> divider->shift;
  const uint64_t remainder = gap - quotient * divider->code.divisor;
  const uint64_t is_long = remainder >= divider->code.threshold;
  const uint64_t tail = remainder + (divider->code.threshold & -is_long);
  const uint64_t tail_length = divider->code.bits + is_long; /* with the zero before it */
  while (G_UNLIKELY(quotient + tail_length > BITS_AT_ONCE)) {
    const uint64_t ones = quotient < BITS_AT_ONCE ? quotient : BITS_AT_ONCE;
    bits_put(writer, leading_ones(ones), ones);
    quotient -= ones;
  }
  const uint64_t length = quotient + tail_length;
  bits_put(writer, leading_ones(quotient) | tail << (-length % 64), length);
}

ALWAYS_INLINE void put_gaps(BitWriter *writer, const Divider *divider, uint32_t previous,
                            const uint32_t *positions, size_t count) {
  for (size_t i = 0; i < count; previous = positions[i++]) {
    put_gap(writer, divider, positions[i] - previous);
  }
}

/* Each kernel works on a copy of the writer, which can stay in registers. */
static BitWriter write_portable(BitWriter writer, Divider divider, uint32_t previous,
                                const uint32_t *positions, size_t count) {
  put_gaps(&writer, &divider, previous, positions, count);
  return writer;
}

#if defined(__x86_64__)
TARGET_AVX2 ALWAYS_INLINE __m256i divide_eight(const Divider *divider, __m256i gaps) {
  const __m256i reciprocal = _mm256_set1_epi64x(divider->reciprocal);
  const __m256i even = _mm256_mul_epu32(gaps, reciprocal);
  const __m256i odd = _mm256_mul_epu32(_mm256_srli_epi64(gaps, 32), reciprocal);
  const __m256i high_halves = _mm256_blend_epi32(_mm256_srli_epi64(even, 32), odd, 0xAA);
  return _mm256_srlv_epi32(high_halves, _mm256_set1_epi32((int)divider->shift - 32));
}

/* The steps of put_gap() for eight gaps at once. */
TARGET_AVX2 ALWAYS_INLINE bool put_eight_gaps(BitWriter *writer, const Divider *divider,
                                              __m256i gaps) {
  const __m256i divisor = _mm256_set1_epi32((int)divider->code.divisor);
  const __m256i threshold = _mm256_set1_epi32((int)divider->code.threshold);
  const __m256i long_tail = _mm256_set1_epi32((int)divider->code.bits + 1);
  const __m256i quotients = divide_eight(divider, gaps);
  const __m256i remainders = _mm256_sub_epi32(gaps, _mm256_mullo_epi32(quotients, divisor));
  const __m256i is_short = _mm256_cmpgt_epi32(threshold, remainders); /* -1 where it is */
  const __m256i tails = _mm256_add_epi32(remainders, _mm256_andnot_si256(is_short, threshold));
  const __m256i lengths = _mm256_add_epi32(quotients, _mm256_add_epi32(long_tail, is_short));
  const __m256i width = _mm256_set1_epi32(32);
  const __m256i ones = _mm256_sllv_epi32(_mm256_set1_epi32(-1), _mm256_sub_epi32(width, quotients));
  const __m256i placed = _mm256_sllv_epi32(tails, _mm256_sub_epi32(width, lengths));
  return bits_put_eight(writer, _mm256_or_si256(ones, placed), lengths);
}

TARGET_AVX2 static BitWriter write_avx2(BitWriter writer, Divider divider, uint32_t previous,
                                        const uint32_t *positions, size_t count) {
  put_gap(&writer, &divider, positions[0] - previous);
  const uint32_t *next = positions + 1;
  const uint32_t *end = positions + count;
  for (; end - next >= 8; next += 8) {
    const __m256i gaps = _mm256_sub_epi32(_mm256_loadu_si256((const void *)next),
                                          _mm256_loadu_si256((const void *)(next - 1)));
    if (!put_eight_gaps(&writer, &divider, gaps)) put_gaps(&writer, &divider, next[-1], next, 8);
  }
  put_gaps(&writer, &divider, next[-1], next, (size_t)(end - next));
  return writer;
}
#else
#define write_avx2 write_portable
#endif

void golomb_write(Kernels kernels, BitWriter *writer, GolombCode code, uint32_t previous,
                  const uint32_t *positions, size_t count) {
  if (count == 0) return;
  *writer = (kernels == KERNELS_AVX2 ? write_avx2 : write_portable)(*writer, divider_for(code),
                                                                    previous, positions, count);
}

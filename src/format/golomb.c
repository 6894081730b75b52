/* Chooses, writes and reads the Golomb code in which .crc holds the positions of each type.
 *
 * The positions ascend, so only the gaps between them are stored; the first gap is the first
 * position. Each gap is divided by b, which is about 0.7 of the type's mean gap. The quotient is
 * small, and is written as so many one-bits and a zero-bit. The remainder follows in binary. It
 * needs u = ceil(log2 b) bits, but these leave t = 2^u - b values unused. So a remainder below t
 * is written with a bit less, and any other has t added, which keeps its first u - 1 bits from
 * being taken for a short one.
 *
 * A type at the positions 1, 5 and 17 of 24 tokens has b = 5, u = 3 and t = 3:
 *
 *     gap   quotient   remainder        bits
 *      1       0       1, short         0 01
 *      4       0       4, long: 4 + 3   0 111
 *     12       2       2, short         110 10
 *
 * The codes of one type are its run. Zeros pad it to whole bytes, here 0x2F 0xA0. */
#include "format/golomb.h"

#include <math.h>

/* Readers compute the divisor again from the frequency, so it must be rounded just as in CWB. */
static uint32_t best_divisor(uint32_t frequency, uint32_t tokens) {
  if (frequency == 0 || frequency >= tokens) return 2;
  const double share = (double)frequency / (double)tokens;
  const double divisor = ceil(-log(2.0 - share) / log(1.0 - share));
  return divisor < 2.0 ? 2 : (uint32_t)divisor;
}

GolombCode golomb_code(uint32_t frequency, uint32_t tokens) {
  const uint32_t divisor = best_divisor(frequency, tokens);
  const uint32_t bits = 32 - (uint32_t)__builtin_clz(divisor - 1);
  return (GolombCode){divisor, bits, (uint32_t)((UINT64_C(1) << bits) - divisor)};
}

/* ---- Writing ---- */

/* A code, with what it takes to divide by multiplying, since AVX2 cannot divide integers. With b
 * at most 2^u, the reciprocal 2^(31+u) / b, rounded up, is below 2^32, and gives the exact
 * quotient of every gap below 2^31. */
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
ALWAYS_INLINE uint64_t ones_on_top(uint64_t length) { return ~(UINT64_MAX >> length); }

ALWAYS_INLINE void put_gap(BitWriter *writer, const Divider *divider, uint32_t gap) {
  uint64_t quotient = (uint64_t)gap * divider->reciprocal >> divider->shift;
  const uint64_t remainder = gap - quotient * divider->code.divisor;
  const uint64_t is_long = remainder >= divider->code.threshold;
  const uint64_t tail = remainder + (divider->code.threshold & -is_long);
  const uint64_t tail_length = divider->code.bits + is_long; /* with the zero before it */
  while (G_UNLIKELY(quotient + tail_length > BITS_AT_ONCE)) {
    const uint64_t ones = quotient < BITS_AT_ONCE ? quotient : BITS_AT_ONCE;
    bits_put(writer, ones_on_top(ones), ones);
    quotient -= ones;
  }
  const uint64_t length = quotient + tail_length;
  bits_put(writer, ones_on_top(quotient) | tail << (-length % 64), length);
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

/* ---- Reading ---- */

/* The window near the end of the file. Zeros follow the last byte, so that every quotient ends. */
static uint64_t window_at_end(const uint8_t *bytes, size_t readable, uint64_t bit) {
  uint8_t last[sizeof(uint64_t)] = {0};
  if (bit / 8 < readable) memcpy(last, bytes + bit / 8, readable - bit / 8);
  return bit_window(last, bit % 8);
}

ALWAYS_INLINE uint64_t run_window(const GolombRun *run) {
  if (G_LIKELY(run->bit / 8 + sizeof(uint64_t) <= run->readable)) {
    return bit_window(run->bytes, run->bit);
  }
  return window_at_end(run->bytes, run->readable, run->bit);
}

ALWAYS_INLINE uint32_t leading_ones(uint64_t window) {
  return (uint32_t)__builtin_clzll(~window | 1);
}

/* One window holds a whole gap unless its quotient is this long: the remainder has up to 31
 * bits. */
enum { LONG_QUOTIENT = BIT_WINDOW - 31 };

/* Reads one gap. If its quotient could overflow, the result is beyond every position. */
ALWAYS_INLINE uint64_t next_gap(GolombRun *run) {
  const GolombCode code = run->code;
  uint64_t quotient = 0;
  uint64_t window = run_window(run);
  while (G_UNLIKELY(leading_ones(window) >= LONG_QUOTIENT)) {
    quotient += LONG_QUOTIENT;
    if (quotient > INT32_MAX) return UINT32_MAX;
    run->bit += LONG_QUOTIENT;
    window = run_window(run);
  }
  const uint32_t ones = leading_ones(window);
  /* The zero after the ones stays on top, where it adds nothing to the remainder. */
  const uint64_t long_remainder = window << ones >> (63 - code.bits);
  /* Short and long remainders are about equally likely, so a branch would often be mispredicted. */
  const uint64_t is_long = long_remainder >= 2 * (uint64_t)code.threshold;
  const uint64_t remainder = (long_remainder >> (1 - is_long)) - (code.threshold & -is_long);
  run->bit += ones + code.bits + is_long;
  return (quotient + ones) * code.divisor + remainder;
}

bool golomb_decode(GolombRun *run, size_t count, uint32_t *positions) {
  GolombRun state = *run; /* in registers, since `positions` cannot overlap a local */
  uint64_t position = state.position;
  uint64_t lowest = state.bit == 0 ? 0 : position + 1;
  for (size_t i = 0; i < count; i++) {
    position += next_gap(&state);
    if (position < lowest || position >= state.tokens) return false;
    positions[i] = (uint32_t)position;
    lowest = position + 1;
  }
  run->bit = state.bit;
  run->position = (uint32_t)position;
  return run->bit <= 8 * (uint64_t)run->size;
}

bool golomb_run_is_used_up(const GolombRun *run) {
  return is_padded_to(run->bytes, run->bit, run->size);
}

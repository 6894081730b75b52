/* Reads and writes bits a machine word at a time, the most significant first. */
#ifndef CWBC_FORMAT_BITS_H
#define CWBC_FORMAT_BITS_H

#include <stdbool.h>

#include "base/bytes.h"
#include "base/cpu.h"

/* ---- Reading ---- */

enum { BIT_WINDOW = 64 - 7 };

/* At least BIT_WINDOW bits from number `bit` on, at the top of a word; zeros follow them. It reads
 * eight bytes. */
ALWAYS_INLINE uint64_t bit_window(const uint8_t *bytes, uint64_t bit) {
  return load_be64(bytes + bit / 8) << bit % 8;
}

/* Whether zeros lead from `bit` to the next whole byte, and that is byte number `end`. */
static inline bool is_padded_to(const uint8_t *bytes, uint64_t bit, size_t end) {
  return (bit + 7) / 8 == end && (bit % 8 == 0 || (uint8_t)(bytes[bit / 8] << bit % 8) == 0);
}

/* ---- Writing ---- */

enum {
  BITS_AT_ONCE = 56,    /* what a word holds beside an open byte */
  BIT_WRITER_SLACK = 8, /* bytes that may be overwritten after the last one */
};

typedef struct {
  uint8_t *at;    /* the open byte: the first that is not yet full */
  uint64_t bits;  /* its bits, at the top of the word; the others are 0 */
  uint64_t count; /* how many those are: below 8 */
} BitWriter;

/* Appends the top `length` bits of `word`, at most BITS_AT_ONCE. The others must be 0. */
ALWAYS_INLINE void bits_put(BitWriter *writer, uint64_t word, uint64_t length) {
  const uint64_t bits = writer->bits | word >> writer->count;
  const uint64_t count = writer->count + length;
  store_be64(writer->at, bits);
  writer->at += count / 8;
  writer->bits = bits << (count & BITS_AT_ONCE);
  writer->count = count % 8;
}

/* Fills up the open byte, if there is one, with zeros. */
ALWAYS_INLINE void bits_pad(BitWriter *writer) { bits_put(writer, 0, -writer->count % 8); }

/* The open byte of a writer, packed so that one can be kept for each type: its bits below a
 * leading 1. So the three bits 010 are 00001010. Both 0 and 1 stand for no bits. */
typedef uint8_t OpenByte;

static inline OpenByte bits_suspend(const BitWriter *writer) {
  return (OpenByte)((0x100 | writer->bits >> 56) >> (8 - writer->count));
}

static inline void bits_resume(BitWriter *writer, OpenByte open) {
  writer->count = (uint64_t)(31 - __builtin_clz(open | 1U));
  writer->bits = (uint64_t)open << 1 << (63 - writer->count);
}

#if defined(__x86_64__)
#include <immintrin.h>

/* Appends eight codes, each at the top of its 32-bit element, as four words. If a code is too
 * long to share a word with its neighbour, it writes nothing and returns false. */
TARGET_AVX2 ALWAYS_INLINE bool bits_put_eight(BitWriter *writer, __m256i codes, __m256i lengths) {
  const __m256i too_long = _mm256_cmpgt_epi32(lengths, _mm256_set1_epi32(BITS_AT_ONCE / 2));
  if (G_UNLIKELY(_mm256_movemask_epi8(too_long))) return false;
  const __m256i low = _mm256_set1_epi64x(UINT32_MAX);
  const __m256i first_lengths = _mm256_and_si256(lengths, low);
  const __m256i seconds = _mm256_srlv_epi64(_mm256_andnot_si256(low, codes), first_lengths);
  const __m256i pairs = _mm256_or_si256(_mm256_slli_epi64(codes, 32), seconds);
  const __m256i sums = _mm256_add_epi64(first_lengths, _mm256_srli_epi64(lengths, 32));
  bits_put(writer, (uint64_t)pairs[0], (uint64_t)sums[0]);
  bits_put(writer, (uint64_t)pairs[1], (uint64_t)sums[1]);
  bits_put(writer, (uint64_t)pairs[2], (uint64_t)sums[2]);
  bits_put(writer, (uint64_t)pairs[3], (uint64_t)sums[3]);
  return true;
}
#endif

#endif

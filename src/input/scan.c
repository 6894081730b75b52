/* Each kernel turns 64 bytes into two bit masks; the rest is common to all. */
#include "input/scan.h"

#include "base/bytes.h"

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

typedef struct {
  uint64_t tabs, line_ends;
} Masks;

/* Writes the offsets of the next `count` bits, and rubbish once the bits run out. */
ALWAYS_INLINE void list_bits(uint64_t *bits, uint32_t base, uint32_t *ends, size_t count) {
#pragma GCC unroll 16
  for (size_t i = 0; i < count; i++) {
    ends[i] = base + (uint32_t)__builtin_ctzll(*bits | UINT64_C(1) << 63);
    *bits &= *bits - 1;
  }
}

/* A loop that ran once a bit would end at a different count each time, and be mispredicted. Fields
 * average six bytes, so sixteen offsets without a branch are nearly always enough. */
ALWAYS_INLINE size_t scan_with(Masks (*find)(const char *), const char *text, size_t size,
                               uint32_t *ends) {
  enum { AT_ONCE = 16 };
  size_t lines = 0;
  for (size_t at = 0; at < size; at += SCAN_STRIDE) {
    const Masks masks = find(text + at);
    const uint64_t within = size - at < SCAN_STRIDE ? (UINT64_C(1) << (size - at)) - 1 : UINT64_MAX;
    uint64_t bits = (masks.tabs | masks.line_ends) & within;
    const size_t count = (size_t)__builtin_popcountll(bits);
    lines += (size_t)__builtin_popcountll(masks.line_ends & within);
    list_bits(&bits, (uint32_t)at, ends, AT_ONCE);
    for (size_t done = AT_ONCE; bits != 0; done += AT_ONCE / 2) {
      list_bits(&bits, (uint32_t)at, ends + done, AT_ONCE / 2);
    }
    ends += count;
  }
  return lines;
}

/* One bit for each of the eight bytes that equals `byte`. */
static inline uint64_t equal_bytes(uint64_t word, uint8_t byte) {
  const uint64_t ones = UINT64_C(0x0101010101010101);
  const uint64_t low7 = ones * 0x7F;
  const uint64_t differing = word ^ ones * byte;
  const uint64_t top_bits = ~(((differing & low7) + low7) | differing | low7);
  /* The product gathers the eight top bits in its highest byte. */
  return top_bits * UINT64_C(0x0002040810204081) >> 56;
}

ALWAYS_INLINE Masks find_portable(const char *text) {
  Masks masks = {0, 0};
  for (size_t at = 0; at < SCAN_STRIDE; at += 8) {
    const uint64_t word = load_le64(text + at);
    masks.tabs |= equal_bytes(word, '\t') << at;
    masks.line_ends |= equal_bytes(word, '\n') << at;
  }
  return masks;
}

#if defined(__x86_64__)

TARGET_AVX2 ALWAYS_INLINE uint64_t equal_avx2(const char *text, char byte) {
  const __m256i wanted = _mm256_set1_epi8(byte);
  const __m256i low = _mm256_cmpeq_epi8(_mm256_loadu_si256((const void *)text), wanted);
  const __m256i high = _mm256_cmpeq_epi8(_mm256_loadu_si256((const void *)(text + 32)), wanted);
  return (uint32_t)_mm256_movemask_epi8(low) | (uint64_t)(uint32_t)_mm256_movemask_epi8(high) << 32;
}

TARGET_AVX2 ALWAYS_INLINE Masks find_avx2(const char *text) {
  return (Masks){equal_avx2(text, '\t'), equal_avx2(text, '\n')};
}

TARGET_AVX2 static size_t scan_avx2(const char *text, size_t size, uint32_t *ends) {
  return scan_with(find_avx2, text, size, ends);
}

#elif defined(__aarch64__)

/* NEON has no mask instruction: give each byte its bit's value, and add neighbours three times. */
ALWAYS_INLINE uint64_t equal_neon(const char *text, uint8_t byte) {
  const uint8x16_t weights = vreinterpretq_u8_u64(vdupq_n_u64(UINT64_C(0x8040201008040201)));
  uint8x16_t parts[4];
  for (size_t i = 0; i < 4; i++) {
    const uint8x16_t bytes = vld1q_u8((const uint8_t *)text + 16 * i);
    parts[i] = vandq_u8(vceqq_u8(bytes, vdupq_n_u8(byte)), weights);
  }
  const uint8x16_t sums = vpaddq_u8(vpaddq_u8(parts[0], parts[1]), vpaddq_u8(parts[2], parts[3]));
  return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)), 0);
}

ALWAYS_INLINE Masks find_neon(const char *text) {
  return (Masks){equal_neon(text, '\t'), equal_neon(text, '\n')};
}

#endif

size_t scan_field_ends(G_GNUC_UNUSED Kernels kernels, const char *text, size_t size,
                       uint32_t *ends) {
#if defined(__x86_64__)
  if (kernels == KERNELS_AVX2) return scan_avx2(text, size, ends);
#elif defined(__aarch64__)
  if (kernels == KERNELS_NEON) return scan_with(find_neon, text, size, ends);
#endif
  return scan_with(find_portable, text, size, ends);
}

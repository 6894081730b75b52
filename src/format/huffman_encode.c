/* Writes the Huffman codes of tokens, with a portable kernel or one for AVX2. */
#include "base/bytes.h"
#include "format/bits.h"
#include "format/huffman.h"

size_t huffman_bound(const HuffmanCode *code, size_t count) {
  return huffman_blocks(count) * HUFFMAN_BLOCK / 8 * code->layout.longest + BIT_WRITER_SLACK;
}

ALWAYS_INLINE uint64_t without_end_bit(uint32_t codeword) { return codeword & (codeword - 1); }

ALWAYS_INLINE void put_one(BitWriter *writer, uint32_t codeword) {
  bits_put(writer, without_end_bit(codeword) << 32, codeword_length(codeword));
}

/* Two codes nearly always fit one word, which halves the stores. */
ALWAYS_INLINE void put_two(BitWriter *writer, uint32_t first, uint32_t second) {
  const uint64_t length = codeword_length(first) + codeword_length(second);
  if (G_UNLIKELY(length > BITS_AT_ONCE)) {
    put_one(writer, first);
    put_one(writer, second);
    return;
  }
  const uint64_t word = without_end_bit(first) << 32 | without_end_bit(second)
                                                           << (32 - codeword_length(first));
  bits_put(writer, word, length);
}

ALWAYS_INLINE void put_codewords(BitWriter *writer, const uint32_t *codewords, size_t i,
                                 size_t size) {
  uint32_t burst[BURST];
  FOR_BURST(k, size) burst[k] = codewords[i + k];
  FOR_BURST(k, size / 2) put_two(writer, burst[2 * k], burst[2 * k + 1]);
  if (size % 2) put_one(writer, burst[size - 1]);
}

/* Each kernel writes one block, and returns its end. */
static uint8_t *write_portable(uint8_t *at, const uint32_t *codewords, size_t count) {
  BitWriter writer = {.at = at};
  IN_BURSTS(count, put_codewords, &writer, codewords);
  bits_pad(&writer);
  return writer.at;
}

#if defined(__x86_64__)
/* The length of each code, from its end bit. Converted to a float, a power of two has the number
 * of its bit in the exponent, plus 127. */
TARGET_AVX2 ALWAYS_INLINE __m256i lengths_before(__m256i end_bits) {
  const __m256i exponents =
      _mm256_srli_epi32(_mm256_castps_si256(_mm256_cvtepi32_ps(end_bits)), 23);
  return _mm256_sub_epi32(_mm256_set1_epi32(127 + 31), exponents);
}

TARGET_AVX2 static uint8_t *write_avx2(uint8_t *at, const uint32_t *codewords, size_t count) {
  if (count < HUFFMAN_BLOCK) return write_portable(at, codewords, count);
  BitWriter writer = {.at = at};
  for (size_t i = 0; i < HUFFMAN_BLOCK; i += 8) {
    const __m256i eight = _mm256_loadu_si256((const void *)(codewords + i));
    const __m256i end_bits =
        _mm256_and_si256(eight, _mm256_sub_epi32(_mm256_setzero_si256(), eight));
    if (bits_put_eight(&writer, _mm256_xor_si256(eight, end_bits), lengths_before(end_bits)))
      continue;
    for (size_t k = 0; k < 8; k++) put_one(&writer, codewords[i + k]);
  }
  bits_pad(&writer);
  return writer.at;
}
#else
#define write_avx2 write_portable
#endif

ALWAYS_INLINE void look_up(uint32_t *ids, const uint32_t *codewords, size_t i, size_t size) {
  uint32_t found[BURST];
  FOR_BURST(k, size) found[k] = codewords[ids[i + k]];
  FOR_BURST(k, size) ids[i + k] = found[k];
}

/* The codewords are looked up in a loop of their own, so that the cache misses overlap. */
size_t huffman_write(Kernels kernels, const HuffmanCode *code, uint32_t *ids, size_t count,
                     uint8_t *bytes, uint32_t *starts) {
  const uint32_t *codewords = code->codewords;
  IN_BURSTS(count, look_up, ids, codewords);
  uint8_t *at = bytes;
  for (size_t done = 0; done < count; done += HUFFMAN_BLOCK) {
    const size_t size = MIN(count - done, HUFFMAN_BLOCK);
    *starts++ = (uint32_t)(at - bytes);
    at = (kernels == KERNELS_AVX2 ? write_avx2 : write_portable)(at, ids + done, size);
  }
  return (size_t)(at - bytes);
}

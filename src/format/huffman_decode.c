/* Reads Huffman-coded tokens, and verifies the code and the blocks as it goes.
 *
 * No tree is needed. In a canonical code the longer codes are the lower numbers. With the codes
 * 1, 01, 000 and 001, bits that are 1000... or more start with a code of length 1, and other
 * bits from 0100... up with one of length 2. A table by the next 12 bits mostly saves even these
 * comparisons. The codes of one length are consecutive, so one addition turns a code into its
 * rank in the list of ids. */
#include "format/bits.h"
#include "format/huffman.h"

enum {
  /* Where a code starts depends on the length of the one before, so one block keeps the CPU waiting
   * for two loads a token. Several blocks, taken in turns, fill that time. */
  INTERLEAVED = 4,
  /* No block, whatever its bits, makes the decoder look further than this from its start. */
  BLOCK_REACH = HUFFMAN_BLOCK * (HUFFMAN_LENGTHS - 1) / 8 + sizeof(uint64_t),
};

/* ---- The code ---- */

/* Derives the code from the number of types of each length. The rest of the table must agree, and
 * every run of bits must start with exactly one code, unless there is only one type. */
static bool derive_code(HuffmanDecoder *decoder, const HuffmanLayout *layout) {
  const uint32_t shortest = layout->shortest;
  const uint32_t longest = layout->longest;
  if (shortest == 0 || shortest > longest || longest >= HUFFMAN_LENGTHS) return false;
  uint64_t first = 0;
  uint32_t shorter = decoder->types;
  for (uint32_t length = longest; length > 0; length--) {
    const uint32_t count = length < shortest ? 0 : layout->count[length];
    const uint64_t end = first + count;
    if (count > shorter || (end % 2 != 0 && (decoder->types > 1 || longest > 1))) return false;
    shorter -= count;
    if (length >= shortest && layout->first[length] != first) return false;
    if (count > 0 && layout->start[length] != shorter) return false;
    decoder->lowest[length] = first >> length ? UINT64_MAX : first << (64 - length);
    decoder->to_rank[length] = shorter - (uint32_t)first;
    first = (end + 1) / 2;
  }
  return shorter == 0 && first == 1;
}

/* The lowest bit is cleared because UINT64_MAX marks the lengths below the shortest. */
static uint32_t search_length(const HuffmanDecoder *decoder, uint64_t window) {
  uint32_t length = 1;
  while ((window & ~UINT64_C(1)) < decoder->lowest[length]) length++;
  return length;
}

/* Only a prefix in which one length gives way to the next needs the search. There are 30 of them at
 * most, and as all prefixes are about equally likely, they start less than 1% of the tokens. */
static void tabulate_lengths(HuffmanDecoder *decoder) {
  for (uint64_t prefix = 0; prefix < sizeof decoder->length_by_prefix; prefix++) {
    const uint64_t low = prefix << (64 - HUFFMAN_PREFIX_BITS);
    const uint32_t length = search_length(decoder, low | UINT64_MAX >> HUFFMAN_PREFIX_BITS);
    decoder->length_by_prefix[prefix] = low >= decoder->lowest[length] ? (uint8_t)length : 0;
  }
}

const char *huffman_decoder_init(HuffmanDecoder *decoder, const MappedFile *table,
                                 const MappedFile *bits, const MappedFile *offsets) {
  HuffmanLayout layout;
  if (table->size < sizeof layout) return "it is too short to hold a code";
  swap_ints(KERNELS_PORTABLE, &layout, table->data, sizeof layout / sizeof(uint32_t));
  *decoder = (HuffmanDecoder){.types = layout.types,
                              .tokens = layout.tokens,
                              .ranked_ids = table->data + sizeof layout,
                              .bits = bits,
                              .offsets = offsets};
  if (table->size != sizeof layout + 4 * (uint64_t)decoder->types) {
    return "its size does not fit its number of types";
  }
  if (decoder->tokens > INT32_MAX) return "its number of tokens is negative";
  if (!derive_code(decoder, &layout)) return "its tables do not make a Huffman code";
  tabulate_lengths(decoder);
  return NULL;
}

/* ---- The blocks ---- */

size_t huffman_block_offset(const HuffmanDecoder *decoder, size_t position) {
  if (position >= decoder->tokens) return decoder->bits->size;
  return load_be32(decoder->offsets->data + 4 * (position / HUFFMAN_BLOCK));
}

ALWAYS_INLINE uint32_t next_rank(const HuffmanDecoder *decoder, const uint8_t *bytes,
                                 uint64_t *bit) {
  const uint64_t window = bit_window(bytes, *bit);
  uint32_t length = decoder->length_by_prefix[window >> (64 - HUFFMAN_PREFIX_BITS)];
  if (G_UNLIKELY(length == 0)) length = search_length(decoder, window);
  *bit += length;
  return (uint32_t)(window >> (64 - length)) + decoder->to_rank[length];
}

/* This is a pass of its own, so that its cache misses overlap. */
static bool ranks_to_ids(const HuffmanDecoder *decoder, uint32_t *items, size_t count) {
  const uint32_t types = decoder->types;
  const uint8_t *ranked_ids = decoder->ranked_ids;
  for (size_t i = 0; i < count; i++) {
    if (items[i] >= types) return false;
    items[i] = load_be32(ranked_ids + 4 * (size_t)items[i]);
    if (items[i] >= types) return false;
  }
  return true;
}

/* It reads a copy, which is safe at the end of the file. */
bool huffman_decode_bytes(const HuffmanDecoder *decoder, const uint8_t *bytes, size_t size,
                          size_t count, uint32_t *ids, uint64_t *bits) {
  uint8_t copy[BLOCK_REACH] = {0};
  memcpy(copy, bytes, MIN(size, sizeof copy));
  uint64_t bit = 0;
  for (size_t i = 0; i < count; i++) ids[i] = next_rank(decoder, copy, &bit);
  *bits = bit;
  return bit <= 8 * (uint64_t)size && ranks_to_ids(decoder, ids, count);
}

static bool decode_block(const HuffmanDecoder *decoder, size_t first, uint32_t *ids) {
  const size_t count = MIN(HUFFMAN_BLOCK, decoder->tokens - first);
  const size_t start = huffman_block_offset(decoder, first);
  const size_t end = huffman_block_offset(decoder, first + count);
  if (start > end || end > decoder->bits->size) return false;
  const uint8_t *bytes = decoder->bits->data + start;
  uint64_t bits;
  return huffman_decode_bytes(decoder, bytes, end - start, count, ids, &bits) &&
         is_padded_to(bytes, bits, end - start);
}

static bool blocks_are_within_file(const HuffmanDecoder *decoder, size_t first) {
  for (size_t block = 0; block < INTERLEAVED; block++) {
    const uint64_t start = huffman_block_offset(decoder, first + block * HUFFMAN_BLOCK);
    if (start + BLOCK_REACH > decoder->bits->size) return false;
  }
  return true;
}

static bool decode_interleaved(const HuffmanDecoder *decoder, size_t first,
                               uint32_t *restrict ids) {
  const uint8_t *bytes = decoder->bits->data;
  uint64_t bits[INTERLEAVED];
  for (size_t block = 0; block < INTERLEAVED; block++) {
    bits[block] = 8 * (uint64_t)huffman_block_offset(decoder, first + block * HUFFMAN_BLOCK);
  }
  for (size_t i = 0; i < HUFFMAN_BLOCK; i++) {
#pragma GCC unroll 4
    for (size_t block = 0; block < INTERLEAVED; block++) {
      ids[block * HUFFMAN_BLOCK + i] = next_rank(decoder, bytes, &bits[block]);
    }
  }
  for (size_t block = 0; block < INTERLEAVED; block++) {
    const size_t end = huffman_block_offset(decoder, first + (block + 1) * HUFFMAN_BLOCK);
    if (!is_padded_to(bytes, bits[block], end)) return false;
  }
  return ranks_to_ids(decoder, ids, INTERLEAVED * HUFFMAN_BLOCK);
}

bool huffman_decode(const HuffmanDecoder *decoder, size_t first, size_t count, uint32_t *ids) {
  while (count > 0) {
    const size_t skipped = first % HUFFMAN_BLOCK;
    size_t taken = INTERLEAVED * HUFFMAN_BLOCK;
    if (skipped == 0 && count >= taken && blocks_are_within_file(decoder, first)) {
      if (!decode_interleaved(decoder, first, ids)) return false;
    } else {
      uint32_t block[HUFFMAN_BLOCK];
      if (!decode_block(decoder, first - skipped, block)) return false;
      taken = MIN(count, HUFFMAN_BLOCK - skipped);
      memcpy(ids, block + skipped, taken * sizeof *ids);
    }
    first += taken;
    ids += taken;
    count -= taken;
  }
  return true;
}

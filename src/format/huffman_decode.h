/* Reads Huffman-coded tokens: .hcd, .huf and .huf.syn. Nothing in them is trusted. */
#ifndef CWBC_FORMAT_HUFFMAN_DECODE_H
#define CWBC_FORMAT_HUFFMAN_DECODE_H

#include "io/file.h"

enum {
  HUFFMAN_BLOCK = 128,  /* tokens between two offsets in .huf.syn */
  HUFFMAN_LENGTHS = 32, /* codes are shorter than this */
  HUFFMAN_PREFIX_BITS = 12,
};

/* A type's rank is its place in the list of .hcd. The files are borrowed. */
typedef struct {
  uint32_t types, tokens;
  const uint8_t *ranked_ids;
  const MappedFile *bits, *offsets;
  /* By code length: the lowest code, moved to the top of a word, and what turns a code into its
   * rank. Longer codes are lower. */
  uint64_t lowest[HUFFMAN_LENGTHS];
  uint32_t to_rank[HUFFMAN_LENGTHS];
  /* The length of the codes that start with these bits, or 0 if they differ in length. */
  uint8_t length_by_prefix[1 << HUFFMAN_PREFIX_BITS];
} HuffmanDecoder;

/* Returns NULL, or what is wrong with `table`, the content of .hcd. */
CHECKED const char *huffman_decoder_init(HuffmanDecoder *decoder, const MappedFile *table,
                                         const MappedFile *bits, const MappedFile *offsets);

/* The ints that .huf.syn must hold before anything is decoded. */
static inline size_t huffman_blocks(size_t tokens) {
  return (tokens + HUFFMAN_BLOCK - 1) / HUFFMAN_BLOCK;
}

/* Where the block with `position` starts in .huf, as stored; after the last block, the size. */
size_t huffman_block_offset(const HuffmanDecoder *decoder, size_t position);

/* Gives the ids of a range within the tokens. Fails unless they are all below `types`, and each
 * block that is touched ends in zero padding just where the next one starts. */
CHECKED bool huffman_decode(const HuffmanDecoder *decoder, size_t first, size_t count,
                            uint32_t *ids);

/* Gives the `count` ids, a block's at most, that `bytes` starts with, and how many bits they take.
 * It needs only the table, and looks neither at offsets nor at padding. */
CHECKED bool huffman_decode_bytes(const HuffmanDecoder *decoder, const uint8_t *bytes, size_t size,
                                  size_t count, uint32_t *ids, uint64_t *bits);

#endif

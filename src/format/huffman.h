/* The Huffman code of a column's tokens, and its three files. .hcd describes the code. .huf has
 * the codes of the tokens, in blocks of 128 that are each padded to a whole byte. .huf.syn has
 * the offset of each block, so that reading can start at any of them. */
#ifndef CWBC_FORMAT_HUFFMAN_H
#define CWBC_FORMAT_HUFFMAN_H

#include "base/context.h"
#include "io/file.h"

enum {
  HUFFMAN_BLOCK = 128,  /* tokens between two offsets in .huf.syn */
  HUFFMAN_LENGTHS = 32, /* codes are shorter than this */
  HUFFMAN_PREFIX_BITS = 12,
};

/* ---- Building the code: huffman_code.c ---- */

/* The head of .hcd. */
typedef struct {
  uint32_t types, tokens, shortest, longest;
  uint32_t count[HUFFMAN_LENGTHS]; /* of the codes of each length */
  uint32_t start[HUFFMAN_LENGTHS]; /* the number of shorter codes */
  uint32_t first[HUFFMAN_LENGTHS]; /* the lowest code */
} HuffmanLayout;

/* Nodes below the number of types are leaves; each later one is the parent of two earlier ones. */
typedef struct {
  uint32_t weight; /* all together are tokens + types, which is below 2^32 */
  uint32_t node;
} HeapItem;

/* Is told how the tree is built, for the listings of cwb-huffcode -v. `items` has one item for
 * each type, from index 1. */
typedef struct {
  void (*filled)(void *data, const HeapItem *items, bool ordered);
  void (*joined)(void *data, HeapItem first, HeapItem second);
  void *data;
} HeapWatcher;

/* Start from {0}, or with a watcher. */
typedef struct {
  const HeapWatcher *watcher;
  HuffmanLayout layout;
  /* By id: the code at the top of the int, then a 1 as its end bit, then zeros. So the code 01
   * is 0x60000000, and no second table is needed for the lengths. */
  uint32_t *codewords;
  uint8_t *description; /* the content of .hcd */
  size_t description_size;
} HuffmanCode;

static inline uint32_t codeword_length(uint32_t codeword) {
  return 31 - (uint32_t)__builtin_ctz(codeword);
}

/* The frequencies add up to `tokens`. */
CHECKED bool huffman_code_build(const CwbcContext *context, const uint32_t *frequencies,
                                uint32_t types, uint32_t tokens, HuffmanCode *code, GError **error);
void huffman_code_clear(HuffmanCode *code);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HuffmanCode, huffman_code_clear)

/* ---- Writing: huffman_encode.c ---- */

/* The most bytes that `count` tokens take, with slack. */
size_t huffman_bound(const HuffmanCode *code, size_t count);

/* Codes `ids`, which it overwrites, into `bytes`, and returns their number. `starts` receives
 * the offset of each block. */
size_t huffman_write(Kernels kernels, const HuffmanCode *code, uint32_t *ids, size_t count,
                     uint8_t *bytes, uint32_t *starts);

/* ---- Reading: huffman_decode.c ---- */

/* A type's rank is its place in the list of ids that ends .hcd. The files are borrowed, and
 * nothing in them is trusted. */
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

/* Huffman-codes tokens. */
#ifndef CWBC_FORMAT_HUFFMAN_ENCODE_H
#define CWBC_FORMAT_HUFFMAN_ENCODE_H

#include "format/bit_writer.h"
#include "format/huffman_code.h"

/* The most bytes that `count` tokens take, with slack. */
static inline size_t huffman_bound(const HuffmanCode *code, size_t count) {
  return huffman_blocks(count) * HUFFMAN_BLOCK / 8 * code->layout.longest + BIT_WRITER_SLACK;
}

/* Writes the blocks for `ids`, which it overwrites, notes where each starts, and returns the size.
 */
size_t huffman_write(Kernels kernels, const HuffmanCode *code, uint32_t *ids, size_t count,
                     uint8_t *bytes, uint32_t *starts);

#endif

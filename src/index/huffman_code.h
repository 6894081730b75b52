/* CWB's Huffman code for the types of a column. */
#ifndef CWBC_INDEX_HUFFMAN_CODE_H
#define CWBC_INDEX_HUFFMAN_CODE_H

#include "base/context.h"

/* Start from {0}. */
typedef struct {
  /* By id: the code at the top of the int, then a 1 that marks its end, then zeros. */
  uint32_t *codewords;
  uint32_t longest;
  uint8_t *description; /* the content of .hcd */
  size_t description_size;
} HuffmanCode;

/* The frequencies add up to `tokens`. */
CHECKED bool huffman_code_build(const CwbcContext *context, const uint32_t *frequencies,
                                uint32_t types, uint32_t tokens, HuffmanCode *code, GError **error);
void huffman_code_clear(HuffmanCode *code);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(HuffmanCode, huffman_code_clear)

#endif

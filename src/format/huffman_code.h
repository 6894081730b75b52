/* CWB's Huffman code for the types of a column. */
#ifndef CWBC_FORMAT_HUFFMAN_CODE_H
#define CWBC_FORMAT_HUFFMAN_CODE_H

#include "base/context.h"
#include "format/huffman_decode.h"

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

/* Follows the building of the tree. `items` has one a type, from index 1. */
typedef struct {
  void (*filled)(void *data, const HeapItem *items, bool ordered);
  void (*joined)(void *data, HeapItem first, HeapItem second);
  void *data;
} HeapWatcher;

/* Start from {0}, or with a watcher. */
typedef struct {
  const HeapWatcher *watcher;
  HuffmanLayout layout;
  /* By id: the code at the top of the int, then a 1 that marks its end, then zeros. */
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

#endif

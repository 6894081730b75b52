/* A 64-bit checksum that runs at the speed of memory, so that a file can be verified whenever it is
 * opened. It is part of our file formats: cwbc-lexicon(5) defines it. */
#ifndef CWBC_TRIE_CHECKSUM_H
#define CWBC_TRIE_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

enum { CHECKSUM_LANES = 4, CHECKSUM_BLOCK = 8 * CHECKSUM_LANES };

/* Start from {0}. */
typedef struct {
  uint64_t lanes[CHECKSUM_LANES];
  uint64_t size;
  uint8_t partial[CHECKSUM_BLOCK];
} Checksum;

void checksum_add(Checksum *checksum, const void *bytes, size_t size);
uint64_t checksum_value(const Checksum *checksum);

/* The same in one step, with every lane starting from `seed`. */
uint64_t checksum_of(const void *bytes, size_t size, uint64_t seed);

#endif

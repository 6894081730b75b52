/* A seeded hash for short strings, with no branch on their length below 32 bytes. */
#ifndef CWBC_BASE_HASH_H
#define CWBC_BASE_HASH_H

#include <stdbool.h>

#include "base/bytes.h"

/* Padded text has this many readable bytes after its end. Their values do not matter. */
enum { TEXT_PADDING = 32 };

/* The compiler maps this to an SSE2 or a NEON register. */
typedef uint64_t Bytes16 __attribute__((vector_size(16)));
typedef struct {
  Bytes16 low, high;
} Bytes32;

static inline Bytes32 load_32(const void *at) {
  Bytes32 bytes;
  memcpy(&bytes.low, at, 16);
  memcpy(&bytes.high, (const char *)at + 16, 16);
  return bytes;
}

/* 32 bytes, of which the first `length` have all bits set and the others none. */
static inline const void *first_bytes_mask(size_t length) {
  _Alignas(64) static const uint64_t WINDOW[8] = {UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};
  return (const char *)WINDOW + 32 - length;
}

/* The first `length` bytes, at most 32, of padded text; the others are zero. */
static inline Bytes32 load_first(const char *text, size_t length) {
  const Bytes32 mask = load_32(first_bytes_mask(length));
  const Bytes32 bytes = load_32(text);
  return (Bytes32){bytes.low & mask.low, bytes.high & mask.high};
}

/* Whether two padded texts agree in their first `length` bytes. */
static inline bool padded_equal(const char *a, const char *b, size_t length) {
  if (G_UNLIKELY(length > 32)) return memcmp(a, b, length) == 0;
  const Bytes32 x = load_first(a, length);
  const Bytes32 y = load_first(b, length);
  const Bytes16 difference = (x.low ^ y.low) | (x.high ^ y.high);
  return (difference[0] | difference[1]) == 0;
}

/* A random seed keeps anyone from writing a text whose strings all collide. */
typedef struct {
  uint64_t words[4];
} HashSeed;

static inline HashSeed hash_seed_new(void) {
  HashSeed seed;
  for (size_t i = 0; i < G_N_ELEMENTS(seed.words); i++) {
    seed.words[i] = (uint64_t)g_random_int() << 32 | g_random_int();
  }
  return seed;
}

static inline uint64_t folded_product(uint64_t a, uint64_t b) {
  __extension__ const unsigned __int128 product = (unsigned __int128)a * b;
  return (uint64_t)product ^ (uint64_t)(product >> 64);
}

static inline uint64_t hash_round(const HashSeed *seed, uint64_t state, Bytes32 bytes) {
  return folded_product(bytes.low[0] ^ seed->words[0], bytes.low[1] ^ seed->words[1] ^ state) ^
         folded_product(bytes.high[0] ^ seed->words[2], bytes.high[1] ^ seed->words[3]);
}

static inline uint32_t hash_padded(const HashSeed *seed, const char *text, size_t length) {
  uint64_t state = length;
  for (; length > 32; text += 32, length -= 32) state = hash_round(seed, state, load_32(text));
  state = hash_round(seed, state, load_first(text, length));
  return (uint32_t)(state * UINT64_C(0x9E3779B97F4A7C15) >> 32);
}

#endif

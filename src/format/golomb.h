/* The Golomb code of a type's positions, as .crc holds it. */
#ifndef CWBC_FORMAT_GOLOMB_H
#define CWBC_FORMAT_GOLOMB_H

#include <stdint.h>

/* A gap g is g / divisor one-bits and a zero-bit; then the remainder r in `bits` - 1 bits if it is
 * below `threshold`, else r + threshold in `bits` bits. */
typedef struct {
  uint32_t divisor;   /* b: from 2 to about 0.7 * 2^31 */
  uint32_t bits;      /* u = ceil(log2 b): from 1 to 31 */
  uint32_t threshold; /* t = 2^u - b */
} GolombCode;

/* The code for a type that has `frequency` of the `tokens` positions. It is not stored, so this is
 * CWB's very calculation. A frequency of 0 or above `tokens` gives some valid code. */
GolombCode golomb_code(uint32_t frequency, uint32_t tokens);

/* Most types share a few low frequencies, so a loop over types remembers their codes and spares two
 * logarithms each. Start from {.tokens = N}; one thread at a time. */
enum { GOLOMB_CACHED = 256 };
typedef struct {
  uint32_t tokens;
  GolombCode known[GOLOMB_CACHED];
} GolombCache;

static inline GolombCode golomb_cached_code(GolombCache *cache, uint32_t frequency) {
  if (frequency >= GOLOMB_CACHED) return golomb_code(frequency, cache->tokens);
  GolombCode *code = &cache->known[frequency];
  if (code->divisor == 0) *code = golomb_code(frequency, cache->tokens);
  return *code;
}

#endif

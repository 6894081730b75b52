/* The Golomb code of a type's positions, as .crc holds it. golomb.c explains it with an example. */
#ifndef CWBC_FORMAT_GOLOMB_H
#define CWBC_FORMAT_GOLOMB_H

#include "base/error.h"
#include "format/bits.h"

/* A gap g is g / divisor one-bits and a zero-bit; then the remainder r in `bits` - 1 bits if it is
 * below `threshold`, else r + threshold in `bits` bits. */
typedef struct {
  uint32_t divisor;   /* b: from 2 to about 0.7 * 2^31 */
  uint32_t bits;      /* u = ceil(log2 b): from 1 to 31 */
  uint32_t threshold; /* t = 2^u - b */
} GolombCode;

/* The code for a type that has `frequency` of the `tokens` positions. A frequency of 0 or above
 * `tokens` gives some valid code. */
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

/* ---- Writing ---- */

/* The most bytes that `count` gaps which add up to `span` take, with padding and slack. */
static inline size_t golomb_bound(GolombCode code, size_t count, uint32_t span) {
  const uint64_t bits = (uint64_t)count * (code.bits + 1) + (span >> (code.bits - 1));
  return (size_t)(bits / 8) + 2 + BIT_WRITER_SLACK;
}

/* Appends the gap from `previous` to the first position, and those between the positions. */
void golomb_write(Kernels kernels, BitWriter *writer, GolombCode code, uint32_t previous,
                  const uint32_t *positions, size_t count);

/* ---- Reading ---- */

/* A place in the run of one type, that is, in its coded positions. Start with the first five
 * members set. Nothing in the bytes is trusted. */
typedef struct {
  GolombCode code;
  uint32_t tokens;
  const uint8_t *bytes; /* the type's run */
  size_t size;
  size_t readable; /* `size` or more: bytes after the run let its end be read by whole words */

  uint64_t bit;
  uint32_t position; /* the last one given */
} GolombRun;

/* Gives the next `count` positions. Fails unless they ascend, are below `tokens`, and come from
 * within the run. */
CHECKED bool golomb_decode(GolombRun *run, size_t count, uint32_t *positions);
/* Whether nothing but zero padding is left. */
bool golomb_run_is_used_up(const GolombRun *run);

#endif

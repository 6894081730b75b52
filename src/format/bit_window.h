/* Reads bits a machine word at a time, the most significant first. */
#ifndef CWBC_FORMAT_BIT_WINDOW_H
#define CWBC_FORMAT_BIT_WINDOW_H

#include <stdbool.h>

#include "base/bytes.h"

enum { BIT_WINDOW = 64 - 7 };

/* At least BIT_WINDOW bits from number `bit` on, at the top of a word; zeros follow them. It reads
 * eight bytes. */
ALWAYS_INLINE uint64_t bit_window(const uint8_t *bytes, uint64_t bit) {
  return load_be64(bytes + bit / 8) << bit % 8;
}

/* Whether zeros lead from `bit` to the next whole byte, and that is byte number `end`. */
static inline bool is_padded_to(const uint8_t *bytes, uint64_t bit, size_t end) {
  return (bit + 7) / 8 == end && (bit % 8 == 0 || (uint8_t)(bytes[bit / 8] << bit % 8) == 0);
}

#endif

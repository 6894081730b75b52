#include "index/golomb_writer.h"

/* A code, with what it takes to divide by multiplying. With b at most 2^u, the reciprocal
 * 2^(31+u) / b, rounded up, is below 2^32, and gives the exact quotient of every gap below 2^31. */
typedef struct {
  GolombCode code;
  uint32_t reciprocal;
  uint32_t shift;
} Divider;

static inline Divider divider_for(GolombCode code) {
  const uint32_t shift = 31 + code.bits;
  return (Divider){code, (uint32_t)(((UINT64_C(1) << shift) - 1) / code.divisor + 1), shift};
}

/* `length` is below 64. */
ALWAYS_INLINE uint64_t leading_ones(uint64_t length) { return ~(UINT64_MAX >> length); }

ALWAYS_INLINE void put_gap(BitWriter *writer, const Divider *divider, uint32_t gap) {
  uint64_t quotient = (uint64_t)gap * divider->reciprocal >> divider->shift;
  const uint64_t remainder = gap - quotient * divider->code.divisor;
  const uint64_t is_long = remainder >= divider->code.threshold;
  const uint64_t tail = remainder + (divider->code.threshold & -is_long);
  const uint64_t tail_length = divider->code.bits + is_long; /* with the zero before it */
  while (G_UNLIKELY(quotient + tail_length > BITS_AT_ONCE)) {
    const uint64_t ones = quotient < BITS_AT_ONCE ? quotient : BITS_AT_ONCE;
    bits_put(writer, leading_ones(ones), ones);
    quotient -= ones;
  }
  const uint64_t length = quotient + tail_length;
  bits_put(writer, leading_ones(quotient) | tail << (-length % 64), length);
}

void golomb_write(Kernels kernels, BitWriter *writer, GolombCode code, uint32_t previous,
                  const uint32_t *positions, size_t count) {
  (void)kernels;
  const Divider divider = divider_for(code);
  BitWriter local = *writer; /* stays in registers */
  for (size_t i = 0; i < count; i++) {
    put_gap(&local, &divider, positions[i] - previous);
    previous = positions[i];
  }
  *writer = local;
}

#include "format/golomb.h"

#include <math.h>

static uint32_t best_divisor(uint32_t frequency, uint32_t tokens) {
  if (frequency == 0 || frequency >= tokens) return 2;
  const double share = (double)frequency / (double)tokens;
  const double divisor = ceil(-log(2.0 - share) / log(1.0 - share));
  return divisor < 2.0 ? 2 : (uint32_t)divisor;
}

GolombCode golomb_code(uint32_t frequency, uint32_t tokens) {
  const uint32_t divisor = best_divisor(frequency, tokens);
  const uint32_t bits = 32 - (uint32_t)__builtin_clz(divisor - 1);
  return (GolombCode){divisor, bits, (uint32_t)((UINT64_C(1) << bits) - divisor)};
}

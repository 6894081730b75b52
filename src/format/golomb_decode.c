#include "format/golomb_decode.h"

#include "format/bit_window.h"

/* Zeros follow the last byte, so that every quotient comes to an end. */
static uint64_t window_at_end(const uint8_t *bytes, size_t readable, uint64_t bit) {
  uint8_t last[sizeof(uint64_t)] = {0};
  if (bit / 8 < readable) memcpy(last, bytes + bit / 8, readable - bit / 8);
  return bit_window(last, bit % 8);
}

ALWAYS_INLINE uint64_t run_window(const GolombRun *run) {
  if (G_LIKELY(run->bit / 8 + sizeof(uint64_t) <= run->readable)) {
    return bit_window(run->bytes, run->bit);
  }
  return window_at_end(run->bytes, run->readable, run->bit);
}

ALWAYS_INLINE uint32_t leading_ones(uint64_t window) {
  return (uint32_t)__builtin_clzll(~window | 1);
}

/* One window holds a whole gap unless its quotient is this long: the remainder has up to 31 bits.
 */
enum { LONG_QUOTIENT = BIT_WINDOW - 31 };

/* Gives more than any position for a quotient that could overflow. */
ALWAYS_INLINE uint64_t next_gap(GolombRun *run) {
  const GolombCode code = run->code;
  uint64_t quotient = 0;
  uint64_t window = run_window(run);
  while (G_UNLIKELY(leading_ones(window) >= LONG_QUOTIENT)) {
    quotient += LONG_QUOTIENT;
    if (quotient > INT32_MAX) return UINT32_MAX;
    run->bit += LONG_QUOTIENT;
    window = run_window(run);
  }
  const uint32_t ones = leading_ones(window);
  /* The zero after the ones stays on top, where it adds nothing to the remainder. */
  const uint64_t long_form = window << ones >> (63 - code.bits);
  /* Either form is about as likely as the other, so arithmetic chooses, and not a branch. */
  const uint64_t is_long = long_form >= 2 * (uint64_t)code.threshold;
  const uint64_t remainder = (long_form >> (1 - is_long)) - (code.threshold & -is_long);
  run->bit += ones + code.bits + is_long;
  return (quotient + ones) * code.divisor + remainder;
}

bool golomb_decode(GolombRun *run, size_t count, uint32_t *positions) {
  GolombRun state = *run; /* in registers, since `positions` cannot overlap a local */
  uint64_t position = state.position;
  uint64_t lowest = state.bit == 0 ? 0 : position + 1;
  for (size_t i = 0; i < count; i++) {
    position += next_gap(&state);
    if (position < lowest || position >= state.tokens) return false;
    positions[i] = (uint32_t)position;
    lowest = position + 1;
  }
  run->bit = state.bit;
  run->position = (uint32_t)position;
  return run->bit <= 8 * (uint64_t)run->size;
}

bool golomb_run_is_used_up(const GolombRun *run) {
  return is_padded_to(run->bytes, run->bit, run->size);
}

/* Computes the checksum in four independent lanes, whose multiplications the CPU can overlap. */
#include "trie/checksum.h"

#include "base/bytes.h"
#include "cwbc.h"

#define MULTIPLIER UINT64_C(0x9E3779B97F4A7C15)

/* One-to-one in either argument, so a change within one word always changes the checksum. */
static inline uint64_t mix(uint64_t state, uint64_t word) {
  state = (state ^ word) * MULTIPLIER;
  return (state ^ state >> 32) * MULTIPLIER + 1;
}

/* Returns the number of bytes used: all but a partial block. */
static size_t add_blocks(uint64_t *restrict lanes, const uint8_t *restrict bytes, size_t size) {
  size_t at = 0;
  for (; size - at >= CHECKSUM_BLOCK; at += CHECKSUM_BLOCK) {
#pragma GCC unroll 4
    for (size_t i = 0; i < CHECKSUM_LANES; i++) {
      lanes[i] = mix(lanes[i], load_le64(bytes + at + 8 * i));
    }
  }
  return at;
}

/* `rest` holds the last size % CHECKSUM_BLOCK bytes. */
static uint64_t conclude(const uint64_t *lanes, uint64_t size, const uint8_t *rest) {
  uint64_t state = size;
  for (size_t i = 0; i < CHECKSUM_LANES; i++) state = mix(state, lanes[i]);
  size_t left = size % CHECKSUM_BLOCK;
  for (; left >= 8; left -= 8, rest += 8) state = mix(state, load_le64(rest));
  uint64_t word = 0;
  for (size_t i = 0; i < left; i++) word |= (uint64_t)rest[i] << 8 * i;
  return mix(state, word);
}

void checksum_add(Checksum *checksum, const void *bytes, size_t size) {
  if (size == 0) return;
  const size_t held = checksum->size % CHECKSUM_BLOCK;
  size_t used = MIN(size, CHECKSUM_BLOCK - held);
  checksum->size += size;
  memcpy(checksum->partial + held, bytes, used);
  if (add_blocks(checksum->lanes, checksum->partial, held + used) == 0) return;
  used += add_blocks(checksum->lanes, (const uint8_t *)bytes + used, size - used);
  memcpy(checksum->partial, (const uint8_t *)bytes + used, size - used);
}

uint64_t checksum_value(const Checksum *checksum) {
  return conclude(checksum->lanes, checksum->size, checksum->partial);
}

uint64_t checksum_of(const void *bytes, size_t size, uint64_t seed) {
  uint64_t lanes[CHECKSUM_LANES] = {seed, seed, seed, seed};
  const size_t used = add_blocks(lanes, bytes, size);
  return conclude(lanes, size, (const uint8_t *)bytes + used);
}

uint64_t cwbc_fingerprint(const void *bytes, size_t size) {
  const uint64_t checksum = checksum_of(size ? bytes : "", size, 0);
  return checksum ? checksum : 1;
}

/* Unaligned loads and stores in a stated byte order, and loops that do them in bursts. */
#ifndef CWBC_BASE_BYTES_H
#define CWBC_BASE_BYTES_H

#include <glib.h>
#include <stdint.h>
#include <string.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))

static inline uint32_t load_be32(const void *at) {
  uint32_t value;
  memcpy(&value, at, sizeof value);
  return GUINT32_FROM_BE(value);
}

static inline uint64_t load_be64(const void *at) {
  uint64_t value;
  memcpy(&value, at, sizeof value);
  return GUINT64_FROM_BE(value);
}

static inline uint32_t load_le32(const void *at) {
  uint32_t value;
  memcpy(&value, at, sizeof value);
  return GUINT32_FROM_LE(value);
}

static inline uint64_t load_le64(const void *at) {
  uint64_t value;
  memcpy(&value, at, sizeof value);
  return GUINT64_FROM_LE(value);
}

static inline void store_be32(void *at, uint32_t value) {
  value = GUINT32_TO_BE(value);
  memcpy(at, &value, sizeof value);
}

static inline void store_be64(void *at, uint64_t value) {
  value = GUINT64_TO_BE(value);
  memcpy(at, &value, sizeof value);
}

static inline void store_le32(void *at, uint32_t value) {
  value = GUINT32_TO_LE(value);
  memcpy(at, &value, sizeof value);
}

static inline void store_le64(void *at, uint64_t value) {
  value = GUINT64_TO_LE(value);
  memcpy(at, &value, sizeof value);
}

/* ---- Bursts ----
 *
 * Loops over tokens work in bursts: first all loads of a few tokens, then all their stores.
 *
 * Where the address of a store depends on a load, later loads wait for it: always under the
 * mitigation for Spectre v4, which is usual on virtual machines, and elsewhere once they have
 * collided. A burst pays for that wait once and not for each token. */

enum { BURST = 8 };

/* A loop over a burst, unrolled so that its arrays stay in registers. `size` is a constant. */
#define FOR_BURST(k, size) _Pragma("GCC unroll 8") for (size_t k = 0; (k) < (size); (k)++)

/* Calls `step(..., i, size)`, an inline function, for all indexes below `count`: in bursts while
 * they last, and then one by one. */
#define IN_BURSTS(count, step, ...)                                         \
  do {                                                                      \
    const size_t count_ = (count);                                          \
    size_t i_ = 0;                                                          \
    for (; i_ + BURST <= count_; i_ += BURST) step(__VA_ARGS__, i_, BURST); \
    for (; i_ < count_; i_++) step(__VA_ARGS__, i_, 1);                     \
  } while (0)

#endif

/* Unaligned loads and stores in a stated byte order. */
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

#endif

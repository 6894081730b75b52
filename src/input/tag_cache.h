/* Short texts that a worker has parsed before, and what they meant. Tags repeat themselves, so one
 * comparison mostly replaces the scanning, checking and looking up of a name. */
#ifndef CWBC_INPUT_TAG_CACHE_H
#define CWBC_INPUT_TAG_CACHE_H

#include "base/hash.h"

/* Start from {0}, which matches nothing. */
typedef struct {
  char text[TEXT_PADDING];
  uint16_t length;
  uint16_t kind;   /* a TagEventKind */
  uint32_t number; /* of a structure or an attribute */
} CachedTag;

static inline void cached_tag_learn(CachedTag *cached, const char *text, size_t length,
                                    uint32_t number, unsigned kind) {
  if (length > sizeof cached->text) return;
  *cached = (CachedTag){.length = (uint16_t)length, .kind = (uint16_t)kind, .number = number};
  memcpy(cached->text, text, length);
}

/* Whether the padded text, of `length` bytes, starts with the cached text. */
static inline bool cached_tag_begins(const CachedTag *cached, const char *text, size_t length) {
  return cached->length > 0 && cached->length <= length &&
         padded_equal(cached->text, text, cached->length);
}

enum { TAG_CACHE_BITS = 8 };

/* Which of the 2^TAG_CACHE_BITS cached tags a whole line would be. */
static inline size_t cached_tag_slot(const char *text, size_t length) {
  const uint64_t start = load_le64(text) & load_le64(first_bytes_mask(MIN(length, 8)));
  return (start + length) * UINT64_C(0x9E3779B97F4A7C15) >> (64 - TAG_CACHE_BITS);
}

#endif

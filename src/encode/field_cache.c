/* The first stop of interning: a table that each worker has for itself, one for each column.
 *
 * Most tokens are of a few thousand types. A slot holds a whole field, filled up with zeros, and
 * its id plus one:
 *
 *   | o w l 0 0 0 ... 0 | id + 1 |
 *     28 bytes            4 bytes
 *
 * To look up "owl", we fill it up in the same way, hash that to one slot, and compare the two as
 * vectors. There is no branch, no pointer to follow and no lock, whatever the field's length. A
 * field of 28 bytes or more is never stored, and so never matches.
 *
 * A new field simply overwrites its slot. The hash needs no seed either, since a collision only
 * sends a field on to the string set. */
#include "encode/field_cache.h"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

enum {
  KEY_BYTES = 28, /* a field fits if it is shorter, so that a zero byte ends it */
  SMALLEST_BITS = 6,
  LARGEST_BITS = 15,
  BYTES_PER_WORKER = 8 << 20,
  GROUP = 128, /* fields whose slots are being fetched at once */
};

typedef struct CachedField {
  _Alignas(32) char key[KEY_BYTES];
  uint32_t id_plus_one; /* so that a free slot gives CWBC_NONE */
} CachedField;

void field_cache_clear(FieldCache *cache) { array_free(cache->slots); }

/* A cache grows while it keeps missing, so that a column of few types takes little room. */
bool field_cache_prepare(FieldCache *cache, size_t *worker_bytes, GError **error) {
  const size_t slots = cache->slots ? (size_t)1 << cache->bits : 0;
  const bool wants_more =
      cache->stored > slots / 4 && cache->bits < LARGEST_BITS && *worker_bytes < BYTES_PER_WORKER;
  if (cache->slots && !wants_more) return true;
  const unsigned bits = cache->slots ? cache->bits + 1 : SMALLEST_BITS;
  field_cache_clear(cache);
  *cache = (FieldCache){array_new((size_t)1 << bits, sizeof(CachedField), error), bits, 0};
  *worker_bytes += (((size_t)1 << bits) - slots) * sizeof(CachedField);
  return cache->slots != NULL;
}

ALWAYS_INLINE CachedField *slot_for(const FieldCache *cache, const CachedField *wanted) {
  const char *key = wanted->key;
  const uint64_t sum = load_le64(key) + 3 * load_le64(key + 8) + load_le64(key + 16);
  return &cache->slots[sum * UINT64_C(0x9E3779B97F4A7C15) >> (64 - cache->bits)];
}

/* ---- Kernels: making a key, and comparing it ---- */

typedef void (*KeyFunc)(const char *text, size_t length, CachedField *wanted);
typedef bool (*MatchFunc)(const CachedField *slot, const CachedField *wanted);

/* These two become SSE2 or NEON. */
ALWAYS_INLINE void key_portable(const char *text, size_t length, CachedField *wanted) {
  const Bytes32 key = load_first(text, length);
  memcpy(wanted, &key.low, sizeof key.low);
  memcpy((char *)wanted + sizeof key.low, &key.high, sizeof key.high);
}

ALWAYS_INLINE bool match_portable(const CachedField *slot, const CachedField *wanted) {
  const Bytes32 stored = load_first(slot->key, KEY_BYTES);
  const Bytes32 key = load_32(wanted);
  const Bytes16 difference = (stored.low ^ key.low) | (stored.high ^ key.high);
  return (difference[0] | difference[1]) == 0;
}

/* Three passes over each group: the second starts the loads that the third needs. In one pass the
 * processor's window holds too few fields to hide a miss in its L2 cache. */
ALWAYS_INLINE size_t look_up_with(KeyFunc make_key, MatchFunc match, FieldCache cache,
                                  const char *text, const Slice *fields, size_t count,
                                  uint32_t *ids, uint32_t *missed) {
  size_t misses = 0;
  for (size_t first = 0; first < count; first += GROUP) {
    const size_t size = MIN(count - first, GROUP);
    CachedField wanted[GROUP];
    const CachedField *slots[GROUP];
    for (size_t i = 0; i < size; i++) {
      const Slice field = fields[first + i];
      make_key(text + field.offset, MIN(field.length, KEY_BYTES), &wanted[i]);
    }
    for (size_t i = 0; i < size; i++) {
      slots[i] = slot_for(&cache, &wanted[i]);
      __builtin_prefetch(slots[i]);
    }
    for (size_t i = 0; i < size; i++) {
      const uint32_t id_plus_one = slots[i]->id_plus_one & -(uint32_t)match(slots[i], &wanted[i]);
      ids[first + i] = id_plus_one - 1;
      missed[misses] = (uint32_t)(first + i);
      misses += id_plus_one == 0;
    }
  }
  return misses;
}

#if defined(__x86_64__)

TARGET_AVX2 ALWAYS_INLINE void key_avx2(const char *text, size_t length, CachedField *wanted) {
  const __m256i mask = _mm256_loadu_si256(first_bytes_mask(length));
  _mm256_store_si256((void *)wanted,
                     _mm256_and_si256(mask, _mm256_loadu_si256((const void *)text)));
}

TARGET_AVX2 ALWAYS_INLINE bool match_avx2(const CachedField *slot, const CachedField *wanted) {
  const __m256i difference = _mm256_xor_si256(_mm256_load_si256((const void *)slot),
                                              _mm256_load_si256((const void *)wanted));
  return _mm256_testz_si256(difference, _mm256_setr_epi32(-1, -1, -1, -1, -1, -1, -1, 0));
}

TARGET_AVX2 static size_t look_up_avx2(FieldCache cache, const char *text, const Slice *fields,
                                       size_t count, uint32_t *ids, uint32_t *missed) {
  return look_up_with(key_avx2, match_avx2, cache, text, fields, count, ids, missed);
}

#endif

size_t field_cache_look_up(G_GNUC_UNUSED Kernels kernels, const FieldCache *cache, const char *text,
                           const Slice *fields, size_t count, uint32_t *ids, uint32_t *missed) {
#if defined(__x86_64__)
  if (kernels == KERNELS_AVX2) return look_up_avx2(*cache, text, fields, count, ids, missed);
#endif
  return look_up_with(key_portable, match_portable, *cache, text, fields, count, ids, missed);
}

void field_cache_store(FieldCache *cache, const char *text, const StringKey *known) {
  if (known->length >= KEY_BYTES) return;
  CachedField wanted;
  key_portable(text + known->offset, known->length, &wanted);
  CachedField *slot = slot_for(cache, &wanted);
  *slot = wanted;
  slot->id_plus_one = known->id + 1;
  cache->stored++;
}

/* One worker's memory of the fields that it has lately met in one column or tag attribute. */
#ifndef CWBC_ENCODE_FIELD_CACHE_H
#define CWBC_ENCODE_FIELD_CACHE_H

#include "encode/string_set.h"
#include "input/parse.h"

/* Start from {0}. */
typedef struct {
  struct CachedField *slots;
  unsigned bits;
  size_t stored; /* since it last grew */
} FieldCache;

void field_cache_clear(FieldCache *cache);

/* Comes before each look-up. `worker_bytes` counts the memory of all the worker's caches. */
CHECKED bool field_cache_prepare(FieldCache *cache, size_t *worker_bytes, GError **error);

/* Sets the id of each field that is cached. Lists the numbers of the others in `missed`, which has
 * room for all, and returns how many they are. */
size_t field_cache_look_up(Kernels kernels, const FieldCache *cache, const char *text,
                           const Slice *fields, size_t count, uint32_t *ids, uint32_t *missed);

void field_cache_store(FieldCache *cache, const char *text, const StringKey *known);

#endif

/* Gives the fields of a block their ids, in three steps: the known ones in parallel, the new ones
 * in order, and their further occurrences in parallel again. */
#ifndef CWBC_ENCODE_INTERNER_H
#define CWBC_ENCODE_INTERNER_H

#include "encode/field_cache.h"
#include "text/value.h"

/* The distinct values of a column or a tag attribute. */
typedef struct {
  StringSet *strings;
  ValueRules rules;
} ValueSet;

/* What a worker needs for any value set. Start with the first two members set. */
typedef struct {
  Kernels kernels;
  NfcCache *nfc;
  size_t cache_bytes; /* of all its field caches */
  Buffer unknown, distinct, value;
} InternWorker;

void intern_worker_clear(InternWorker *worker);

/* The ids of one column's or tag attribute's fields in one block. Start from {0}, and reuse it. */
typedef struct {
  Buffer ids;
  Buffer new_types; /* distinct fields that were not known */
  Buffer pending;   /* the fields whose ids depend on those */
  Pages foreseen;   /* memory that the string set will soon need, for intern_rest() to touch */
} Interned;

void interned_clear(Interned *interned);

static inline uint32_t *interned_ids(const Interned *interned) {
  return BUFFER_ITEMS(&interned->ids, uint32_t);
}

typedef struct {
  Buffer *text; /* gets the values that differ from their fields */
  const Slice *fields;
  size_t count;
  const uint32_t *lines; /* of field i at lines[i * line_stride] */
  size_t line_stride;
  Problems *problems;
} FieldList;

CHECKED bool intern_known(const ValueSet *value_set, InternWorker *worker, FieldCache *cache,
                          const FieldList *list, Interned *interned, GError **error);
CHECKED bool intern_new_types(const ValueSet *value_set, const Buffer *text, Interned *interned,
                              GError **error);
void intern_rest(Interned *interned);

#endif

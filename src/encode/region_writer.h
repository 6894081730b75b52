/* Regions, and the writing of one structural attribute's files. */
#ifndef CWBC_ENCODE_REGION_WRITER_H
#define CWBC_ENCODE_REGION_WRITER_H

#include "commit/transaction.h"
#include "encode/string_set.h"
#include "format/component.h"

/* Positions from `first` up to but without `end`, in a text that may exceed one corpus. */
typedef struct {
  uint64_t first, end;
} Stretch;

static inline uint64_t stretch_size(Stretch stretch) { return stretch.end - stretch.first; }

/* A region of an element. It has at least one token. */
typedef struct {
  uint64_t first, end;
  uint32_t level;
  /* Its value is number `value_id` of `values`; or, if that is NULL, the text `value`. */
  uint32_t value_id;
  const StringSet *values;
  const char *value;
} Region;

static inline const char *region_value(const Region *region) {
  size_t length = 0;
  return region->values ? string_set_string(region->values, region->value_id, &length)
                        : region->value;
}

typedef bool (*RegionFunc)(void *data, const Region *region, GError **error);

typedef struct RegionWriter RegionWriter;

/* Stages .rng and, if `valued`, .avs and .avx; otherwise the commit removes those two. `name` is
 * for messages. */
CHECKED RegionWriter *region_writer_new(const CwbcContext *context, Transaction *transaction,
                                        const char *name, const ComponentPaths *paths, bool valued,
                                        GError **error);
void region_writer_free(RegionWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RegionWriter, region_writer_free)

/* Regions come in corpus order. The value is ignored unless the attribute is valued. */
CHECKED bool region_writer_add(RegionWriter *writer, CwbcRange range, const char *value,
                               size_t length, GError **error);
/* The same. Either all the regions of one writer have the same `values`, or none has any. */
CHECKED bool region_writer_add_region(RegionWriter *writer, const Region *region, GError **error);

CHECKED bool region_writer_finish(RegionWriter *writer, GError **error);

#endif

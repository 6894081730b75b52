/* Writes the files of one structural attribute. */
#ifndef CWBC_ENCODE_REGION_WRITER_H
#define CWBC_ENCODE_REGION_WRITER_H

#include "commit/transaction.h"
#include "format/component.h"

typedef struct RegionWriter RegionWriter;

/* Stages .rng and, if `valued`, .avs and .avx; otherwise the commit removes those two. If `paths`
 * is NULL the files are scratch files. `name` is for messages. */
CHECKED RegionWriter *region_writer_new(const CwbcContext *context, Transaction *transaction,
                                        const char *name, const ComponentPaths *paths, bool valued,
                                        GError **error);
void region_writer_free(RegionWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RegionWriter, region_writer_free)

/* Regions come in corpus order. The value is ignored unless the attribute is valued. */
CHECKED bool region_writer_add(RegionWriter *writer, CwbcRange range, const char *value,
                               size_t length, GError **error);

/* The same in two steps, for a caller that knows which values are equal. It stores each value just
 * before its first region, and does not use region_writer_add(). */
CHECKED bool region_writer_store(RegionWriter *writer, const char *value, size_t length,
                                 uint32_t *offset, GError **error);
CHECKED bool region_writer_put(RegionWriter *writer, CwbcRange range, uint32_t offset,
                               GError **error);

CHECKED bool region_writer_finish(RegionWriter *writer, GError **error);

/* Where the finished files can be read until the commit; the caller clears the result. */
ComponentPaths region_writer_staged_paths(const RegionWriter *writer);

#endif

/* Writes a structure's files. .rng has the first and the last position of each region, .avs each
 * distinct value once, and .avx each region's number and the offset of its value in .avs. */
#include "encode/region_writer.h"

enum { BATCH = 512 }; /* regions that are gathered for one call to the output */

struct RegionWriter {
  char *name;
  const CwbcContext *context;
  Output *ranges, *values, *index;
  uint32_t count;
  uint64_t value_bytes;
  StringSet *known; /* for region_writer_add() */
  Buffer offsets;   /* of each known value */
  /* For values with numbers: each one's offset plus 1, once it is stored. */
  uint32_t *offsets_by_id;
  size_t waiting;
  uint32_t waiting_ranges[2 * BATCH], waiting_index[2 * BATCH];
};

static bool stage(Transaction *transaction, const char *path, Output **output, GError **error) {
  *output = transaction_create(transaction, path, error);
  return *output != NULL;
}

RegionWriter *region_writer_new(const CwbcContext *context, Transaction *transaction,
                                const char *name, const ComponentPaths *paths, bool valued,
                                GError **error) {
  g_autoptr(RegionWriter) writer = g_new0(RegionWriter, 1);
  writer->name = g_strdup(name);
  writer->context = context;
  if (!stage(transaction, paths->of[COMPONENT_STRUC], &writer->ranges, error)) return NULL;
  if (valued) {
    if (!stage(transaction, paths->of[COMPONENT_STRAVS], &writer->values, error)) return NULL;
    if (!stage(transaction, paths->of[COMPONENT_STRAVX], &writer->index, error)) return NULL;
  } else {
    transaction_remove(transaction, paths->of[COMPONENT_STRAVS]);
    transaction_remove(transaction, paths->of[COMPONENT_STRAVX]);
  }
  return g_steal_pointer(&writer);
}

void region_writer_free(RegionWriter *writer) {
  if (!writer) return;
  string_set_free(writer->known);
  buffer_clear(&writer->offsets);
  array_free(writer->offsets_by_id);
  g_free(writer->name);
  g_free(writer);
}

static bool flush(RegionWriter *writer, GError **error) {
  const size_t ints = 2 * writer->waiting;
  writer->waiting = 0;
  return output_append_ints(writer->ranges, writer->waiting_ranges, ints, error) &&
         (!writer->index || output_append_ints(writer->index, writer->waiting_index, ints, error));
}

static inline bool put_region(RegionWriter *writer, CwbcRange range, uint32_t offset,
                              GError **error) {
  const size_t at = 2 * writer->waiting++;
  writer->waiting_ranges[at] = range.first;
  writer->waiting_ranges[at + 1] = range.last;
  writer->waiting_index[at] = writer->count++;
  writer->waiting_index[at + 1] = offset;
  return writer->waiting < BATCH || flush(writer, error);
}

static bool store_value(RegionWriter *writer, const char *value, size_t length, uint32_t *offset,
                        GError **error) {
  *offset = (uint32_t)writer->value_bytes;
  writer->value_bytes += length + 1;
  return check_lexicon_size(writer->context, writer->name, writer->value_bytes, error) &&
         output_append(writer->values, value, length, error) &&
         output_append(writer->values, "", 1, error);
}

bool region_writer_add(RegionWriter *writer, CwbcRange range, const char *value, size_t length,
                       GError **error) {
  if (!writer->values) return put_region(writer, range, 0, error);
  if (!writer->known) writer->known = string_set_new();
  uint32_t id = 0;
  if (!string_set_add(writer->known, value, length, &id, error)) return false;
  if (id == BUFFER_COUNT(&writer->offsets, uint32_t)) {
    uint32_t offset = 0;
    if (!store_value(writer, value, length, &offset, error)) return false;
    BUFFER_PUSH(&writer->offsets, offset);
    if (!buffer_check(&writer->offsets, error)) return false;
  }
  return put_region(writer, range, BUFFER_ITEMS(&writer->offsets, uint32_t)[id], error);
}

/* A value's number tells whether it is stored already, which spares hashing it. */
static bool add_numbered(RegionWriter *writer, CwbcRange range, const Region *region,
                         GError **error) {
  if (!writer->offsets_by_id) {
    writer->offsets_by_id = array_new(string_set_count(region->values), sizeof(uint32_t), error);
    if (!writer->offsets_by_id) return false;
  }
  uint32_t *known = &writer->offsets_by_id[region->value_id];
  if (*known == 0) {
    size_t length = 0;
    const char *value = string_set_string(region->values, region->value_id, &length);
    if (!store_value(writer, value, length, known, error)) return false;
    ++*known;
  }
  return put_region(writer, range, *known - 1, error);
}

bool region_writer_add_region(RegionWriter *writer, const Region *region, GError **error) {
  const CwbcRange range = {(uint32_t)region->first, (uint32_t)(region->end - 1)};
  if (!writer->values) return put_region(writer, range, 0, error);
  /* Deeper levels use few of the values, and a table of all for each would waste memory. */
  if (region->values && region->level == 0) return add_numbered(writer, range, region, error);
  const char *value = region_value(region);
  return region_writer_add(writer, range, value, strlen(value), error);
}

bool region_writer_finish(RegionWriter *writer, GError **error) {
  return flush(writer, error) && output_finish(writer->ranges, error) &&
         (!writer->values ||
          (output_finish(writer->values, error) && output_finish(writer->index, error)));
}

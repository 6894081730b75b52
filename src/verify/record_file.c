/* Verifies the sizes and the ranges in a file of regions or beads. */
#include "verify/record_file.h"

RecordFile records_of(const CwbcContext *context, const ExaminedAttribute *examined,
                      Component component) {
  const MappedFile *file = &examined->stored.files[component];
  const size_t width = component == COMPONENT_XALIGN ? 16 : 8;
  const char *thing = examined->attribute->kind == CWBC_ALIGNMENT ? "bead" : "region";
  return (RecordFile){context, file, width, file->size / width, thing};
}

bool records_verify_size(const RecordFile *records, GError **error) {
  return records->file->size % records->width == 0 ||
         file_fault(error, "is cut short or too long: it has %zu bytes, and a %s takes %zu",
                    records->file->size, records->thing, records->width);
}

bool records_verify_range(const RecordFile *records, size_t number, CwbcRange range,
                          uint32_t tokens, const char *corpus, GError **error) {
  if (range.first > range.last || range.last >= INT32_MAX) {
    return file_fault(error, "has %s %zu run from position %d to %d of %s", records->thing, number,
                      (int32_t)range.first, (int32_t)range.last, corpus);
  }
  return range.last < tokens ||
         file_fault(error, "is damaged or stale: %s %zu ends at position %u, but %s has %u tokens",
                    records->thing, number, range.last, corpus, tokens);
}

bool records_verify_sequence(const RecordFile *records, uint32_t tokens, GError **error) {
  uint32_t next = 0;
  if (!records_verify_size(records, error)) return false;
  for (size_t number = 0; number < records->count; number++) {
    const CwbcRange range = range_at(records, number, 0);
    if (!records_verify_range(records, number, range, tokens, "the corpus", error)) return false;
    if (range.first < next) {
      return file_fault(error, "has %s %zu start at position %u, but the one before ends at %u",
                        records->thing, number, range.first, next - 1);
    }
    next = range.last + 1;
    if (!records_release_read(records, number, error)) return false;
  }
  return true;
}

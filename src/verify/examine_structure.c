/* Examines one structure by itself: its regions, and its values. */
#include "verify/examine.h"
#include "verify/record_file.h"

/* Sets a bit in `used` for the offset of each value that a region has. */
static bool verify_pointers(const RecordFile *pointers, const MappedFile *values, uint8_t *used,
                            GError **error) {
  if (!records_verify_size(pointers, error)) return false;
  for (size_t number = 0; number < pointers->count; number++) {
    const CwbcRange entry = range_at(pointers, number, 0);
    const size_t offset = entry.last;
    if (entry.first != number) {
      return file_fault(error, "gives region %zu the number %u", number, entry.first);
    }
    if (offset >= values->size || (offset > 0 && values->data[offset - 1] != 0)) {
      return file_fault(error,
                        "gives region %zu the value at byte %zu of the .avs, where none starts",
                        number, offset);
    }
    used[offset / 8] |= (uint8_t)(1U << offset % 8);
    if (!records_release_read(pointers, number, error)) return false;
  }
  return true;
}

/* Whether .avs has lost its end. Values are stored in the order of their first use, so the first
 * offset beyond a file that was cut between two values is exactly its size. */
static bool values_are_cut(const ExaminedAttribute *examined) {
  const size_t size = examined->stored.files[COMPONENT_STRAVS].size;
  for (size_t number = 0; number < examined->stored.files[COMPONENT_STRAVX].size / 8; number++) {
    const size_t offset = stored_int(&examined->stored, COMPONENT_STRAVX, 2 * number + 1);
    if (offset >= size) return offset == size;
  }
  return false;
}

static void examine_use(ExaminedAttribute *examined, const Lexicon *values, const uint8_t *used) {
  const size_t regions = examined->stored.files[COMPONENT_STRUC].size / 8;
  const size_t entries = examined->stored.files[COMPONENT_STRAVX].size / 8;
  const char *unused = NULL;
  for (uint32_t number = 0; !unused && number < values->types; number++) {
    const size_t offset = lexicon_offset(values, number);
    if (!(used[offset / 8] >> offset % 8 & 1)) unused = lexicon_string(values, number);
  }
  if (entries != regions && !examined->faults.of[COMPONENT_STRUC]) {
    const Component shorter = entries < regions ? COMPONENT_STRAVX : COMPONENT_STRUC;
    examined_blame(examined, shorter,
                   "is cut short, or the values are stale: %s has %zu regions, but %s has %zu",
                   stored_file_name(&examined->stored, COMPONENT_STRUC), regions,
                   stored_file_name(&examined->stored, COMPONENT_STRAVX), entries);
  } else if (unused) {
    g_autofree char *shown = backquoted(unused);
    examined_blame(examined, COMPONENT_STRAVX, "gives no region the value %s, which %s holds",
                   shown, stored_file_name(&examined->stored, COMPONENT_STRAVS));
  }
}

static bool examine_values(const Examination *examination, ExaminedAttribute *examined,
                           GError **error) {
  const MappedFile *file = &examined->stored.files[COMPONENT_STRAVS];
  const RecordFile pointers = records_of(examination->context, examined, COMPONENT_STRAVX);
  g_auto(Buffer) offsets = {0};
  Lexicon values;
  GError *outcome = NULL;
  if (!locate_strings(file, &offsets, &values, &outcome)) {
    return catch_file_fault(outcome, &examined->faults.of[COMPONENT_STRAVS], error);
  }
  examine_encoding(examination, examined, COMPONENT_STRAVS, &values, "values");
  auto_array uint8_t *used = array_new(file->size / 8 + 1, 1, error);
  if (!used) return false;
  if (verify_pointers(&pointers, file, used, &outcome)) {
    examine_use(examined, &values, used);
  } else if (is_file_fault(outcome) && values_are_cut(examined)) {
    examined_blame(examined, COMPONENT_STRAVS, "is cut short: %s points past its end",
                   stored_file_name(&examined->stored, COMPONENT_STRAVX));
    g_clear_error(&outcome);
  }
  return catch_file_fault(outcome, &examined->faults.of[COMPONENT_STRAVX], error);
}

bool examine_structure(const Examination *examination, ExaminedAttribute *examined,
                       GError **error) {
  const RecordFile regions = records_of(examination->context, examined, COMPONENT_STRUC);
  GError *outcome = NULL;
  if (examined_require(examined, COMPONENT_BIT(COMPONENT_STRUC)) &&
      !records_verify_sequence(&regions, examination->tokens, &outcome) &&
      !catch_file_fault(outcome, &examined->faults.of[COMPONENT_STRUC], error)) {
    return false;
  }
  if (!examined->attribute->annotated && !(examined->stored.present & COMPONENTS_VALUES))
    return true;
  return !examined_require(examined, COMPONENTS_VALUES) ||
         examine_values(examination, examined, error);
}

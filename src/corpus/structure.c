/* Regions and their values. Each is checked when it is read, so opening costs nothing. */
#include "corpus/attributes.h"

CwbcStructure *structure_open(const char *name, const ComponentPaths *paths, ComponentSet usable,
                              GError **error) {
  g_autoptr(CwbcStructure) structure = g_new0(CwbcStructure, 1);
  const bool opened =
      stored_open(&structure->stored, name, paths, usable, error) &&
      stored_count(&structure->stored, COMPONENT_STRUC, 2, &structure->regions, error);
  return opened ? g_steal_pointer(&structure) : NULL;
}

uint32_t cwbc_structure_regions(const CwbcStructure *structure) { return structure->regions; }

/* One of the two files is enough here, so that reading a value reports the loss of the other. */
bool cwbc_structure_has_values(const CwbcStructure *structure) {
  return (structure->stored.present & COMPONENTS_VALUES) != 0;
}

static CwbcRange region_as_stored(const CwbcStructure *structure, size_t number) {
  return (CwbcRange){stored_int(&structure->stored, COMPONENT_STRUC, 2 * number),
                     stored_int(&structure->stored, COMPONENT_STRUC, 2 * number + 1)};
}

bool cwbc_structure_region(const CwbcStructure *structure, uint32_t number, CwbcRange *range,
                           GError **error) {
  const Stored *stored = &structure->stored;
  if (number >= structure->regions) {
    return stored_check_number(stored, "region", number, structure->regions, error);
  }
  *range = region_as_stored(structure, number);
  if (range->first > range->last || range->last >= INT32_MAX) {
    return fail_stored(stored, COMPONENT_STRUC, error, "region %u runs from %d to %d", number,
                       (int32_t)range->first, (int32_t)range->last);
  }
  return number == 0 || region_as_stored(structure, number - 1).last < range->first ||
         fail_stored(stored, COMPONENT_STRUC, error, "region %u starts before region %u has ended",
                     number, number - 1);
}

bool structure_require_values(const CwbcStructure *structure, GError **error) {
  const Stored *stored = &structure->stored;
  if (!cwbc_structure_has_values(structure)) {
    return fail(
        error, CWBC_ERROR_USAGE,
        "%s: the regions have no values\nTo keep the text of their tags, encode it with -V.",
        stored->name);
  }
  const MappedFile *values = &stored->files[COMPONENT_STRAVS];
  return stored_require(stored, COMPONENTS_VALUES, error) &&
         stored_expect(stored, COMPONENT_STRAVX, 2 * (size_t)structure->regions, error) &&
         (values->size == 0 || values->data[values->size - 1] == 0 ||
          fail_stored(stored, COMPONENT_STRAVS, error, "its last value is cut off"));
}

const char *cwbc_structure_value(const CwbcStructure *structure, uint32_t number, GError **error) {
  const Stored *stored = &structure->stored;
  if (!structure_require_values(structure, error) ||
      !stored_check_number(stored, "region", number, structure->regions, error)) {
    return NULL;
  }
  const MappedFile *values = &stored->files[COMPONENT_STRAVS];
  const size_t offset = stored_int(stored, COMPONENT_STRAVX, 2 * (size_t)number + 1);
  if (stored_int(stored, COMPONENT_STRAVX, 2 * (size_t)number) != number) {
    stored_set_damaged(stored, COMPONENT_STRAVX, error, "entry %u has another number", number);
  } else if (offset >= values->size || (offset > 0 && values->data[offset - 1] != 0)) {
    stored_set_damaged(stored, COMPONENT_STRAVX, error,
                       "no value starts at offset %zu, where that of region %u should", offset,
                       number);
  } else {
    return (const char *)values->data + offset;
  }
  return NULL;
}

uint32_t structure_seek(const CwbcStructure *structure, uint32_t position) {
  return stored_search(&structure->stored, COMPONENT_STRUC, structure->regions, 2, 1, position);
}

uint32_t cwbc_structure_at(const CwbcStructure *structure, uint32_t position) {
  const uint32_t number = structure_seek(structure, position);
  const bool found =
      number < structure->regions && region_as_stored(structure, number).first <= position;
  return found ? number : CWBC_NONE;
}

bool structure_lies_within(const CwbcStructure *inner, const CwbcStructure *outer) {
  for (uint32_t i = 0; i < inner->regions; i++) {
    CwbcRange region = {0};
    CwbcRange around = {0};
    if (!cwbc_structure_region(inner, i, &region, NULL)) return false;
    const uint32_t number = cwbc_structure_at(outer, region.first);
    if (number == CWBC_NONE || !cwbc_structure_region(outer, number, &around, NULL)) return false;
    if (around.last < region.last) return false;
  }
  return true;
}

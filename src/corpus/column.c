/* A column and its types. */
#include "base/memory.h"
#include "corpus/attributes.h"

/* Takes eight bytes at a time. `nuls` has 0x80 in each byte that was zero, and the multiplication
 * adds those flags up in the top byte. */
static size_t count_nuls(const uint8_t *bytes, size_t size) {
  const uint64_t ones = UINT64_MAX / 0xFF;
  const uint64_t low_bits = 0x7F * ones;
  size_t count = 0;
  size_t at = 0;
  for (; at + 8 <= size; at += 8) {
    const uint64_t word = load_le64(bytes + at);
    const uint64_t nuls = ~(((word & low_bits) + low_bits) | word | low_bits);
    count += (nuls >> 7) * ones >> 56;
  }
  for (; at < size; at++) count += bytes[at] == 0;
  return count;
}

/* Verifies that the offsets ascend, that each follows a NUL, and that there are as many NULs as
 * types. Then every type is a C string that ends just before the next one. */
static bool open_lexicon(CwbcColumn *column, GError **error) {
  const Stored *stored = &column->stored;
  const MappedFile *strings = &stored->files[COMPONENT_LEXICON];
  uint32_t types;
  if (!stored_require(stored, COMPONENTS_LEXICON, error) ||
      !stored_count(stored, COMPONENT_LEXIDX, 1, &types, error)) {
    return false;
  }
  if (strings->size > 0 && strings->data[strings->size - 1] != 0) {
    return fail_stored(stored, COMPONENT_LEXICON, error, "its last type is cut off");
  }
  const size_t found = count_nuls(strings->data, strings->size);
  if (found != types) {
    return fail_stored(stored, COMPONENT_LEXICON, error, "it holds %zu types, but %s lists %u",
                       found, stored->paths.of[COMPONENT_LEXIDX], types);
  }
  size_t previous = 0;
  for (uint32_t id = 0; id < types; id++) {
    const size_t offset = stored_int(stored, COMPONENT_LEXIDX, id);
    const bool follows = offset > previous && offset < strings->size && !strings->data[offset - 1];
    if (id == 0 ? offset != 0 : !follows) {
      return fail_stored(stored, COMPONENT_LEXIDX, error, "type %u does not start at offset %zu",
                         id, offset);
    }
    previous = offset;
  }
  column->lexicon = (Lexicon){(const char *)strings->data, strings->size,
                              stored->files[COMPONENT_LEXIDX].data, types};
  return true;
}

CwbcColumn *column_open(const char *name, const ComponentPaths *paths, ComponentSet usable,
                        GError **error) {
  g_autoptr(CwbcColumn) column = g_new0(CwbcColumn, 1);
  const bool opened = stored_open(&column->stored, name, paths, usable, error) &&
                      open_lexicon(column, error) && column_open_tokens(column, error);
  return opened ? g_steal_pointer(&column) : NULL;
}

void column_close(CwbcColumn *column) {
  if (!column) return;
  stored_clear(&column->stored);
  g_free(column->huffman);
  g_free(column);
}

const MappedFile *column_file(const CwbcColumn *column, Component component) {
  const Stored *stored = &column->stored;
  return stored_has(stored, COMPONENT_BIT(component)) ? &stored->files[component] : NULL;
}

const Lexicon *column_lexicon(const CwbcColumn *column) { return &column->lexicon; }

uint32_t cwbc_column_types(const CwbcColumn *column) { return column->lexicon.types; }

const char *cwbc_column_string(const CwbcColumn *column, uint32_t id, GError **error) {
  if (!stored_check_number(&column->stored, "type", id, column->lexicon.types, error)) return NULL;
  return lexicon_string(&column->lexicon, id);
}

static bool read_sorted_id(const CwbcColumn *column, uint32_t rank, uint32_t *id, GError **error) {
  *id = stored_int(&column->stored, COMPONENT_LEXSRT, rank);
  return *id < column->lexicon.types || fail_stored(&column->stored, COMPONENT_LEXSRT, error,
                                                    "entry %u is not the id of a type", rank);
}

const void *column_table(const CwbcColumn *column, Component component, GError **error) {
  const uint32_t types = column->lexicon.types;
  if (!stored_expect(&column->stored, component, types, error)) return NULL;
  for (uint32_t rank = 0, id; component == COMPONENT_LEXSRT && rank < types; rank++) {
    if (!read_sorted_id(column, rank, &id, error)) return NULL;
  }
  return column->stored.files[component].data;
}

uint32_t *column_copy_table(const CwbcColumn *column, Component component, GError **error) {
  const void *stored = column_table(column, component, error);
  uint32_t *ints = stored ? array_new(column->lexicon.types, sizeof *ints, error) : NULL;
  if (ints) swap_ints(column->kernels, ints, stored, column->lexicon.types);
  return ints;
}

bool cwbc_column_id(const CwbcColumn *column, const char *string, uint32_t *id, GError **error) {
  uint32_t low = 0;
  uint32_t high = column->lexicon.types;
  if (!stored_expect(&column->stored, COMPONENT_LEXSRT, high, error)) return false;
  while (low < high) {
    const uint32_t middle = low + (high - low) / 2;
    if (!read_sorted_id(column, middle, id, error)) return false;
    const int order = signed_compare(lexicon_string(&column->lexicon, *id), string);
    if (order == 0) return true;
    if (order < 0) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  *id = CWBC_NONE;
  return true;
}

/* The frequency and the positions of each type. These files are checked when they are used, so
 * that the text can still be read from a corpus whose index is damaged. */
#include "corpus/attributes.h"
#include "format/golomb.h"

bool cwbc_column_frequency(const CwbcColumn *column, uint32_t id, uint32_t *frequency,
                           GError **error) {
  const Stored *stored = &column->stored;
  if (!stored_check_number(stored, "type", id, column->lexicon.types, error) ||
      !stored_expect(stored, COMPONENT_FREQS, column->lexicon.types, error)) {
    return false;
  }
  *frequency = stored_int(stored, COMPONENT_FREQS, id);
  return *frequency <= column->tokens ||
         fail_stored(stored, COMPONENT_FREQS, error, "type %u has %u of only %u tokens", id,
                     *frequency, column->tokens);
}

/* Finds where the positions of a type lie in an index of `size` ints or bytes. `table` is the file
 * that holds each type's start. */
static bool find_run(const CwbcColumn *column, Component table, uint32_t id, size_t size,
                     size_t *start, size_t *length, GError **error) {
  const Stored *stored = &column->stored;
  if (!stored_expect(stored, table, column->lexicon.types, error)) return false;
  const size_t end = id + 1 < column->lexicon.types ? stored_int(stored, table, id + 1) : size;
  *start = stored_int(stored, table, id);
  *length = end - *start;
  return (*start <= end && end <= size) ||
         fail_stored(stored, table, error, "the positions of type %u lie outside the index", id);
}

static bool read_plain(const CwbcColumn *column, uint32_t id, uint32_t frequency,
                       uint32_t *positions, GError **error) {
  const Stored *stored = &column->stored;
  size_t start;
  size_t length;
  if (!stored_expect(stored, COMPONENT_REVCORP, column->tokens, error) ||
      !find_run(column, COMPONENT_REVCIDX, id, column->tokens, &start, &length, error)) {
    return false;
  }
  if (length != frequency) {
    return fail_stored(stored, COMPONENT_REVCIDX, error,
                       "type %u has %zu positions, but a frequency of %u", id, length, frequency);
  }
  uint32_t lowest = 0;
  for (size_t i = 0; i < length; i++) {
    const uint32_t position = stored_int(stored, COMPONENT_REVCORP, start + i);
    if (position < lowest || position >= column->tokens) {
      return fail_stored(stored, COMPONENT_REVCORP, error,
                         "the positions of type %u do not ascend within the corpus", id);
    }
    positions[i] = position;
    lowest = position + 1;
  }
  return true;
}

static bool read_compressed(const CwbcColumn *column, uint32_t id, uint32_t frequency,
                            uint32_t *positions, GError **error) {
  const MappedFile *file = &column->stored.files[COMPONENT_CRC];
  size_t start;
  size_t length;
  if (!find_run(column, COMPONENT_CRCIDX, id, file->size, &start, &length, error)) return false;
  GolombRun run = {.code = golomb_code(frequency, column->tokens),
                   .tokens = column->tokens,
                   .bytes = file->data + start,
                   .size = length,
                   .readable = file->size - start};
  return (golomb_decode(&run, frequency, positions) && golomb_run_is_used_up(&run)) ||
         fail_stored(&column->stored, COMPONENT_CRC, error,
                     "the code of type %u does not give %u positions within the corpus", id,
                     frequency);
}

bool cwbc_column_positions(const CwbcColumn *column, uint32_t id, uint32_t *positions,
                           GError **error) {
  const bool compressed = stored_has(&column->stored, COMPONENTS_GOLOMB);
  uint32_t frequency;
  return cwbc_column_frequency(column, id, &frequency, error) &&
         (compressed ? read_compressed : read_plain)(column, id, frequency, positions, error);
}

/* Reads a column: its types, the id at each position, and the positions of each type. The last two
 * come from the plain or the compressed files. */
#include "base/memory.h"
#include "corpus/attributes.h"
#include "format/golomb.h"

/* ---- Opening ---- */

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

static bool open_huffman(CwbcColumn *column, GError **error) {
  const Stored *stored = &column->stored;
  const MappedFile *files = stored->files;
  HuffmanDecoder *decoder = &column->huffman;
  const char *fault = huffman_decoder_init(decoder, &files[COMPONENT_CISCODE],
                                           &files[COMPONENT_CIS], &files[COMPONENT_CISSYNC]);
  if (fault) return fail_stored(stored, COMPONENT_CISCODE, error, "%s", fault);
  if (decoder->types != column->lexicon.types) {
    return fail_stored(stored, COMPONENT_CISCODE, error,
                       "it codes %u types, but the lexicon has %u", decoder->types,
                       column->lexicon.types);
  }
  column->tokens = decoder->tokens;
  if (!stored_expect(stored, COMPONENT_CISSYNC, huffman_blocks(column->tokens), error)) {
    return false;
  }
  const size_t plain = files[COMPONENT_CORPUS].size / 4;
  return !stored_has(stored, COMPONENT_BIT(COMPONENT_CORPUS)) || plain == column->tokens ||
         fail_stored(stored, COMPONENT_CISCODE, error, "it codes %u tokens, but %s holds %zu",
                     column->tokens, stored->paths.of[COMPONENT_CORPUS], plain);
}

static bool add_up_frequencies(CwbcColumn *column, GError **error) {
  const Stored *stored = &column->stored;
  if (!stored_expect(stored, COMPONENT_FREQS, column->lexicon.types, error)) return false;
  uint64_t sum = 0;
  for (uint32_t id = 0; id < column->lexicon.types; id++) {
    sum += stored_int(stored, COMPONENT_FREQS, id);
  }
  column->tokens = (uint32_t)sum;
  return sum <= INT32_MAX ||
         fail_stored(stored, COMPONENT_FREQS, error, "it counts more than %d tokens", INT32_MAX);
}

/* As in CWB, the compressed form is preferred. A lexicon on its own has no tokens. */
static bool open_tokens(CwbcColumn *column, GError **error) {
  const Stored *stored = &column->stored;
  column->kernels = kernels_choose();
  column->is_compressed = stored_has(stored, COMPONENTS_HUFFMAN);
  if (column->is_compressed) return open_huffman(column, error);
  if (stored_has(stored, COMPONENT_BIT(COMPONENT_CORPUS))) {
    return stored_count(stored, COMPONENT_CORPUS, 1, &column->tokens, error);
  }
  return !stored_has(stored, COMPONENT_BIT(COMPONENT_FREQS)) || add_up_frequencies(column, error);
}

CwbcColumn *column_open(const char *name, const ComponentPaths *paths, ComponentSet usable,
                        GError **error) {
  g_autoptr(CwbcColumn) column = g_new0(CwbcColumn, 1);
  const bool opened = stored_open(&column->stored, name, paths, usable, error) &&
                      open_lexicon(column, error) && open_tokens(column, error);
  return opened ? g_steal_pointer(&column) : NULL;
}

const MappedFile *column_file(const CwbcColumn *column, Component component) {
  const Stored *stored = &column->stored;
  return stored_has(stored, COMPONENT_BIT(component)) ? &stored->files[component] : NULL;
}

/* ---- Types ---- */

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

/* ---- Tokens ---- */

/* Reading in bulk gives back the file's pages in aligned pieces of this size. */
enum { RELEASE_STEP = 256 << 10 };

uint32_t cwbc_column_tokens(const CwbcColumn *column) { return column->tokens; }

/* Works in steps of a fixed size and without a branch, so that compilers make vector code of it. */
static bool are_all_below(const uint32_t *ids, size_t count, uint32_t limit) {
  enum { STEP = 8 };
  uint32_t beyond[STEP] = {0};
  size_t at = 0;
  for (; at + STEP <= count; at += STEP) {
    for (size_t i = 0; i < STEP; i++) beyond[i] |= ids[at + i] >= limit;
  }
  for (; at < count; at++) beyond[0] |= ids[at] >= limit;
  for (size_t i = 1; i < STEP; i++) beyond[0] |= beyond[i];
  return !beyond[0];
}

static bool read_plain_ids(const CwbcColumn *column, uint32_t first, size_t count, uint32_t *ids,
                           GError **error) {
  const uint8_t *ints = column->stored.files[COMPONENT_CORPUS].data + 4 * (size_t)first;
  const uint32_t types = column->lexicon.types;
  swap_ints(column->kernels, ids, ints, count);
  if (are_all_below(ids, count, types)) return true;
  size_t bad = 0;
  while (ids[bad] < types) bad++;
  return fail_stored(&column->stored, COMPONENT_CORPUS, error,
                     "position %zu has the id %u, but there are only %u types", first + bad,
                     ids[bad], types);
}

static bool read_compressed_ids(const CwbcColumn *column, uint32_t first, size_t count,
                                uint32_t *ids, GError **error) {
  if (huffman_decode(&column->huffman, first, count, ids)) return true;
  size_t bad = first - first % HUFFMAN_BLOCK;
  while (bad + HUFFMAN_BLOCK < first + count && huffman_decode(&column->huffman, bad, 1, ids)) {
    bad += HUFFMAN_BLOCK;
  }
  return fail_stored(&column->stored, COMPONENT_CIS, error,
                     "the block of tokens at position %zu does not fit its code and its offsets",
                     bad);
}

bool cwbc_column_ids(const CwbcColumn *column, uint32_t first, size_t count, uint32_t *ids,
                     GError **error) {
  const Stored *stored = &column->stored;
  if (!column->is_compressed && !stored_require(stored, COMPONENT_BIT(COMPONENT_CORPUS), error)) {
    return false;
  }
  if (count == 0) return true;
  const uint64_t last = (uint64_t)first + MIN(count - 1, UINT32_MAX);
  return stored_check_number(stored, "position", last, column->tokens, error) &&
         (column->is_compressed ? read_compressed_ids : read_plain_ids)(column, first, count, ids,
                                                                        error);
}

/* The number of RELEASE_STEP pieces of the file that lie wholly before the token at `position`. At
 * the end of the column, the last, shorter piece counts too. */
static size_t pieces_before(const CwbcColumn *column, const MappedFile *file, size_t position) {
  if (position == column->tokens) return (file->size + RELEASE_STEP - 1) / RELEASE_STEP;
  const size_t offset =
      column->is_compressed ? huffman_block_offset(&column->huffman, position) : 4 * position;
  return MIN(offset, file->size) / RELEASE_STEP;
}

/* Releases the piece before the range again, as a slower thread may have paged it back in. */
static bool read_and_release(const void *data, uint32_t first, size_t count, uint32_t *ids,
                             GError **error) {
  const CwbcColumn *column = data;
  if (!cwbc_column_ids(column, first, count, ids, error)) return false;
  const MappedFile *file =
      &column->stored.files[column->is_compressed ? COMPONENT_CIS : COMPONENT_CORPUS];
  const size_t begun = pieces_before(column, file, first);
  const size_t reached = pieces_before(column, file, first + count);
  if (reached > begun) {
    const size_t from = MAX(begun, 1) - 1;
    mapped_file_release(file, from * RELEASE_STEP, (reached - from) * RELEASE_STEP);
  }
  return true;
}

TokenStream column_token_stream(const CwbcColumn *column) {
  return (TokenStream){column->tokens, read_and_release, column};
}

/* ---- The index ----
 *
 * Its files are checked when they are used, so that the text can still be read from a corpus whose
 * index is damaged. */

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

static bool read_plain_positions(const CwbcColumn *column, uint32_t id, uint32_t frequency,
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

static bool read_compressed_positions(const CwbcColumn *column, uint32_t id, uint32_t frequency,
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
         (compressed ? read_compressed_positions : read_plain_positions)(column, id, frequency,
                                                                         positions, error);
}

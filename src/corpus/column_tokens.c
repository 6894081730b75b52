/* The id at each position of a column, from the plain or the compressed files. */
#include "corpus/attributes.h"

/* Reading in bulk gives back the file's pages in aligned pieces of this size. */
enum { RELEASE_STEP = 256 << 10 };

static bool open_huffman(CwbcColumn *column, GError **error) {
  const Stored *stored = &column->stored;
  const MappedFile *files = stored->files;
  HuffmanDecoder *decoder = column->huffman = g_new(HuffmanDecoder, 1);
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
bool column_open_tokens(CwbcColumn *column, GError **error) {
  const Stored *stored = &column->stored;
  column->kernels = kernels_choose();
  if (stored_has(stored, COMPONENTS_HUFFMAN)) return open_huffman(column, error);
  if (stored_has(stored, COMPONENT_BIT(COMPONENT_CORPUS))) {
    return stored_count(stored, COMPONENT_CORPUS, 1, &column->tokens, error);
  }
  return !stored_has(stored, COMPONENT_BIT(COMPONENT_FREQS)) || add_up_frequencies(column, error);
}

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

static bool read_plain(const CwbcColumn *column, uint32_t first, size_t count, uint32_t *ids,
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

static bool read_compressed(const CwbcColumn *column, uint32_t first, size_t count, uint32_t *ids,
                            GError **error) {
  if (huffman_decode(column->huffman, first, count, ids)) return true;
  size_t bad = first - first % HUFFMAN_BLOCK;
  while (bad + HUFFMAN_BLOCK < first + count && huffman_decode(column->huffman, bad, 1, ids)) {
    bad += HUFFMAN_BLOCK;
  }
  return fail_stored(&column->stored, COMPONENT_CIS, error,
                     "the block of tokens at position %zu does not fit its code and its offsets",
                     bad);
}

bool cwbc_column_ids(const CwbcColumn *column, uint32_t first, size_t count, uint32_t *ids,
                     GError **error) {
  const Stored *stored = &column->stored;
  if (!column->huffman && !stored_require(stored, COMPONENT_BIT(COMPONENT_CORPUS), error)) {
    return false;
  }
  if (count == 0) return true;
  const uint64_t last = (uint64_t)first + MIN(count - 1, UINT32_MAX);
  return stored_check_number(stored, "position", last, column->tokens, error) &&
         (column->huffman ? read_compressed : read_plain)(column, first, count, ids, error);
}

/* The number of RELEASE_STEP pieces of the file that lie wholly before the token at `position`. At
 * the end of the column, the last, shorter piece counts too. */
static size_t pieces_before(const CwbcColumn *column, const MappedFile *file, size_t position) {
  if (position == column->tokens) return (file->size + RELEASE_STEP - 1) / RELEASE_STEP;
  const size_t offset =
      column->huffman ? huffman_block_offset(column->huffman, position) : 4 * position;
  return MIN(offset, file->size) / RELEASE_STEP;
}

/* Releases the piece before the range again, as a slower thread may have paged it back in. */
static bool read_and_release(const void *data, uint32_t first, size_t count, uint32_t *ids,
                             GError **error) {
  const CwbcColumn *column = data;
  if (!cwbc_column_ids(column, first, count, ids, error)) return false;
  const MappedFile *file =
      &column->stored.files[column->huffman ? COMPONENT_CIS : COMPONENT_CORPUS];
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

/* The two halves of a positional attribute, wherever they are kept: its types and its tokens. */
#ifndef CWBC_FORMAT_COLUMN_H
#define CWBC_FORMAT_COLUMN_H

#include "base/bytes.h"
#include "base/text.h"

/* The content of .lexicon and .lexicon.idx, borrowed. Whoever makes one has verified that each
 * type starts directly after the NUL of the one before. */
typedef struct {
  const char *strings;
  size_t size;
  const void *offsets; /* big-endian, as on disk */
  uint32_t types;
} Lexicon;

static inline size_t lexicon_offset(const Lexicon *lexicon, uint32_t id) {
  return load_be32((const uint8_t *)lexicon->offsets + 4 * (size_t)id);
}

static inline const char *lexicon_string(const Lexicon *lexicon, uint32_t id) {
  return lexicon->strings + lexicon_offset(lexicon, id);
}

static inline size_t lexicon_length(const Lexicon *lexicon, uint32_t id) {
  const size_t end = id + 1 < lexicon->types ? lexicon_offset(lexicon, id + 1) : lexicon->size;
  return end - lexicon_offset(lexicon, id) - 1;
}

/* Whether every type is written as a feature set. */
static inline bool lexicon_holds_sets(const Lexicon *lexicon) {
  for (uint32_t id = 0; id < lexicon->types; id++) {
    const char *type = lexicon_string(lexicon, id);
    if (type[0] != '|' || type[lexicon_length(lexicon, id) - 1] != '|') return false;
  }
  return true;
}

/* Token ids by position. `read` may be called from several threads at once, for any range within
 * the size. It gives native ints, each below the number of types. */
typedef struct {
  uint32_t size;
  bool (*read)(const void *data, uint32_t first, size_t count, uint32_t *ids, GError **error);
  const void *data;
} TokenStream;

#endif

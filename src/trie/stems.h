/* Protostems by the rule of Linguistica's QtLing, each with the range of its words. */
#ifndef CWBC_TRIE_STEMS_H
#define CWBC_TRIE_STEMS_H

#include "trie/sectioned_file.h"
#include "trie/sorted_words.h"

enum { STEM_CHARACTERS = 4, STEM_RECORD = 12 };

/* The first `length` bytes of the words in a range of ranks. */
typedef struct {
  CwbcRange range;
  uint32_t length;
} Stem;

static inline Stem stem_load(const void *records, size_t index) {
  const uint8_t *record = (const uint8_t *)records + STEM_RECORD * index;
  return (Stem){{load_le32(record), load_le32(record + 4)}, load_le32(record + 8)};
}

static inline void stem_append(Buffer *records, Stem stem) {
  uint8_t record[STEM_RECORD];
  store_le32(record, stem.range.first);
  store_le32(record + 4, stem.range.last);
  store_le32(record + 8, stem.length);
  BUFFER_PUSH(records, record);
}

/* Writes a record for each stem of at least `min_length` characters, from the last by code point to
 * the first, in linear time. Words in byte order must be UTF-8. */
CHECKED bool stems_find(CwbcContext *context, const SortedWords *words, const Converter *converter,
                        size_t min_length, CwbcWriteFunc write, void *data, GError **error);

#endif

/* What the targets for the lexicon's files share. */
#ifndef CWBC_TESTS_FUZZ_SECTIONED_H
#define CWBC_TESTS_FUZZ_SECTIONED_H

#include "base/bytes.h"
#include "fuzz/fuzz.h"
#include "trie/sectioned_file.h"

/* Writes the file with a right checksum, which chance would never get past. */
static inline void fuzz_put_sectioned(const char *path, const uint8_t *data, size_t size) {
  g_autofree uint8_t *copy = g_malloc(size + 1);
  memcpy(copy, data, size);
  if (size >= 8) store_le64(copy + size - 8, section_sum_of(copy, size - 8, 0));
  fuzz_put(path, copy, size);
}

#endif

/* The file of a dictionary: a double array from each form to the number of its set of analyses. */
#ifndef CWBC_LEMMA_DICTIONARY_H
#define CWBC_LEMMA_DICTIONARY_H

#include "trie/double_array.h"

/* The sections after the double array's. The first three hold little-endian 32-bit numbers. */
enum {
  /* where each set's analyses start, and where the last set's end */
  SECTION_SETS = DOUBLE_ARRAY_SECTIONS,
  SECTION_ANALYSES, /* pairs: the offset of the category, and the number of the edit */
  SECTION_EDITS,    /* pairs: the characters to drop, and the offset of the suffix */
  SECTION_STRINGS,
  DICTIONARY_SECTIONS,
};

extern const SectionedFileKind DICTIONARY_FILE;

/* The distinct categories, which belong to the dictionary, and a NULL. Free it with g_free(). */
const char **dictionary_categories(const CwbcDictionary *dictionary);

/* Adds to `texts` the entries of `corpus` and of the tables `sources`; either may be NULL. An entry
 * is the form, the category, the number of characters to drop and the suffix, with tabs between
 * them. Sorted, those of a form stand together, in an order that depends on the analyses alone. */
CHECKED bool dictionary_read_entries(CwbcContext *context, const char *const *sources,
                                     const CwbcCorpus *corpus, const CwbcDictionaryOptions *options,
                                     StringSet *texts, GError **error);

#endif

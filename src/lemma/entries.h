/* The distinct entries of a dictionary that is being compiled, and where they come from. */
#ifndef CWBC_LEMMA_ENTRIES_H
#define CWBC_LEMMA_ENTRIES_H

#include "trie/sorted_words.h"

typedef enum { FIELD_FORM, FIELD_CATEGORY, FIELD_LEMMA, FIELD_COUNT } EntryField;

typedef struct {
  /* Form, category, characters to drop and suffix, with tabs between them. Sorted, those of a form
   * stand together, in an order that depends on the analyses alone. */
  StringSet *texts;
  Buffer scratch;
} DictionaryEntries;

/* Why a field cannot be in a dictionary, as the end of a sentence; or NULL. */
const char *field_fault(Word field);

/* Each field must have passed field_fault(). */
CHECKED bool entries_add(DictionaryEntries *entries, const Word fields[FIELD_COUNT],
                         GError **error);

CHECKED bool entries_read_table(DictionaryEntries *entries, CwbcContext *context, const char *path,
                                const CwbcDictionaryOptions *options, GError **error);
CHECKED bool entries_read_corpus(DictionaryEntries *entries, CwbcContext *context,
                                 const CwbcCorpus *corpus, const char *columns, GError **error);

#endif

/* The prefix index of a column: its trie (COMPONENT_TRIE) and its protostems (COMPONENT_STEMS). */
#ifndef CWBC_TRIE_PREFIX_INDEX_H
#define CWBC_TRIE_PREFIX_INDEX_H

#include "corpus/corpus.h"
#include "index/index.h"
#include "trie/sectioned_file.h"
#include "verify/examine.h"

/* Sets chosen[i] to whether `list`, the argument of --prefixes, selects names[i]. A NULL list means
 * word and lemma, as far as they exist. `names` ends with NULL. */
CHECKED bool prefix_index_choose(const char *list, const char *const *names, bool *chosen,
                                 GError **error);

typedef struct {
  CwbcContext *context;
  const char *charset;  /* as the registry spells it */
  bool charset_guessed; /* then stored protostems may be those of any charset */
} PrefixIndexSetup;

static inline PrefixIndexSetup prefix_index_setup(CwbcContext *context,
                                                  const RegistryEntry *entry) {
  return (PrefixIndexSetup){context, registry_entry_charset(entry), entry->charset_guessed};
}

/* For IndexJob.use_order, with a PrefixIndexSetup as IndexJob.data: stages both files. */
CHECKED bool prefix_index_stage(const IndexJob *job, Transaction *transaction,
                                const uint32_t *sorted, GError **error);

/* Compares the file of either component with what the lexicon gives, byte for byte. `sorted` holds
 * the native ids in signed order, and must be right. A fault is CWBC_ERROR_DAMAGED, and a missing
 * file CWBC_ERROR_NOT_FOUND. */
CHECKED bool prefix_index_verify(const PrefixIndexSetup *setup, const Lexicon *lexicon,
                                 const uint32_t *sorted, Component component, const char *path,
                                 GError **error);

/* The two calls above, for an examination. `setup` is borrowed. */
PrefixIndexCalls prefix_index_calls(const PrefixIndexSetup *setup);

/* Opens the column's file of either component. If there is none, or after a warning if it is stale,
 * `sectioned->kind` is NULL. */
CHECKED bool prefix_index_open(const PrefixIndexSetup *setup, const CwbcColumn *column,
                               Component component, SectionedFile *sectioned, GError **error);

#endif

/* ---- Tries: fixed sets of words, each with a value ---- */

typedef struct CwbcTrieBuilder CwbcTrieBuilder;
typedef struct CwbcTrie CwbcTrie;

/* Receives a key of `length` bytes, which need not end in NUL. Returns whether to go on. */
typedef bool (*CwbcKeyFunc)(const char *key, size_t length, uint32_t value, void *data);

/* A checksum that tells one content from another; never 0. */
CWBC_API uint64_t cwbc_fingerprint(const void *bytes, size_t size);

CWBC_API CwbcTrieBuilder *cwbc_trie_builder_new(void);
CWBC_API void cwbc_trie_builder_free(CwbcTrieBuilder *builder);
/* Words may come in any order. One that is added again takes the new value. */
CWBC_CHECKED bool cwbc_trie_builder_add(CwbcTrieBuilder *builder, const char *word, uint32_t value,
                                        GError **error);
/* A new trie of the words added so far. `fingerprint` is that of their source; for 0, one is made
 * from the words and values themselves. */
CWBC_CHECKED CwbcTrie *cwbc_trie_freeze(CwbcContext *context, const CwbcTrieBuilder *builder,
                                        uint64_t fingerprint, GError **error);
/* Replaces the file atomically. Equal words, values and fingerprints give equal bytes. */
CWBC_CHECKED bool cwbc_trie_save(const CwbcTrie *trie, const char *path, GError **error);
/* Maps and verifies a saved trie. One that is damaged is CWBC_ERROR_DAMAGED, and so is one with
 * another fingerprint, unless `fingerprint` is 0. */
CWBC_CHECKED CwbcTrie *cwbc_trie_open(const char *path, uint64_t fingerprint, GError **error);
CWBC_API void cwbc_trie_close(CwbcTrie *trie);

CWBC_API uint64_t cwbc_trie_fingerprint(const CwbcTrie *trie);
CWBC_API uint32_t cwbc_trie_keys(const CwbcTrie *trie);
/* The root, a node for each prefix that two keys share, and a leaf for each key. */
CWBC_API uint32_t cwbc_trie_nodes(const CwbcTrie *trie);
CWBC_API bool cwbc_trie_contains(const CwbcTrie *trie, const char *word);
/* Whether some key starts with `prefix`. */
CWBC_API bool cwbc_trie_contains_prefix(const CwbcTrie *trie, const char *prefix);
/* False if `word` is no key. */
CWBC_API bool cwbc_trie_value(const CwbcTrie *trie, const char *word, uint32_t *value);
/* The first and the last key that starts with `prefix`, counted from 0 among all keys in the order
 * of strcmp(). False if there are none. */
CWBC_API bool cwbc_trie_range(const CwbcTrie *trie, const char *prefix, uint32_t *first,
                              uint32_t *last);
/* Visits those keys in that order. Fails only for lack of memory. */
CWBC_CHECKED bool cwbc_trie_list(const CwbcTrie *trie, const char *prefix, CwbcKeyFunc func,
                                 void *data, GError **error);
/* Visits the keys that `text` starts with, shortest first. */
CWBC_API void cwbc_trie_prefixes_of(const CwbcTrie *trie, const char *text, CwbcKeyFunc func,
                                    void *data);

/* ---- Prefix ranges and protostems ---- */

typedef struct CwbcCorpus CwbcCorpus;

/* Stores the prefix index of the columns in `columns`, a list with commas or "none"; NULL means
 * word and lemma, as far as they exist. Files that are current are left alone. */
CWBC_CHECKED bool cwbc_store_prefixes(CwbcContext *context, const char *registry, const char *name,
                                      const char *columns, GError **error);

typedef struct {
  const char *column; /* default: word */
  uint32_t top;       /* only so many of the commonest words */
  bool list;
  bool positions;
  bool json;
  uint64_t reserved[4];
} CwbcPrefixOptions;

/* As cwbc-prefix(1). `prefixes` ends with NULL; if it is NULL itself, they are read from standard
 * input, and all answers are written before the call waits for more. */
CWBC_CHECKED bool cwbc_print_prefixes(CwbcContext *context, const CwbcCorpus *corpus,
                                      const char *const *prefixes, const CwbcPrefixOptions *options,
                                      CwbcWriteFunc write, void *data, GError **error);

typedef struct {
  const char *column;      /* default: word */
  const char *words;       /* a file that stands in for the corpus, or "-" */
  const char *stems;       /* a file that stands in for the rule */
  const char *json_folder; /* receives QtLing's files; nothing is printed */
  uint32_t min_length;     /* default: 4 */
  uint32_t min_words;
  bool lower;
  bool prefixing;
  bool suffixes;
  uint64_t reserved[4];
} CwbcProtostemOptions;

/* As cwbc-protostems(1). `corpus` is NULL if there are `words`. */
CWBC_CHECKED bool cwbc_print_protostems(CwbcContext *context, const CwbcCorpus *corpus,
                                        const CwbcProtostemOptions *options, CwbcWriteFunc write,
                                        void *data, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcTrieBuilder, cwbc_trie_builder_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcTrie, cwbc_trie_close)

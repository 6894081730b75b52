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

/* ---- Lemmas. All text is UTF-8. ---- */

typedef struct CwbcDictionary CwbcDictionary;
typedef struct CwbcServer CwbcServer;

typedef struct {
  const char *columns;  /* of a table, such as "form,lemma,-,category"; or three of the corpus */
  const char *encoding; /* of the sources, as iconv names it */
  uint64_t reserved[4];
} CwbcDictionaryOptions;

/* As cwbc-dictionary(1): compiles the NULL-terminated `sources` and the `corpus`, either of which
 * may be NULL, and replaces the file `path` atomically. */
CWBC_CHECKED bool cwbc_dictionary_compile(CwbcContext *context, const char *const *sources,
                                          const CwbcCorpus *corpus, const char *path,
                                          const CwbcDictionaryOptions *options, GError **error);
/* Maps and verifies a compiled dictionary. */
CWBC_CHECKED CwbcDictionary *cwbc_dictionary_open(const char *path, GError **error);
CWBC_API void cwbc_dictionary_close(CwbcDictionary *dictionary);

/* The strings are valid until the function returns. */
typedef void (*CwbcAnalysisFunc)(const char *lemma, const char *category, void *data);

/* Visits the analyses of `form`, by category, and returns their number. A form that is not there is
 * also sought in its composed and its decomposed spelling. */
CWBC_API size_t cwbc_dictionary_lookup(const CwbcDictionary *dictionary, const char *form,
                                       CwbcAnalysisFunc func, void *data);
/* Writes a line for each analysis: form, category and lemma, with tabs between them. */
CWBC_CHECKED bool cwbc_dictionary_dump(const CwbcDictionary *dictionary, CwbcWriteFunc write,
                                       void *data, GError **error);

typedef struct {
  const char *server;            /* "HOST:PORT", which stands in for the dictionary */
  const char *const *categories; /* if not NULL, only these count; ends with NULL */
  bool vrt;                      /* the operands are files of vertical text, not forms */
  uint64_t reserved[4];
} CwbcLemmatizeOptions;

/* As cwbc-lemmatize(1). `dictionary` is NULL if there is a server. `operands` ends with NULL; if it
 * is NULL itself, standard input is read. All answers are written before the call waits for more.
 */
CWBC_CHECKED bool cwbc_lemmatize(CwbcContext *context, const CwbcDictionary *dictionary,
                                 const char *const *operands, const CwbcLemmatizeOptions *options,
                                 CwbcWriteFunc write, void *data, GError **error);

#define CWBC_SERVER_PORT 4878

typedef struct {
  const char *host;      /* default: 127.0.0.1 */
  uint16_t port;         /* default: any that is free */
  uint32_t connections;  /* at once; default: 512 */
  uint32_t idle_seconds; /* default: 300 */
  uint64_t reserved[4];
} CwbcServerOptions;

/* Starts to listen, for the protocol of cwbc-protocol(7). */
CWBC_CHECKED CwbcServer *cwbc_server_new(const CwbcServerOptions *options, GError **error);
CWBC_API void cwbc_server_free(CwbcServer *server);
/* Where it listens, as "HOST:PORT". */
CWBC_API const char *cwbc_server_address(const CwbcServer *server);
/* Answers on the calling thread until the context is cancelled, which counts as success. */
CWBC_CHECKED bool cwbc_server_run(CwbcServer *server, CwbcContext *context,
                                  const CwbcDictionary *dictionary, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcDictionary, cwbc_dictionary_close)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcServer, cwbc_server_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcTrieBuilder, cwbc_trie_builder_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcTrie, cwbc_trie_close)

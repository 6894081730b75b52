/* libcwbc: builds and reads corpora in the format of the IMS Open Corpus Workbench (CWB).
 *
 * Failure    A function that can fail returns false or NULL and sets `error`, if that is not NULL.
 *            The first line of the message gives place and cause; further lines give the remedy.
 *            The library never prints and never exits.
 * Ownership  Results of `_new` and `_open` belong to the caller, and their `_free` and `_close`
 *            take NULL. A `const` result lives as long as its handle. Arguments are not kept.
 * Threads    A `const` handle may be shared between threads. Any other handle serves one call at a
 *            time.
 * Options    Start an options struct from {0}: zero is the default of every member, and of those
 *            that later versions carve out of `reserved`.
 * Writing    A corpus is changed wholly or not at all, and is on disk when the call returns.
 * Registry   `registry` is a list of folders separated by colons; NULL means $CORPUS_REGISTRY, or
 *            else CWB's default. Corpus names may be in any letter case.
 * Corpora    A stored corpus is given by its name, the path of its registry file, or its data
 *            folder. A word without a slash is a name if the registry has it.
 */
#ifndef CWBC_H
#define CWBC_H

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

G_BEGIN_DECLS

#define CWBC_API __attribute__((visibility("default")))
#define CWBC_CHECKED CWBC_API __attribute__((warn_unused_result))

/* The version of the library that is running, as "major.minor.patch". */
CWBC_API const char *cwbc_version(void);

/* ---- Errors ---- */

#define CWBC_ERROR (cwbc_error_quark())
CWBC_API GQuark cwbc_error_quark(void);

typedef enum {
  CWBC_ERROR_USAGE,     /* an option or a declaration makes no sense */
  CWBC_ERROR_INPUT,     /* the user's text or table cannot be read as asked */
  CWBC_ERROR_NOT_FOUND, /* no such corpus, attribute or file */
  CWBC_ERROR_DAMAGED,   /* a stored file breaks its format */
  CWBC_ERROR_LIMIT,     /* beyond a limit listed in cwbc(1) */
  CWBC_ERROR_SYSTEM,    /* a system call failed, or memory ran out */
  CWBC_ERROR_BUSY,      /* another process is writing to the corpus, or has just changed it */
  CWBC_ERROR_CANCELLED,
} CwbcError;

/* The one of the NULL-terminated `names` that `typed` is a likely misspelling of, or NULL. */
CWBC_API const char *cwbc_nearest_name(const char *typed, const char *const *names);

/* ---- Context: the resources of a call, and its ways to report ---- */

typedef struct CwbcContext CwbcContext;

/* Both may run on any thread, but never two at once. `total` is 0 if it is not known. */
typedef void (*CwbcWarningFunc)(const char *message, void *data);
typedef void (*CwbcProgressFunc)(const char *task, const char *unit, uint64_t done, uint64_t total,
                                 void *data);

CWBC_API CwbcContext *cwbc_context_new(void);
CWBC_API void cwbc_context_free(CwbcContext *context);
/* 0, the default, is as many threads as the affinity mask and the CPU quota allow. */
CWBC_API void cwbc_context_set_threads(CwbcContext *context, uint32_t threads);
/* Bytes for indexing; 0, the default, leaves the choice to the library. */
CWBC_API void cwbc_context_set_memory(CwbcContext *context, size_t bytes);
CWBC_API void cwbc_context_on_warning(CwbcContext *context, CwbcWarningFunc func, void *data);
CWBC_API void cwbc_context_on_progress(CwbcContext *context, CwbcProgressFunc func, void *data);
/* Makes the running call, and all later ones, clean up and fail. Safe in a signal handler. */
CWBC_API void cwbc_context_cancel(CwbcContext *context);
/* For a process that cannot go on, as when GLib aborts for lack of memory: removes the running
 * call's unfinished files and locks, unless its commit can be finished. It may wait briefly for
 * other threads, and is safe in a signal handler. The process must then exit. */
CWBC_API void cwbc_context_abandon(CwbcContext *context);

/* Receives the text that a call produces, in order, piece by piece. */
typedef bool (*CwbcWriteFunc)(const char *bytes, size_t size, void *data, GError **error);

/* ---- Encoding, as cwb-encode(1) ---- */

typedef struct CwbcEncoder CwbcEncoder;

typedef enum {
  CWBC_DECLARE_NUMBERS,      /* -N */
  CWBC_DECLARE_FIRST_COLUMN, /* -p */
  CWBC_DECLARE_COLUMN,       /* -P */
  CWBC_DECLARE_STRUCTURE,    /* -S */
  CWBC_DECLARE_VALUED,       /* -V */
  CWBC_DECLARE_IGNORED,      /* -0 */
  CWBC_DECLARE_SENTENCES,    /* -L */
} CwbcDeclaration;

typedef struct {
  const char *folder;        /* -d; required */
  const char *registry_file; /* -R */
  const char *charset;       /* -c */
  const char *undefined;     /* -U */
  bool numbered;             /* -n */
  bool strip_blanks;         /* -B */
  bool xml;                  /* -x */
  bool skip_empty;           /* -s */
  bool drop_unknown_tags;    /* -9 */
  bool clean;                /* -C */
  uint64_t reserved[4];
} CwbcEncodeOptions;

typedef struct {
  uint32_t tokens;
  double ordered_seconds; /* CPU time of the one step that threads cannot share */
  uint64_t reserved[4];
} CwbcEncodeResult;

CWBC_API CwbcEncoder *cwbc_encoder_new(void);
CWBC_API void cwbc_encoder_free(CwbcEncoder *encoder);
CWBC_CHECKED bool cwbc_encoder_declare(CwbcEncoder *encoder, CwbcDeclaration kind,
                                       const char *declaration, GError **error);
/* `name` is a file, "-" for standard input, or "|" and a shell command. */
CWBC_API void cwbc_encoder_add_input(CwbcEncoder *encoder, const char *name);
CWBC_CHECKED bool cwbc_encoder_add_folder(CwbcEncoder *encoder, const char *folder, GError **error);
/* Reads the inputs, or else standard input. `result` may be NULL. */
CWBC_CHECKED bool cwbc_encoder_run(CwbcEncoder *encoder, CwbcContext *context,
                                   const CwbcEncodeOptions *options, CwbcEncodeResult *result,
                                   GError **error);

/* ---- Building in one step, as cwbc-build(1) ---- */

/* Where and how a built or merged corpus is stored. */
typedef struct {
  const char *name;     /* the corpus id; build derives the default from its first input */
  const char *folder;   /* default: data/NAME */
  const char *registry; /* one folder; default: the first in $CORPUS_REGISTRY, else "registry" */
  const char *title;
  const char *language;
  const char *prefixes; /* columns for the prefix index, with commas, or "none" */
  uint32_t split_at;    /* write NAME_01, NAME_02, ... of at most this many tokens */
  bool no_compress;
  bool force; /* take over a name or a folder that belongs to another corpus */
  uint64_t reserved[4];
} CwbcOutput;

typedef enum { CWBC_HEADER_GUESS, CWBC_HEADER_PRESENT, CWBC_HEADER_ABSENT } CwbcHeader;

typedef struct {
  CwbcOutput output;
  const char *columns;   /* "a,b,c/"; "-" skips a column */
  const char *ignore;    /* tags to leave out, with commas */
  const char *encoding;  /* of the inputs, as iconv names it */
  const char *separator; /* "tab", "space", "comma", "semicolon" or one character */
  CwbcHeader header;
  bool append;  /* add to the corpus that `output` names */
  bool dry_run; /* read everything, write nothing */
  uint64_t reserved[4];
} CwbcBuildOptions;

/* `inputs` is a NULL-terminated list of files, folders and "-". Returns a summary for people, to be
 * released with g_free(). */
CWBC_CHECKED char *cwbc_build(CwbcContext *context, const char *const *inputs,
                              const CwbcBuildOptions *options, GError **error);

/* ---- Indexing and compressing ---- */

typedef enum {
  CWBC_INDEX_PLAIN,     /* cwb-makeall: add the uncompressed files that are missing */
  CWBC_INDEX_TOKENS,    /* cwb-huffcode: compress the tokens, and remove nothing */
  CWBC_INDEX_POSITIONS, /* cwb-compress-rdx: compress the index, and remove nothing */
  CWBC_INDEX_COMPLETE,  /* cwb-make: bring the compressed files up to date, remove the plain ones */
} CwbcIndexGoal;

typedef struct {
  CwbcIndexGoal goal;
  uint32_t verbosity;         /* for CWBC_INDEX_TOKENS: the number of -v flags */
  const char *const *columns; /* ends with NULL; the default is all */
  const char *component;      /* for CWBC_INDEX_PLAIN: only this one, such as "FREQS" */
  const char *file_prefix;    /* for compressing one column: write PREFIX.huf and so on instead */
  const char *group;          /* of the new files, by name or number */
  uint32_t mode;              /* their permission bits */
  bool validate;              /* read the result back, and change nothing unless it is right */
  /* Both may be NULL. They receive what the tool prints on standard output, and what its debugging
   * flag adds. No file is named there before it is in place. */
  CwbcWriteFunc report, debug;
  void *report_data, *debug_data;
  uint64_t reserved[4];
} CwbcIndexOptions;

/* Derives files from the lexicons and the tokens of the corpus `name`. Columns that are kept in
 * different folders are published one folder after another. */
CWBC_CHECKED bool cwbc_index(CwbcContext *context, const char *registry, const char *name,
                             const CwbcIndexOptions *options, GError **error);

/* ---- Annotating, as cwb-s-encode(1) and cwb-align-encode(1) ---- */

typedef struct {
  const char *name;     /* of the structure; required */
  const char *input;    /* -f: a file, or "|" and a shell command; default: standard input */
  const char *folder;   /* -d; default: the working folder */
  const char *registry; /* -r */
  const char *corpus;   /* -C */
  const char *charset;  /* -c */
  bool valued;          /* -V rather than -S */
  bool sort;            /* -M */
  bool add;             /* -a */
  bool sets;            /* -m */
  bool strict_sets;     /* -s */
  bool warn_of_blanks;  /* -B, with which CWB strips none either */
  CwbcWriteFunc report; /* receives CWB's messages; may be NULL */
  CwbcWriteFunc trace;  /* -D: receives a line for each region; may be NULL */
  void *data;           /* for both */
  uint64_t reserved[4];
} CwbcRegionOptions;

/* Writes a structural attribute from a table of positions. The registry is left as it is. */
CWBC_CHECKED bool cwbc_encode_regions(CwbcContext *context, const CwbcRegionOptions *options,
                                      GError **error);

typedef struct {
  const char *input;    /* the .align file, or "-"; required */
  const char *folder;   /* -d; default: where the registry has the alignment, as with -D */
  const char *registry; /* -r */
  bool reverse;         /* -R */
  bool old_format_too;  /* -C */
  CwbcWriteFunc report; /* -v: receives CWB's messages; may be NULL */
  void *data;
  uint64_t reserved[4];
} CwbcAlignmentOptions;

CWBC_CHECKED bool cwbc_encode_alignment(CwbcContext *context, const CwbcAlignmentOptions *options,
                                        GError **error);

/* ---- Merging, as cwbc-merge(1) ---- */

typedef struct {
  CwbcOutput output;    /* `name` is required */
  const char *registry; /* where the corpora are looked up */
  bool split_if_needed; /* split only if one corpus cannot hold the result */
  uint64_t reserved[4];
} CwbcMergeOptions;

/* `corpora` ends with NULL. Returns a summary for people, to be released with g_free(). */
CWBC_CHECKED char *cwbc_merge(CwbcContext *context, const char *const *corpora,
                              const CwbcMergeOptions *options, GError **error);

/* ---- Building on a Slurm cluster, as cwbc-build(1) with --slurm ---- */

typedef struct {
  const char *program;             /* how the nodes call cwbc; default: "cwbc" */
  const char *work;                /* holds the work folder; default: beside the data folder */
  const char *const *sbatch;       /* NULL-terminated options for both jobs; may be NULL */
  const char *const *merge_sbatch; /* likewise, and further ones for the merging job */
  uint32_t tasks;                  /* at most this many; by default it follows the input's size */
  bool wait;                       /* return only when the corpus is there */
  uint64_t reserved[4];
} CwbcSlurmOptions;

/* Runs squeue and sbatch; a dry run returns the scripts instead. Cancelling ends the wait, but not
 * the jobs. Returns a summary for people, to be released with g_free(). */
CWBC_CHECKED char *cwbc_build_on_slurm(CwbcContext *context, const char *const *inputs,
                                       const CwbcBuildOptions *options,
                                       const CwbcSlurmOptions *slurm, GError **error);

/* ---- Reading a corpus, plain or compressed ---- */

typedef struct CwbcCorpus CwbcCorpus;
typedef struct CwbcColumn CwbcColumn;       /* a positional attribute */
typedef struct CwbcStructure CwbcStructure; /* a structural attribute */
typedef struct CwbcAlignment CwbcAlignment;

typedef enum { CWBC_COLUMN, CWBC_STRUCTURE, CWBC_ALIGNMENT } CwbcAttributeKind;

/* Both ends are included. */
typedef struct {
  uint32_t first, last;
} CwbcRange;

/* Stands for an id or a number that does not exist. */
#define CWBC_NONE UINT32_MAX

/* Fails with CWBC_ERROR_NOT_FOUND unless `name` is a name in the registry. */
CWBC_CHECKED bool cwbc_registry_has(const char *registry, const char *name, GError **error);

/* The handle shows the corpus as it is now. Once a writer has replaced an attribute, asking for it
 * for the first time fails with CWBC_ERROR_BUSY. */
CWBC_CHECKED CwbcCorpus *cwbc_corpus_open(const char *registry, const char *name, GError **error);
CWBC_API void cwbc_corpus_close(CwbcCorpus *corpus);
/* A `##::` property of the registry entry, or NULL. "charset" is never NULL: for a folder without
 * entry or manifest it is "utf8" if the text allows that, and else "unknown". */
CWBC_API const char *cwbc_corpus_property(const CwbcCorpus *corpus, const char *key);
/* The name of attribute number `index` in the registry entry, or NULL after the last. */
CWBC_API const char *cwbc_corpus_attribute(const CwbcCorpus *corpus, size_t index,
                                           CwbcAttributeKind *kind);

/* Attributes belong to their corpus, and are closed with it. */
CWBC_CHECKED const CwbcColumn *cwbc_corpus_column(const CwbcCorpus *corpus, const char *name,
                                                  GError **error);
CWBC_CHECKED const CwbcStructure *cwbc_corpus_structure(const CwbcCorpus *corpus, const char *name,
                                                        GError **error);
CWBC_CHECKED const CwbcAlignment *cwbc_corpus_alignment(const CwbcCorpus *corpus, const char *name,
                                                        GError **error);

CWBC_API uint32_t cwbc_column_tokens(const CwbcColumn *column);
CWBC_API uint32_t cwbc_column_types(const CwbcColumn *column);
CWBC_CHECKED const char *cwbc_column_string(const CwbcColumn *column, uint32_t id, GError **error);
/* Sets `id` to CWBC_NONE if no type is spelled so. */
CWBC_CHECKED bool cwbc_column_id(const CwbcColumn *column, const char *string, uint32_t *id,
                                 GError **error);
CWBC_CHECKED bool cwbc_column_frequency(const CwbcColumn *column, uint32_t id, uint32_t *frequency,
                                        GError **error);
/* `positions` needs room for the type's frequency. */
CWBC_CHECKED bool cwbc_column_positions(const CwbcColumn *column, uint32_t id, uint32_t *positions,
                                        GError **error);
CWBC_CHECKED bool cwbc_column_ids(const CwbcColumn *column, uint32_t first, size_t count,
                                  uint32_t *ids, GError **error);

CWBC_API uint32_t cwbc_structure_regions(const CwbcStructure *structure);
CWBC_API bool cwbc_structure_has_values(const CwbcStructure *structure);
CWBC_CHECKED bool cwbc_structure_region(const CwbcStructure *structure, uint32_t number,
                                        CwbcRange *range, GError **error);
CWBC_CHECKED const char *cwbc_structure_value(const CwbcStructure *structure, uint32_t number,
                                              GError **error);
/* The number of the region that holds `position`, or CWBC_NONE. */
CWBC_API uint32_t cwbc_structure_at(const CwbcStructure *structure, uint32_t position);

CWBC_API uint32_t cwbc_alignment_beads(const CwbcAlignment *alignment);
CWBC_CHECKED bool cwbc_alignment_bead(const CwbcAlignment *alignment, uint32_t number,
                                      CwbcRange *source, CwbcRange *target, GError **error);

/* ---- Printing a corpus, as cwbc-decode(1) ---- */

typedef enum {
  CWBC_FORM_STANDARD,
  CWBC_FORM_COMPACT,    /* -C */
  CWBC_FORM_HORIZONTAL, /* -H */
  CWBC_FORM_LISP,       /* -L */
  CWBC_FORM_XML,        /* -X */
  CWBC_FORM_ROUND_TRIP, /* vertical text that encodes back to the same files */
} CwbcForm;

typedef enum {
  CWBC_SHOW_COLUMN,     /* -P */
  CWBC_SHOW_STRUCTURE,  /* -S: [element=]name[:depth][+attribute]... */
  CWBC_SHOW_VALUE,      /* -V */
  CWBC_SHOW_ALIGNMENT,  /* -A */
  CWBC_SHOW_ALL,        /* -ALL; it needs no name */
  CWBC_SHOW_CONTEXT,    /* -c */
  CWBC_SHOW_BLANK_LINE, /* -b */
} CwbcShowKind;

typedef struct {
  CwbcShowKind kind;
  const char *name;
} CwbcShow;

typedef struct {
  const CwbcShow *shown;
  size_t shown_count;
  const char *name;   /* of the corpus, for the root element; default: its id */
  const char *ranges; /* -f: a file, "-" for standard input, or "|" and a shell command */
  uint32_t first;     /* -s */
  uint32_t end;       /* one more than -e; default: the end of the corpus */
  CwbcForm form;
  bool entities;  /* -x */
  bool numbers;   /* -n */
  bool subcorpus; /* -S: all tags, but only the tokens in `ranges` */
  uint64_t reserved[4];
} CwbcDecodeOptions;

/* These four give their text to `write`, which may run on any thread, but never twice at once.
 * After a failure, part of the text may have been given. */
CWBC_CHECKED bool cwbc_decode(CwbcContext *context, const CwbcCorpus *corpus,
                              const CwbcDecodeOptions *options, CwbcWriteFunc write, void *data,
                              GError **error);

/* As cwbc-lexdecode(1). */
typedef struct {
  const char *column;  /* -P; default: word */
  const char *pattern; /* -p */
  const char *list;    /* -F; named as `ranges` above */
  bool sizes;          /* -S */
  bool ids;            /* -n */
  bool frequencies;    /* -f */
  bool lengths;        /* -l */
  bool unpadded;       /* -b */
  bool sorted;         /* -s */
  bool ignore_case;    /* -c */
  bool ignore_accents; /* -d */
  bool show_absent;    /* -0 */
  bool list_has_ids;   /* -N */
  uint64_t reserved[4];
} CwbcLexdecodeOptions;

CWBC_CHECKED bool cwbc_decode_lexicon(CwbcContext *context, const CwbcCorpus *corpus,
                                      const CwbcLexdecodeOptions *options, CwbcWriteFunc write,
                                      void *data, GError **error);

typedef enum { CWBC_REGIONS_WHOLE, CWBC_REGIONS_POSITIONS, CWBC_REGIONS_VALUES } CwbcRegionParts;

/* As cwbc-s-decode(1) and cwbc-align-decode(1). */
CWBC_CHECKED bool cwbc_decode_regions(CwbcContext *context, const CwbcCorpus *corpus,
                                      const char *name, CwbcRegionParts parts, CwbcWriteFunc write,
                                      void *data, GError **error);
CWBC_CHECKED bool cwbc_decode_beads(CwbcContext *context, const CwbcCorpus *corpus,
                                    const char *name, CwbcWriteFunc write, void *data,
                                    GError **error);

/* ---- Describing, checking and comparing ---- */

typedef struct {
  const char *registry;
  bool repair; /* rebuild the faulty files that can be derived from sound ones */
  uint64_t reserved[3];
  bool seal;  /* if the corpus is sound, record its files' checksums in its manifest */
  bool force; /* with `seal`: pay no heed to the checksums that are recorded now */
  bool full;  /* hold files against each other even where their checksums are right */
} CwbcCheckOptions;

/* Verifies a corpus as cwbc-check(1) does, and writes the findings for people. Damage is no
 * failure: `faults` receives the number of faulty files, after any repair. */
CWBC_CHECKED bool cwbc_check(CwbcContext *context, const char *corpus,
                             const CwbcCheckOptions *options, CwbcWriteFunc write, void *data,
                             uint32_t *faults, GError **error);

typedef struct {
  const char *registry;
  bool bytes;     /* compare the files, not what they hold */
  uint32_t shown; /* differences to explain for each attribute; default 3 */
  uint64_t reserved[4];
} CwbcDiffOptions;

/* Compares two corpora as cwbc-diff(1) does, and writes the differences for people. A folder
 * stands for the files in it, whatever a registry entry or the manifest lists. */
CWBC_CHECKED bool cwbc_diff(CwbcContext *context, const char *here, const char *there,
                            const CwbcDiffOptions *options, CwbcWriteFunc write, void *data,
                            bool *differ, GError **error);

typedef enum {
  CWBC_DESCRIBE_TEXT,
  CWBC_DESCRIBE_JSON,
  CWBC_DESCRIBE_CWB, /* as cwb-describe-corpus */
} CwbcDescribeFormat;

typedef struct {
  const char *registry;
  CwbcDescribeFormat format;
  const char *report; /* an HTML file to write as well; not with CWBC_DESCRIBE_CWB */
  bool statistics;    /* -s, for CWBC_DESCRIBE_CWB */
  bool details;       /* -d, likewise */
  uint64_t reserved[4];
} CwbcDescribeOptions;

/* Describes a corpus as cwbc-describe(1) does, or for NULL lists the registry. */
CWBC_CHECKED bool cwbc_describe(CwbcContext *context, const char *corpus,
                                const CwbcDescribeOptions *options, CwbcWriteFunc write, void *data,
                                GError **error);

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
 * is NULL itself, standard input is read. All answers are written before the call waits for
 * more. */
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

/* For g_autoptr(). */
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcCorpus, cwbc_corpus_close)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcDictionary, cwbc_dictionary_close)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcServer, cwbc_server_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcTrieBuilder, cwbc_trie_builder_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcTrie, cwbc_trie_close)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcContext, cwbc_context_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcEncoder, cwbc_encoder_free)

G_END_DECLS

#endif

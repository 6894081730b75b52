/* What the library's own layers need of a stored corpus, beyond cwbc.h. */
#ifndef CWBC_CORPUS_CORPUS_H
#define CWBC_CORPUS_CORPUS_H

#include "format/column.h"
#include "format/manifest.h"
#include "format/registry.h"
#include "io/file.h"

/* ---- Finding the corpus that a user means: find.c ---- */

typedef struct {
  const char *registry; /* the search path; see cwbc.h */
  const char *given;    /* a name, a registry file or a data folder */
  bool files_only;      /* a folder stands for its files, whatever registry and manifest say */
  bool may_have_moved;  /* the caller reports a data folder that is now elsewhere */
} CorpusQuery;

/* The corpus's entry, after any commit in its folders has been waited for or finished. */
CHECKED RegistryEntry *corpus_find_entry(const CorpusQuery *query, GError **error);

/* Reads an entry again from where it came. It waits for no commit, so it suits a lock's holder. */
CHECKED RegistryEntry *corpus_reload_entry(const RegistryEntry *entry, GError **error);

/* An entry with just the attributes that have a file in `folder`, which may be none. They are
 * ordered by kind and then by name, with "word" first. */
CHECKED RegistryEntry *entry_of_files(const char *folder, GError **error);

/* Sets the error of a reader that has met a writer. */
void corpus_report_change(const char *path, GError **error);

/* ---- An opened corpus: corpus.c ---- */

/* As cwbc_corpus_open(). */
CHECKED CwbcCorpus *corpus_open(const CorpusQuery *query, GError **error);
const RegistryEntry *corpus_entry(const CwbcCorpus *corpus);
/* The charset in which to read its strings. As in CWB, an unknown one counts as latin1. */
static inline const Charset *corpus_charset(const CwbcCorpus *corpus) {
  return charset_or_latin1(registry_entry_charset(corpus_entry(corpus)));
}
/* Sets `manifest` to what the data folder had when the corpus was opened, which may be NULL. */
CHECKED bool corpus_manifest(const CwbcCorpus *corpus, const Manifest **manifest, GError **error);

typedef bool (*CorpusReadFunc)(const CwbcCorpus *corpus, void *data, GError **error);

/* Opens a corpus and calls `read`, which may look at its files in any way. If the corpus has
 * changed by then, the outcome is dropped and `read` is called again, so it must start afresh and
 * print nothing. After a few attempts the error is CWBC_ERROR_BUSY. */
CHECKED bool corpus_read(const CorpusQuery *query, CorpusReadFunc read, void *data, GError **error);

/* Whether CWB's encoder, which knows nothing of manifests, has since put another corpus in its
 * place. */
bool manifest_is_stale(const Manifest *manifest, const RegistryEntry *entry);
/* The same, judged by the entry alone. Unlike the columns' length, damage cannot feign that. */
bool manifest_predates_entry(const Manifest *manifest, const RegistryEntry *entry);

/* Whether CWB's cwb-encode wrote the entry; only it writes this heading. */
static inline bool entry_is_by_cwb(const RegistryEntry *entry) {
  return entry->text && strstr(entry->text, "## s-attributes (structural markup)");
}

/* Takes over `entry`, and notes the files that exist now. It waits for no commit. */
CwbcCorpus *corpus_from_entry(RegistryEntry *entry);
/* The same corpus as it is now, for a writer that has just taken the lock on its folder. */
CHECKED CwbcCorpus *corpus_reopen_locked(const CwbcCorpus *corpus, GError **error);

/* As cwbc_corpus_column() and cwbc_corpus_structure(), but the caller closes the result, so that
 * what has been read of it does not stay resident. The column has its types and tokens only. */
CHECKED CwbcColumn *corpus_open_column(const CwbcCorpus *corpus, const char *name, GError **error);
CHECKED CwbcStructure *corpus_open_structure(const CwbcCorpus *corpus, const char *name,
                                             GError **error);

/* Fails if a file that the corpus had when it was opened has since been replaced or removed. */
CHECKED bool corpus_check_unchanged(const CwbcCorpus *corpus, GError **error);

/* ---- Its attributes ---- */

/* Opens a column outside any corpus, from those of its files that exist and are in `usable`: so a
 * caller can choose between the plain and the compressed form, or read staged files. */
CHECKED CwbcColumn *column_open(const char *name, const ComponentPaths *paths, ComponentSet usable,
                                GError **error);
CHECKED CwbcStructure *structure_open(const char *name, const ComponentPaths *paths,
                                      ComponentSet usable, GError **error);
CHECKED CwbcAlignment *alignment_open(const char *name, const ComponentPaths *paths,
                                      ComponentSet usable, GError **error);

/* Closes a column, a structure or an alignment that the caller has opened. It may be NULL. */
void attribute_close(void *attribute);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcColumn, attribute_close)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcStructure, attribute_close)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CwbcAlignment, attribute_close)

/* One of a column's files as it is, unverified; NULL if it was not found. */
const MappedFile *column_file(const CwbcColumn *column, Component component);
const Lexicon *column_lexicon(const CwbcColumn *column);
/* The tokens, for reading in bulk: what has been read does not stay resident. */
TokenStream column_token_stream(const CwbcColumn *column);
/* The big-endian ints of COMPONENT_LEXSRT (each verified to be an id) or COMPONENT_FREQS, one a
 * type. If the file is missing, the error says how to make it. */
CHECKED const void *column_table(const CwbcColumn *column, Component component, GError **error);
/* The same as native ints, in an array for array_free(). */
CHECKED uint32_t *column_copy_table(const CwbcColumn *column, Component component, GError **error);

/* Fails unless the structure has values, in files of the right size. */
CHECKED bool structure_require_values(const CwbcStructure *structure, GError **error);
/* Whether each region of `inner` is inside one of `outer`. A damaged region is inside nothing. */
bool structure_lies_within(const CwbcStructure *inner, const CwbcStructure *outer);
/* The number of the first region that ends at `position` or later; else the number of regions. */
uint32_t structure_seek(const CwbcStructure *structure, uint32_t position);
/* The same for the source ranges of an alignment's beads. */
uint32_t alignment_seek(const CwbcAlignment *alignment, uint32_t position);

#endif

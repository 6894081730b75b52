/* Finds the corpus that a user means by a name, the path of a registry file, or a data folder. */
#ifndef CWBC_CORPUS_FIND_H
#define CWBC_CORPUS_FIND_H

#include "format/registry.h"

typedef struct {
  const char *registry; /* the search path; see cwbc.h */
  const char *given;    /* a name, a registry file or a data folder */
  bool files_only;      /* a folder stands for its files, whatever registry and manifest say */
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

#endif

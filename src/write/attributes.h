/* Stages the files of a source's attributes where a registry entry wants them. The entry must list
 * every attribute of the source's schema. */
#ifndef CWBC_WRITE_ATTRIBUTES_H
#define CWBC_WRITE_ATTRIBUTES_H

#include "write/source.h"

typedef struct {
  CwbcContext *context;
  Transaction *transaction;
  Source *source;
  const RegistryEntry *entry;
} AttributeStaging;

/* ---- Structures: one task for each element and each tag attribute ---- */

size_t count_structure_tasks(const Schema *schema);
/* A TaskFunc for an AttributeStaging. */
CHECKED bool stage_structure_task(void *staging, size_t task, size_t worker, GError **error);

/* ---- Columns ---- */

/* For each column of the entry, the files that it is to have besides its lexicon. With `as_stored`
 * those are the ones that it has now, unless `output` asks for others. Refuses a name in
 * output->prefixes that is no column. */
CHECKED ComponentSet *choose_column_files(const RegistryEntry *entry, const CwbcOutput *output,
                                          bool as_stored, GError **error);

/* Numbers and indexes the columns. The commit removes all their files that are not in `files`. */
CHECKED bool stage_columns(const AttributeStaging *staging, const ComponentSet *files,
                           GError **error);

CHECKED bool stage_lexicon(Transaction *transaction, const ComponentPaths *paths,
                           const Lexicon *lexicon, GError **error);

#endif

/* Derives files from the types and tokens of columns, wherever those are kept. */
#ifndef CWBC_INDEX_INDEX_H
#define CWBC_INDEX_INDEX_H

#include "commit/transaction.h"
#include "format/column.h"
#include "format/component.h"

typedef struct IndexJob IndexJob;

/* The finished files of a job, by component; NULL where none was staged. */
typedef struct {
  Output *of[COMPONENT_COUNT];
} StagedFiles;

struct IndexJob {
  const char *name;
  const ComponentPaths *paths;
  Lexicon lexicon;
  TokenStream tokens;
  const uint32_t *frequencies; /* if the caller knows them; else NULL */
  /* Any of CWB's components of a column but the lexicon's two. Where compressed files would
   * overflow their offsets, the plain ones are staged instead, with a warning. */
  ComponentSet wanted;
  ComponentSet kept;   /* plain files that are in place, and need not be staged in that case */
  StagedFiles *staged; /* if not NULL, receives the result; start it from {0} */
  /* If not NULL, this is called on some worker with the ids in the signed order of their
   * strings. It lets a caller stage more files, such as the prefix index, without sorting again. */
  bool (*use_order)(const IndexJob *job, Transaction *transaction, const uint32_t *sorted,
                    GError **error);
  const void *data; /* for `use_order` */
};

/* Stages the wanted files of all jobs, in parallel and within context->memory. */
CHECKED bool index_columns(CwbcContext *context, Transaction *transaction, const IndexJob *jobs,
                           size_t count, GError **error);

/* Has the commit remove those of these files that get no staged successor. */
void remove_components(Transaction *transaction, const ComponentPaths *paths,
                       ComponentSet components);

/* The frequency of each type, to be released with array_free(). */
CHECKED uint32_t *count_tokens(CwbcContext *context, const TokenStream *tokens, uint32_t types,
                               GError **error);

/* The ids in signed order, to be released with array_free(). Equal types keep their order. */
CHECKED uint32_t *sort_lexicon(CwbcContext *context, const Lexicon *lexicon, GError **error);

#endif

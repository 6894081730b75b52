/* Where a built or merged corpus goes: one corpus, or the parts NAME_01, NAME_02, ... of a split.
 *
 * Open the target before reading any input. For each part, add the attributes to its entry, stage
 * the structures' files in its transaction, and call corpus_writer_stage(). Then commit. */
#ifndef CWBC_WRITE_WRITER_H
#define CWBC_WRITE_WRITER_H

#include "commit/transaction.h"
#include "format/column.h"
#include "format/registry.h"

enum { LIMIT_PARTS = 999 };

typedef struct CorpusWriter CorpusWriter;

typedef struct {
  Transaction *transaction; /* NULL in a dry run */
  RegistryEntry *entry;     /* with absolute paths, title, language, and the charset utf8 */
} CorpusWriterPart;

typedef struct {
  Lexicon lexicon;
  TokenStream tokens;
  const uint32_t *frequencies; /* may be NULL */
} CorpusWriterColumn;

/* Fills in the defaults, and opens part 0. `first_input` gives the default name, and may be NULL if
 * `output` has one. Without `force`, refuses a name or a folder that belongs to another corpus. A
 * dry run only warns of that, and touches nothing. The strings of `output` must outlive it. */
CHECKED CorpusWriter *corpus_writer_open(CwbcContext *context, const CwbcOutput *output,
                                         const char *first_input, bool dry_run, GError **error);
/* Without a commit, this also removes the folders that were created. */
void corpus_writer_free(CorpusWriter *target);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CorpusWriter, corpus_writer_free)

/* The corpus, or the first part of a split. Its transaction serves for scratch files. */
CorpusWriterPart *corpus_writer_first(const CorpusWriter *target);
/* Part `index`, from 0, of a split; opens it if it is the next. Parts belong to the target. They
 * are stored in FOLDER/NAME_01 and so on, or by default in data/NAME_01. */
CHECKED CorpusWriterPart *corpus_writer_part(CorpusWriter *target, size_t index, GError **error);

/* Refuses a name in `prefixes` that is no column of the part. corpus_writer_stage() does so too; a
 * caller that knows the columns sooner can spare the user the wait. */
CHECKED bool corpus_writer_check_prefixes(const CorpusWriter *target, const CorpusWriterPart *part,
                                          GError **error);

/* Stages all files of the part's columns, given in the order of its entry, which must be complete.
 * Nothing of `columns` is used after the call. */
CHECKED bool corpus_writer_stage(CorpusWriter *target, CorpusWriterPart *part,
                                 const CorpusWriterColumn *columns, GError **error);

/* Publishes all parts in place of what was there. Adds the closing lines to `summary`: the counts,
 * where the corpus is, and a query to try. */
CHECKED bool corpus_writer_commit(CorpusWriter *target, GString *summary, GError **error);

#endif

/* The one writer of corpora. It takes a source and does the rest: splitting, renumbering, indexing,
 * the registry entry, the manifest and the commit.
 *
 * 1. Create it before any input is read, so that a refusal comes early.
 * 2. Have it stage the source.
 * 3. Free whatever has scratch files in its transaction, such as an encoded text.
 * 4. Have it commit.
 *
 * A writer for a dry run checks what it can, locks nothing and stages nothing. */
#ifndef CWBC_WRITE_WRITER_H
#define CWBC_WRITE_WRITER_H

#include "write/source.h"

typedef struct CorpusWriter CorpusWriter;

/* For a new corpus, or the parts NAME_01, NAME_02, ... of a split. Without `force`, refuses a name
 * or a folder that belongs to another corpus; a dry run only warns of that. The strings of `output`
 * must outlive the writer. */
CHECKED CorpusWriter *corpus_writer_create(CwbcContext *context, const CwbcOutput *output,
                                           bool dry_run, GError **error);

/* For changing a stored corpus where it is. It keeps its paths, the owner's lines in its entry, and
 * its choice of files, unless `no_compress` or `prefixes` of `output` say otherwise. Takes over
 * `corpus`, locks it, and opens it again as it is then. `label` is for messages. */
CHECKED CorpusWriter *corpus_writer_update(CwbcContext *context, const CwbcOutput *output,
                                           CwbcCorpus *corpus, const char *label, bool dry_run,
                                           GError **error);
/* What is to be changed, as a corpus and as a source. Both belong to the writer. */
const CwbcCorpus *corpus_writer_old_corpus(const CorpusWriter *writer);
Source *corpus_writer_old_source(const CorpusWriter *writer);

/* Without a commit nothing has changed, and the folders that were created are removed again. */
void corpus_writer_free(CorpusWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CorpusWriter, corpus_writer_free)

/* For scratch files; NULL in a dry run. */
Transaction *corpus_writer_transaction(const CorpusWriter *writer);
/* The entry of the corpus, or of the first part. Its paths are absolute if it is a new one. */
const RegistryEntry *corpus_writer_entry(const CorpusWriter *writer);

/* Stages all files. Call it once. Nothing of the source is used afterwards. `inputs` ends with
 * NULL, and is for the record of what the source came from: files and folders as the user has named
 * them, or the data folders of corpora. A stored corpus that is changed adds them to its own. */
CHECKED bool corpus_writer_stage(CorpusWriter *writer, Source *source, const char *const *inputs,
                                 GError **error);

/* In place of the commit of a dry run: says what that would replace. */
void corpus_writer_preview(const CorpusWriter *writer, GString *summary);

/* Publishes each part in place of what was there. Adds the closing lines to `summary`: the counts,
 * what was replaced, where the corpus is, and a query to try. */
CHECKED bool corpus_writer_commit(CorpusWriter *writer, GString *summary, GError **error);

#endif

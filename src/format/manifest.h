/* The manifest, cwbc.json: what CWB's files and the registry cannot say about a corpus, which is
 * its schema, what it was made from, and the checksums of its files. It lies in the data folder,
 * and every corpus works without it. cwbc-manifest(5) gives the format. */
#ifndef CWBC_FORMAT_MANIFEST_H
#define CWBC_FORMAT_MANIFEST_H

#include "commit/transaction.h"
#include "format/schema.h"

#define MANIFEST_NAME "cwbc.json"

/* Stands for the first `tokens` words of a corpus; see verify/word_sample.h. {0} is none. */
typedef struct {
  uint32_t tokens;
  uint32_t crc;
} WordSample;

enum { FIRST_PREFIX = 8 /* bytes */, MOST_PREFIXES = 32 };

typedef struct {
  Checksum checksum;
  /* Of a file that stands alone: the CRCs of its first 8, 16, 32, ... bytes, short of the whole.
   * They show whether a shorter file is what a cut has left of it. */
  uint32_t prefixes[MOST_PREFIXES];
  size_t prefix_count;
  WordSample target; /* of an alignment's file: the other corpus, as the beads refer to it */
} FileRecord;

typedef struct {
  uint32_t tokens;
  Schema *schema;
  GPtrArray *inputs; /* what the corpus was made from, in UTF-8; empty if that is not known */
  GPtrArray *edited; /* the attributes that were added or rewritten after that, by stored name */
  GHashTable *files; /* the name of a file in the data folder, to its FileRecord */
} Manifest;

/* Copies the schema. No files are listed yet. */
Manifest *manifest_new(const Schema *schema, uint32_t tokens);
void manifest_free(Manifest *manifest);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Manifest, manifest_free)

/* Replaces the schema by a copy of this one, and the size. */
void manifest_set_schema(Manifest *manifest, const Schema *schema, uint32_t tokens);

/* The record of the file with this name, or NULL. */
FileRecord *manifest_file(const Manifest *manifest, const char *name);
/* Lists a file. Its record stays if it has this checksum, and is replaced otherwise. */
FileRecord *manifest_add_file(Manifest *manifest, const char *name, Checksum checksum);
/* Once all files are listed: completes the record of one that can now be read at `path`. */
CHECKED bool manifest_add_prefixes(Manifest *manifest, const char *name, const char *path,
                                   GError **error);

void manifest_note_edited(Manifest *manifest, const char *attribute);
bool manifest_was_edited(const Manifest *manifest, const char *attribute);

/* Reads the members, and does not look at the manifest's own checksum. `path` is for messages.
 * Nothing in the text is trusted: every name in the result is one that the registry can hold, and
 * the limits on columns and structures are kept. */
CHECKED Manifest *manifest_parse(const char *path, const char *text, size_t size, GError **error);
/* If the folder has none, the result is NULL and there is no error. The error is
 * CWBC_ERROR_DAMAGED if any byte has changed, and CWBC_ERROR_LIMIT for a later version. */
CHECKED Manifest *manifest_load(const char *folder, GError **error);
/* The same for a caller that does without a damaged manifest: that error goes to `damage`, which
 * may be NULL, and is no failure. */
CHECKED bool manifest_load_if_whole(const char *folder, Manifest **manifest, GError **damage,
                                    GError **error);
/* What can still be read of a damaged one, or NULL. */
Manifest *manifest_salvage(const char *folder);

/* ---- Writing ---- */

/* Lists the files that the transaction has staged in its folder, and takes out those that it
 * removes. A file that is staged as it was keeps its record. */
CHECKED bool manifest_note_changes(Manifest *manifest, Transaction *transaction, GError **error);
CHECKED bool manifest_stage(const Manifest *manifest, Transaction *transaction, GError **error);
/* Does both of the above, and commits. If `manifest` is NULL, it only commits. */
CHECKED bool manifest_commit(Manifest *manifest, Transaction *transaction, GError **error);

#endif

/* The manifest, cwbc.json: what CWB's files and the registry cannot say about a corpus. It lies in
 * the data folder, and every corpus works without it. cwbc-manifest(5) gives the format. */
#ifndef CWBC_FORMAT_MANIFEST_H
#define CWBC_FORMAT_MANIFEST_H

#include "commit/transaction.h"
#include "format/schema.h"

#define MANIFEST_NAME "cwbc.json"

typedef struct {
  uint32_t tokens;
  Schema *schema;
} Manifest;

void manifest_free(Manifest *manifest);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Manifest, manifest_free)

/* `path` is for messages. Nothing in the text is trusted: every name in the result is one that the
 * registry can hold, and the limits on columns and structures are kept. */
CHECKED Manifest *manifest_parse(const char *path, const char *text, size_t size, GError **error);
/* If the folder has none, the result is NULL and there is no error. */
CHECKED Manifest *manifest_load(const char *folder, GError **error);

CHECKED bool manifest_stage(Transaction *transaction, const char *folder, const Schema *schema,
                            uint32_t tokens, GError **error);

/* For cwb-encode, which creates no manifest but must not leave a wrong one: takes the attributes
 * that are being encoded anew out of the folder's manifest, or removes it if the first column is
 * among them. */
CHECKED bool manifest_forget(Transaction *transaction, const char *folder, const Schema *replaced,
                             GError **error);

#endif

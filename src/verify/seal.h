/* Holds a data folder's files against the checksums in its manifest. A folder with a manifest is
 * called sealed, and the manifest vouches for each file that still has its checksum. */
#ifndef CWBC_VERIFY_SEAL_H
#define CWBC_VERIFY_SEAL_H

#include "corpus/corpus.h"

/* What the manifest says of one attribute's files. No file is in two of the sets. */
typedef struct {
  ComponentSet vouched;   /* listed, and as they were */
  ComponentSet changed;   /* listed, and damaged */
  ComponentSet missing;   /* listed, and gone without a compressed file in their place */
  ComponentSet uncovered; /* there, but not listed, or rewritten */
  bool rewritten;         /* an encoder of another program has been at work since */
  bool may_be_intended;   /* a file is missing, or has changed and lost the time of the commit */
  Checksum recorded[COMPONENT_COUNT];
  Checksum found[COMPONENT_COUNT]; /* of the listed files that are there */
} Coverage;

typedef enum { ENCODING_UNKNOWN, ENCODING_KEPT, ENCODING_REPLACED } EncodingState;

/* It borrows what it is made from. */
typedef struct {
  CwbcContext *context;
  const RegistryEntry *entry;
  const char *folder;
  const Manifest *manifest; /* if NULL, every file is uncovered */
  int64_t time;             /* the manifest's, in nanoseconds */
  EncodingState first_column;
} Seal;

/* `manifest` is that of `folder`, or NULL. It is not used if CWB has replaced the whole corpus. */
Seal seal_of(CwbcContext *context, const RegistryEntry *entry, const char *folder,
             const Manifest *manifest);

/* Reads those of the attribute's files that are listed, on all threads. */
CHECKED bool seal_compare(Seal *seal, const RegistryAttribute *attribute, Coverage *coverage,
                          GError **error);

/* The same if all the encoder's files are later than the manifest, as they are once it has run
 * again. Otherwise nothing is read, and all sets are empty. */
CHECKED bool seal_compare_if_later(Seal *seal, const RegistryAttribute *attribute,
                                   Coverage *coverage, GError **error);

/* What is wrong with a changed or missing file, to follow its name in a sentence. */
char *coverage_describe_damage(const Coverage *coverage, Component component);

/* For a command that derives something from `files`: fails if the manifest of the attribute's
 * folder shows one of them to be damaged, or one that nothing can make again to be missing. */
CHECKED bool seal_verify_attribute(CwbcContext *context, const RegistryEntry *entry,
                                   const RegistryAttribute *attribute, ComponentSet files,
                                   GError **error);

/* Takes the files of a rewritten attribute out of a manifest, and notes it as edited. */
void seal_forget(const Seal *seal, const RegistryAttribute *attribute, Manifest *manifest);

/* Does that for all that CWB has rewritten in the folder. Whoever writes a manifest anew must do it
 * first: the new one will be later than those files, which would then pass for damaged. `entry` may
 * be NULL. */
CHECKED bool seal_forget_rewritten(CwbcContext *context, const RegistryEntry *entry,
                                   const char *folder, Manifest *manifest, GError **error);

/* Begins the transaction of a command that changes some files of a folder, and loads the manifest
 * if there is one. The command ends with manifest_commit(). `entry` may be NULL. */
CHECKED Transaction *seal_begin_change(CwbcContext *context, const RegistryEntry *entry,
                                       const char *folder, Manifest **manifest, GError **error);

#endif

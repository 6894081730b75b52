/* The examination of a corpus, and of each kind of attribute. Faults are recorded in the
 * ExaminedAttribute; an error means that it could not be examined. */
#ifndef CWBC_VERIFY_EXAMINE_H
#define CWBC_VERIFY_EXAMINE_H

#include "commit/transaction.h"
#include "corpus/corpus.h"
#include "index/index.h"
#include "verify/candidate.h"
#include "verify/validate.h"

/* The prefix index belongs to a higher layer, which lends these; see prefix_index_calls(). */
typedef struct {
  const void *setup;
  bool (*verify)(const void *setup, const Lexicon *lexicon, const uint32_t *sorted,
                 Component component, const char *path, GError **error);
  /* Whether the file is whole, and has the fingerprint of another lexicon. */
  bool (*is_of_other_lexicon)(const void *setup, const Lexicon *lexicon, Component component,
                              const Stored *files);
  bool (*stage)(const IndexJob *job, Transaction *transaction, const uint32_t *sorted,
                GError **error);
} PrefixIndexCalls;

typedef enum {
  SCOPE_USUAL, /* files that all have their checksums are not held against each other */
  SCOPE_FULL,  /* they are */
  /* As usual, but only what a copy of the corpus would inherit unseen: no alignments, and not
   * whether the strings are valid in the charset. */
  SCOPE_SOURCE,
} ExaminationScope;

/* One examination of all the attributes of a corpus. The caller sets the first members. */
typedef struct {
  CwbcContext *context;
  const CwbcCorpus *corpus;
  const char *registry;     /* as the user gave it */
  const Manifest *manifest; /* whose checksums count; may be NULL */
  ExaminationScope scope;
  const char *structure; /* if not NULL, only this one's element need be examined */
  bool trusts_owner;     /* what may have been changed on purpose has been, and is no fault */
  PrefixIndexCalls prefix_index;
  Transaction *transaction; /* if not NULL, repairs are staged in it */

  const RegistryEntry *entry;
  Schema *schema;      /* as records and names have it */
  const char *element; /* the name of that of `structure` */
  Seal seal;
  Digester digester;
  ExaminedAttribute *attributes; /* one for each of the entry's */
  guint count;                   /* of those */
  uint32_t tokens;               /* CWBC_NONE while or if that is unknown */
} Examination;

CHECKED bool examine_corpus(Examination *examination, GError **error);
void examination_clear(Examination *examination);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Examination, examination_clear)

/* For a command that adds to a structure: fails if that is damaged. One without any file has yet to
 * be encoded. */
CHECKED bool verify_structure_source(CwbcContext *context, const RegistryEntry *entry,
                                     const RegistryAttribute *attribute, GError **error);

/* ---- Its parts ---- */

/* Examines the lexicon, its offsets, its order and its prefix index. Sets `lexicon` only if its
 * types can be used. It then borrows `offsets`, which were found in .lexicon and not taken from
 * its index. */
CHECKED bool examine_types(const Examination *examination, ExaminedAttribute *examined,
                           Buffer *offsets, Lexicon *lexicon, GError **error);
/* Examines the tokens and all that derives from them. Sets `trusted` to the candidate from which
 * files may be rebuilt, if there is one. */
CHECKED bool examine_tokens(Examination *examination, ExaminedAttribute *examined,
                            const Lexicon *lexicon, Candidate **trusted, GError **error);
/* Does both of the above, stages the repairs, and sets examined->tokens if it can. */
CHECKED bool examine_column(Examination *examination, ExaminedAttribute *examined, GError **error);
/* For a command that is about to replace or remove some of a column's files, going by the tokens in
 * `source`. Fails unless the other files show those and the lexicon to be right. Sets `faulty` to
 * the files that do not fit them. */
CHECKED bool verify_column_sources(CwbcContext *context, const RegistryAttribute *attribute,
                                   ComponentSet source, ComponentSet *faulty, GError **error);

CHECKED bool examine_structure(const Examination *examination, ExaminedAttribute *examined,
                               GError **error);
/* Once all structures are examined: holds each element and its tag attributes against each other,
 * and stages the repairs that need no checksum. */
CHECKED bool examine_elements(const Examination *examination, GError **error);
CHECKED bool examine_alignment(const Examination *examination, ExaminedAttribute *examined,
                               GError **error);

/* The corpus that an alignment points into. */
typedef struct {
  CwbcCorpus *corpus;
  CwbcColumn *words;
  uint32_t tokens; /* CWBC_NONE if it cannot be opened */
} AlignedCorpus;

AlignedCorpus aligned_corpus_open(const Examination *examination, const char *name);
void aligned_corpus_clear(AlignedCorpus *target);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AlignedCorpus, aligned_corpus_clear)

/* Blames well-formed beads if their `target`, which is open, has changed under them. `stated` is
 * its size according to the .alg, or CWBC_NONE. Returns the size that it had when it was aligned.
 */
uint32_t examine_target(const Examination *examination, ExaminedAttribute *examined,
                        const AlignedCorpus *target, uint32_t stated);

/* Gives the files that are staged for an attribute the times that suit those that stay. Fails if
 * one of them does not have the checksum that the manifest records for it. */
CHECKED bool finish_repair(const Examination *examination, const ExaminedAttribute *examined,
                           GError **error);
/* Marks lost files as repairable, and stages them, if their recorded bytes are still to be had:
 * text_id has the regions of text, and a file that is too long may start with them. */
CHECKED bool repair_from_copies(const Examination *examination, ExaminedAttribute *examined,
                                GError **error);

/* Files that are read together are made together: adds the rest of their groups. */
ComponentSet whole_groups(ComponentSet components);

/* The shell command that removes those of `files` that exist. */
char *examined_removal(const ExaminedAttribute *examined, ComponentSet files);

/* Blames the file if one of its `strings`, which are `things`, is not valid in the charset. */
void examine_encoding(const Examination *examination, ExaminedAttribute *examined,
                      Component component, const Lexicon *strings, const char *things);

#endif

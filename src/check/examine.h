/* The examination of each kind of attribute. Faults are recorded in the ExaminedAttribute; an
 * error means that it could not be examined. */
#ifndef CWBC_CHECK_EXAMINE_H
#define CWBC_CHECK_EXAMINE_H

#include "commit/transaction.h"
#include "corpus/corpus.h"
#include "trie/prefix_index.h"
#include "verify/candidate.h"
#include "verify/validate.h"

/* One examination of all the attributes of a corpus. */
typedef struct {
  CwbcContext *context;
  const CwbcCorpus *corpus;
  const RegistryEntry *entry;
  const GArray *structures; /* of StoredStructure, as records and names group them */
  const char *registry;     /* as the user gave it */
  PrefixIndexSetup prefix_setup;
  Digester digester;
  Transaction *transaction;      /* if not NULL, repairs are staged in it */
  ExaminedAttribute *attributes; /* one for each of the entry's */
  uint32_t tokens;               /* CWBC_NONE while or if that is unknown */
} Examination;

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

CHECKED bool examine_structure(const Examination *examination, ExaminedAttribute *examined,
                               GError **error);
CHECKED bool examine_alignment(const Examination *examination, ExaminedAttribute *examined,
                               GError **error);

/* The shell command that removes those of `files` that exist. */
char *examined_removal(const ExaminedAttribute *examined, ComponentSet files);

/* Blames the file if one of its `strings`, which are `things`, is not valid in the charset. */
void examine_encoding(const Examination *examination, ExaminedAttribute *examined,
                      Component component, const Lexicon *strings, const char *things);

/* ---- The findings in words: report.c ---- */

/* Appends the faults that the examination's transaction repairs. */
void tell_repairs(const Examination *examination, GString *text);
/* Appends all faults with their remedies, the notes, and a closing line. Returns the number of
 * faults. */
uint32_t tell_findings(const Examination *examination, GString *text);

#endif

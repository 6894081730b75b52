/* One version of a column's tokens, and the files that bear it out.
 *
 * In a sound column all files give the same account. In a damaged one the frequencies that
 * different files suggest lead to different accounts, and one of those has to be believed. */
#ifndef CWBC_VERIFY_CANDIDATE_H
#define CWBC_VERIFY_CANDIDATE_H

#include "format/huffman.h"
#include "verify/digest.h"

/* The files that hold the tokens or derive from them. */
enum {
  COMPONENTS_OF_TOKENS = 1 << COMPONENT_CORPUS | 1 << COMPONENT_FREQS | COMPONENTS_HUFFMAN |
                         COMPONENTS_PLAIN_INDEX | COMPONENTS_GOLOMB,
};

typedef struct {
  Digester *digester;
  const ExaminedAttribute *examined;
  Component origin; /* the file that suggested the frequencies */
  uint32_t types, tokens;
  uint32_t *frequencies;
  bool regular; /* see Tally; known only if the tokens themselves were read */

  uint64_t digest;
  const TokenView *source; /* the first of the views that agree, or NULL */
  size_t agreeing_views;   /* how many of them agree */
  TokenView views[VIEW_KIND_COUNT];
  HuffmanCode code;

  ComponentSet agreeing;
  char *mismatches[COMPONENT_COUNT]; /* the findings, if this account is true */
} Candidate;

void candidate_free(Candidate *candidate);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Candidate, candidate_free)

/* Takes the frequencies from `origin`: CORPUS, FREQS, REVCIDX or CISCODE, which must exist. If that
 * file suggests none, the error is a finding. */
CHECKED Candidate *candidate_propose(Digester *digester, const ExaminedAttribute *examined,
                                     uint32_t types, Component origin, GError **error);

/* Holds every other file against the account. */
CHECKED bool candidate_compare_files(Candidate *candidate, GError **error);

void candidate_blame_mismatches(const Candidate *candidate, ExaminedAttribute *examined);

bool candidates_have_same_frequencies(const Candidate *candidate, const Candidate *other);

#endif

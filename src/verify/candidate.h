/* A candidate for the token sequence of a column, and which files agree with it.
 *
 * All derived files depend on the frequencies, and an index cannot even be read without them. So
 * a candidate starts from the frequencies that one file, its origin, implies. Every other file
 * then either agrees or has a mismatch. In a sound column all origins lead to the same
 * candidate. In a damaged one they may not, and examine_tokens.c chooses among them. */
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
  Component origin; /* the file that gave the frequencies */
  uint32_t types, tokens;
  uint32_t *frequencies;
  bool regular; /* see TokenSummary; false without a source */

  Component leader; /* the file that gave the order, and `digest`; else COMPONENT_COUNT */
  uint64_t digest;
  const TokenView *source; /* the first of the views that agree, or NULL */
  size_t agreeing_views;   /* how many of them agree */
  TokenView views[VIEW_KIND_COUNT];
  HuffmanCode code;

  ComponentSet agreeing;
  ComponentSet reordered; /* copies that are whole and have these frequencies, in another order */
  uint64_t digests[VIEW_KIND_COUNT]; /* of those */
  FileFaults mismatches;             /* the faults, if this candidate is right */
} Candidate;

void candidate_free(Candidate *candidate);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Candidate, candidate_free)

/* Takes the frequencies from `origin`: CORPUS, FREQS, REVCIDX or CISCODE, which must exist. If
 * that file gives none, the error is a file fault. The digester and the attribute are borrowed. */
CHECKED Candidate *candidate_propose(Digester *digester, const ExaminedAttribute *examined,
                                     uint32_t types, Component origin, GError **error);

/* Compares each derived file with the candidate token sequence. */
CHECKED bool candidate_compare_files(Candidate *candidate, GError **error);

/* The candidate of a view that is among candidate->reordered, with all files compared. */
CHECKED Candidate *candidate_in_order_of(const Candidate *candidate, ViewKind kind, GError **error);

/* Compares the offsets of coded data that has a mismatch, or is missing, with those that the
 * tokens imply. That takes a pass through the source, which must exist. */
CHECKED bool candidate_compare_offsets(Candidate *candidate, GError **error);

/* Records each mismatch as a fault of its file. */
void candidate_blame_mismatches(const Candidate *candidate, ExaminedAttribute *examined);

bool candidates_have_same_frequencies(const Candidate *candidate, const Candidate *other);

#endif

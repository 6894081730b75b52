/* Reads a view to its end, in parallel, and sums up its tokens in 64 bits. digest.c explains
 * how. */
#ifndef CWBC_VERIFY_DIGEST_H
#define CWBC_VERIFY_DIGEST_H

#include "verify/token_view.h"

typedef struct {
  const CwbcContext *context;
  uint64_t key;
  uint32_t summed; /* the hashes of the positions below this ... */
  uint64_t sum;    /* ... add up to this */
} Digester;

/* Only the digests of one digester can be compared. */
Digester digester_new(const CwbcContext *context);

typedef struct {
  uint64_t digest;
  uint32_t *frequencies; /* to be released with array_free() */
  bool regular;          /* every type occurs, and first does so after all those with lower ids */
} TokenSummary;

/* For a view that is not inverted. It also counts the tokens of each type. */
CHECKED bool digest_tokens(const Digester *digester, const TokenView *view, TokenSummary *summary,
                           GError **error);

/* For an inverted view. It is a file fault unless every position is listed just once. The
 * summary gets no frequencies. */
CHECKED bool digest_runs(Digester *digester, const TokenView *view, TokenSummary *summary,
                         GError **error);

#endif

/* Reads a view to its end, in parallel, and sums up its tokens in 64 bits.
 *
 * The digest is the sum, over all tokens, of a hash of the position times 2 * id + 1. The order of
 * the terms does not matter, so tokens and index can each be read from front to back and compared
 * without holding either. The hash has a random key: two different columns share a digest with a
 * chance of at most one in 2^32, whatever the damage, and never if one position was changed. */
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

/* For the forms that are not inverted. */
CHECKED bool digest_tokens(const Digester *digester, const TokenView *view, TokenSummary *summary,
                           GError **error);

/* For the inverted forms. It is a finding unless every position is listed just once. */
CHECKED bool digest_runs(Digester *digester, const TokenView *view, uint64_t *digest,
                         GError **error);

#endif

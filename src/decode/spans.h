/* The stretches of a corpus that are to be printed, in order. */
#ifndef CWBC_DECODE_SPANS_H
#define CWBC_DECODE_SPANS_H

#include "decode/plan.h"

typedef struct {
  CwbcRange asked;   /* the match, or the single token, behind it */
  CwbcRange range;   /* that, with its context */
  uint64_t number;   /* of the match, from 1 */
  bool has_two_ends; /* the input gave a last position too */
  bool is_gap;       /* outside the subcorpus: only its tags are printed */
} Span;

typedef struct SpanSource SpanSource;

CHECKED SpanSource *span_source_new(const CwbcContext *context, const Plan *plan, GError **error);
void span_source_free(SpanSource *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SpanSource, span_source_free)

/* Gives the next span, or sets `end`. */
CHECKED bool span_source_next(SpanSource *source, Span *span, bool *end, GError **error);
/* Whether asking for the next span will not wait for input. */
bool span_source_ready(const SpanSource *source);

#endif

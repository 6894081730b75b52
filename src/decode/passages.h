/* The stretches of a corpus that are to be printed, in order. */
#ifndef CWBC_DECODE_PASSAGES_H
#define CWBC_DECODE_PASSAGES_H

#include "decode/printout.h"

typedef struct {
  CwbcRange asked;   /* the match, or the single token, behind it */
  CwbcRange range;   /* that, with its context */
  uint64_t number;   /* of the match, from 1 */
  bool has_two_ends; /* the input gave a last position too */
  bool is_gap;       /* outside the subcorpus: only its tags are printed */
} Passage;

typedef struct PassageReader PassageReader;

CHECKED PassageReader *passage_reader_new(const CwbcContext *context, const Printout *printout,
                                          GError **error);
void passage_reader_free(PassageReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PassageReader, passage_reader_free)

/* Gives the next span, or sets `end`. */
CHECKED bool passage_reader_next(PassageReader *reader, Passage *passage, bool *end,
                                 GError **error);
/* Whether asking for the next span will not wait for input. */
bool passage_reader_ready(const PassageReader *reader);

#endif

/* The passages of a corpus that are to be printed, in order. */
#ifndef CWBC_DECODE_PASSAGES_H
#define CWBC_DECODE_PASSAGES_H

#include "decode/printout.h"

typedef struct {
  CwbcRange asked;   /* the match, or else the tokens that it was made for */
  CwbcRange range;   /* the same with its context */
  uint64_t number;   /* of the match, from 1 */
  bool has_two_ends; /* the input gave a last position too */
  bool is_gap;       /* outside the subcorpus: only its tags are printed */
} Passage;

typedef struct PassageReader PassageReader;

CHECKED PassageReader *passage_reader_new(const CwbcContext *context, const Printout *printout,
                                          GError **error);
void passage_reader_free(PassageReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PassageReader, passage_reader_free)

/* Gives the next passage, or sets `end`. */
CHECKED bool passage_reader_next(PassageReader *reader, Passage *passage, bool *end,
                                 GError **error);
/* Whether the next passage can be had without waiting for input. */
bool passage_reader_ready(const PassageReader *reader);

#endif

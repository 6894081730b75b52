/* Turns parts of passages into text. A Renderer serves one thread at a time. */
#ifndef CWBC_DECODE_RENDER_H
#define CWBC_DECODE_RENDER_H

#include "decode/token_lines.h"

typedef struct {
  CwbcRange asked;   /* the match, or else the tokens that it was made for */
  CwbcRange range;   /* the same with its context */
  uint64_t number;   /* of the match, from 1 */
  bool has_two_ends; /* the input gave a last position too */
  bool is_gap;       /* outside the subcorpus: only its tags are printed */
} Passage;

/* A passage, or what lies between two of the places where it is cut for the blocks of output. */
typedef struct {
  Passage passage;
  CwbcRange range;
} PassagePart;

void print_document_start(TextWriter *writer, const Printout *printout);
void print_document_end(TextWriter *writer, const Printout *printout);

typedef struct Renderer Renderer;

Renderer *renderer_new(const Printout *printout);
void renderer_free(Renderer *renderer);

/* `types` is as for token_lines_load(). */
CHECKED bool render_part(Renderer *renderer, Buffer *out, const PassagePart *part,
                         const PrintedTypes *const *types, GError **error);

#endif

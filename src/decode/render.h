/* Turns parts of spans into text: frames, tags and tokens. One thread at a time. */
#ifndef CWBC_DECODE_RENDER_H
#define CWBC_DECODE_RENDER_H

#include "decode/spans.h"
#include "decode/spellings.h"

/* As much of a span as fits into one block of work. */
typedef struct {
  Span span;
  CwbcRange range;
} Piece;

typedef struct Renderer Renderer;

Renderer *renderer_new(const Plan *plan);
void renderer_free(Renderer *renderer);

/* `types` is as for token_lines_load(). */
CHECKED bool render_piece(Renderer *renderer, Buffer *out, const Piece *piece,
                          const Spellings *const *types, GError **error);

#endif

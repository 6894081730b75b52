/* Turns parts of passages into text. A Renderer serves one thread at a time. */
#ifndef CWBC_DECODE_RENDER_H
#define CWBC_DECODE_RENDER_H

#include "decode/passages.h"
#include "decode/token_lines.h"

/* A passage, or what lies between two of the places where it is cut for the blocks of output. */
typedef struct {
  Passage passage;
  CwbcRange range;
} PassagePart;

typedef struct Renderer Renderer;

Renderer *renderer_new(const Printout *printout);
void renderer_free(Renderer *renderer);

/* `types` is as for token_lines_load(). */
CHECKED bool render_part(Renderer *renderer, Buffer *out, const PassagePart *part,
                         const PrintedTypes *const *types, GError **error);

#endif

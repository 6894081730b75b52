/* What stands before and after the whole text, and before and after each span. */
#ifndef CWBC_DECODE_FRAME_H
#define CWBC_DECODE_FRAME_H

#include "decode/spans.h"

void put_document_start(Buffer *out, const Plan *plan);
void put_document_end(Buffer *out, const Plan *plan);

CHECKED bool put_span_start(Buffer *out, const Plan *plan, const Span *span, GError **error);
void put_span_end(Buffer *out, const Plan *plan);

#endif

/* Joins stored corpora into one, or into the parts of a split. */
#ifndef CWBC_WRITE_JOIN_H
#define CWBC_WRITE_JOIN_H

#include "write/layout.h"
#include "write/writer.h"

/* Stages the measured layout in the target, cut into parts unless `split_at` is 0. Every part has
 * all the attributes. What remains to do is corpus_writer_commit(). */
CHECKED bool join_to_target(CwbcContext *context, const Layout *layout, uint32_t split_at,
                            CorpusWriter *target, GError **error);

/* Refuses more tokens than one corpus can hold; `remedy` ends the message. */
CHECKED bool join_check_size(const CwbcContext *context, const Layout *layout, const char *remedy,
                             GError **error);

#endif

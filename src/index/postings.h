/* The files that hold a column's positions by id. Each call advances by twice the tokens. */
#ifndef CWBC_INDEX_POSTINGS_H
#define CWBC_INDEX_POSTINGS_H

#include "index/task.h"

/* .corpus.rev and .corpus.rdx */
CHECKED bool postings_write_plain(const Task *task, GError **error);
/* .crc and .crx. Clears `fits`, and stops, at an offset beyond the limit. */
CHECKED bool postings_write_golomb(const Task *task, bool *fits, GError **error);

#endif

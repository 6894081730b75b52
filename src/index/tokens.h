/* The files that hold a column's ids by position. Each call advances by the number of tokens. */
#ifndef CWBC_INDEX_TOKENS_H
#define CWBC_INDEX_TOKENS_H

#include "index/task.h"

/* .corpus */
CHECKED bool tokens_write_plain(const Task *task, GError **error);
/* .hcd, .huf and .huf.syn. Clears `fits`, and stops, at an offset beyond the limit. */
CHECKED bool tokens_write_huffman(const Task *task, bool *fits, GError **error);

#endif

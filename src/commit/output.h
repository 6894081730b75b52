/* A file being written. It belongs to a transaction, which syncs, closes and frees it. Any number
 * may exist at once: only some keep a descriptor, and buffers grow with need. */
#ifndef CWBC_COMMIT_OUTPUT_H
#define CWBC_COMMIT_OUTPUT_H

#include "base/error.h"

typedef struct Output Output;

/* Buffered, from one thread at a time. A file is written by these or by output_write_at(). */
CHECKED bool output_append(Output *output, const void *bytes, size_t size, GError **error);
/* The same as a CwbcWriteFunc. */
CHECKED bool write_to_output(const char *bytes, size_t size, void *output, GError **error);
/* Appends native ints in big-endian order. */
CHECKED bool output_append_ints(Output *output, const uint32_t *ints, size_t count, GError **error);

/* Unbuffered, from several threads at once. */
CHECKED bool output_write_at(Output *output, uint64_t offset, const void *bytes, size_t size,
                             GError **error);
/* Sees appended bytes only after output_finish(). */
CHECKED bool output_read_at(Output *output, uint64_t offset, void *into, size_t size,
                            GError **error);

/* Says that the file is complete: flushes and frees its buffer, and starts write-back. The
 * commit does this for files that still need it. */
CHECKED bool output_finish(Output *output, GError **error);

/* Where a finished file can be read until the commit. */
const char *output_staged_path(const Output *output);

#endif

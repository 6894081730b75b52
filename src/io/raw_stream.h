/* The stored bytes of an input: a file, a pipe, standard input, or a command's output. */
#ifndef CWBC_IO_RAW_STREAM_H
#define CWBC_IO_RAW_STREAM_H

#include <sys/types.h>

#include "base/context.h"
#include "io/stream.h"

typedef struct {
  Stream stream;
  const CwbcContext *context;
  int fd;
  bool borrowed; /* standard input */
  pid_t child;   /* or 0 */
  bool regular;
  uint64_t size; /* of a regular file, from where reading started */
  uint64_t position;
  bool complete; /* the last read showed the end */
} RawStream;

/* `name` must outlive the input. Release it with stream_free(). */
CHECKED RawStream *raw_stream_open(const CwbcContext *context, const char *name, bool commands,
                                   GError **error);

#endif

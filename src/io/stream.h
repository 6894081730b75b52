/* A stream of bytes that can be looked into before it is read. An input is a stack of them. */
#ifndef CWBC_IO_STREAM_H
#define CWBC_IO_STREAM_H

#include <sys/types.h>

#include "base/context.h"
#include "base/memory.h"

typedef struct Stream Stream;

/* It is the first member of each kind of stream. */
struct Stream {
  /* Gives at least one byte, or none at the end. `room` is not 0. */
  bool (*produce)(Stream *stream, char *into, size_t room, size_t *got, GError **error);
  void (*clear)(Stream *stream); /* may be NULL */
  Stream *below;                 /* what it reads and owns, or NULL */
  const char *name;              /* for messages */
  const char *compressor;        /* the program that wrote what a decompressor reads; else NULL */

  Buffer ahead; /* produced, and from `used` on not yet read */
  size_t used;
  bool ended;
};

void stream_free(Stream *stream);

CHECKED bool stream_read(Stream *stream, void *into, size_t room, size_t *got, GError **error);

/* Adds up to `step` bytes to those ahead, or sets `ended`. Those ahead may move. */
CHECKED bool stream_fetch(Stream *stream, size_t step, GError **error);

static inline char *stream_ahead(const Stream *stream) {
  return stream->ahead.data ? stream->ahead.data + stream->used : NULL;
}
static inline size_t stream_count(const Stream *stream) {
  return stream->ahead.size - stream->used;
}
static inline void stream_skip(Stream *stream, size_t size) { stream->used += size; }

static inline bool stream_starts_with(const Stream *stream, const char *bytes, size_t size) {
  return stream_count(stream) >= size && memcmp(stream_ahead(stream), bytes, size) == 0;
}

/* Fetches enough to show any magic number or byte order mark. None of those holds an LF, so a short
 * line from a terminal or a pipe is not kept waiting. */
CHECKED bool stream_fetch_signature(Stream *stream, GError **error);

/* ---- The stored bytes of a file, a pipe, standard input, or a command's output ---- */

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

/* ---- Filters ---- */

/* Each looks at the start of the stream, and puts another on top of it if there is work to do.
 * Even after a failure, `*stream` is the one to free. */

CHECKED bool filter_compression(Stream **stream, GError **error);

/* A byte order mark overrules `from`. Either name may be NULL, as in TextStreamOptions. */
CHECKED bool filter_encoding(Stream **stream, const char *from, const char *to, GError **error);

#endif

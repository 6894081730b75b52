/* A user's input as a stream of bytes: decompressed, transcoded, and with LF or CRLF line ends. */
#ifndef CWBC_IO_TEXT_STREAM_H
#define CWBC_IO_TEXT_STREAM_H

#include "base/context.h"

typedef struct Source Source;

typedef struct {
  const char *from; /* the encoding to convert from; NULL: none, but UTF-16 or -32 by its mark */
  const char *to;   /* what to convert to, as iconv names it; NULL is UTF-8 */
  bool commands;    /* a name that starts with "|", and is no file, is a shell command */
} SourceOptions;

/* "-" is standard input. Compression is recognised by content, so this waits for the first bytes. A
 * byte order mark overrules `from`. A UTF-8 mark is left in place; that of a converted input is
 * dropped. `options` may be NULL. */
CHECKED Source *source_open(const CwbcContext *context, const char *name,
                            const SourceOptions *options, GError **error);
void source_free(Source *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Source, source_free)

/* The name for messages. */
const char *source_name(const Source *source);

/* Reads what is at hand, waiting only if that is nothing. `got` is 0 at the end, and by then the
 * checksum, the command's exit status and the file's size have been found in order. */
CHECKED bool source_read(Source *source, void *into, size_t room, size_t *got, GError **error);

/* Bytes of the stored, perhaps compressed, input that are used up. */
uint64_t source_consumed(const Source *source);

/* If the source is a named regular file whose bytes need no change: its descriptor, which stays the
 * source's, and its size, so that threads can read it with pread(). Otherwise -1. */
int source_plain_file(const Source *source, uint64_t *size);

#endif

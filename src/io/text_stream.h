/* A user's input as a stream of bytes: decompressed, transcoded, and with LF or CRLF line ends. */
#ifndef CWBC_IO_TEXT_STREAM_H
#define CWBC_IO_TEXT_STREAM_H

#include "base/context.h"

typedef struct TextStream TextStream;

typedef struct {
  const char *from; /* the encoding to convert from; NULL: none, but UTF-16 or -32 by a BOM */
  const char *to;   /* what to convert to, as iconv names it; NULL is UTF-8 */
  bool commands;    /* a name that starts with "|", and is no file, is a shell command */
} TextStreamOptions;

/* "-" is standard input. Compression is recognised by content, so this waits for the first bytes. A
 * byte order mark overrules `from`. UTF-8's mark is left in place; that of a converted input is
 * dropped. `options` may be NULL. */
CHECKED TextStream *text_stream_open(const CwbcContext *context, const char *name,
                                     const TextStreamOptions *options, GError **error);
void text_stream_free(TextStream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TextStream, text_stream_free)

/* The name for messages. */
const char *text_stream_name(const TextStream *stream);

/* Reads what is at hand, waiting only if that is nothing. `got` is 0 at the end, and by then the
 * checksum, the command's exit status and the file's size have been found in order. */
CHECKED bool text_stream_read(TextStream *stream, void *into, size_t room, size_t *got,
                              GError **error);

/* Whether CWB reads the same text: it is plain, or gzip or bzip2 under the usual name. */
bool text_stream_suits_cwb(const TextStream *stream);

/* Bytes of the stored, perhaps compressed, input that are used up. */
uint64_t text_stream_consumed(const TextStream *stream);

/* If the input is a named regular file whose bytes need no change: its descriptor, which stays the
 * stream's, and its size, so that threads can read it with pread(). Otherwise -1. */
int text_stream_plain_file(const TextStream *stream, uint64_t *size);

#endif

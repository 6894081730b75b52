/* Builds the stack of streams that turns an input into text. Each reads the one below it, and is
 * there only if the first bytes call for it:
 *
 *   line ends      CR to LF              this file
 *   transcoders    UTF-16 to UTF-8 ...   transcode.c
 *   decompressors  gzip, xz ...          decompress.c
 *   raw stream     file, pipe, command   stream.c
 *
 * For a plain file the stack is the raw stream alone, and the caller may read the file directly. */
#include "io/text_stream.h"

#include "base/limits.h"
#include "io/stream.h"

struct TextStream {
  char *name;
  Stream *top;      /* the top of the stack */
  RawStream *input; /* its bottom */
};

/* ---- The line ends of the old Mac OS, which some spreadsheets still write ---- */

enum {
  /* CWB's longest line: in any file that it reads as lines, an LF comes sooner. */
  EVIDENCE = 64 << 10,
  LOOK_STEP = 16 << 10,
};

typedef struct {
  Stream stream;
  bool after_return;
} ReturnFilter;

static bool replace_returns(Stream *stream, char *into, size_t room, size_t *got, GError **error) {
  ReturnFilter *self = (ReturnFilter *)stream;
  size_t size = 0;
  do {
    if (!stream_read(stream->below, into, room, &size, error)) return false;
    for (size_t i = 0; i < size; i++) {
      const char byte = into[i];
      if (byte != '\n' || !self->after_return) into[(*got)++] = byte == '\r' ? '\n' : byte;
      self->after_return = byte == '\r';
    }
  } while (size > 0 && *got == 0);
  return true;
}

/* Looks at each byte once. The answer does not depend on the pieces in which the bytes arrive. */
static bool has_lone_returns(Stream *stream, bool *found, GError **error) {
  size_t horizon = LIMIT_LINE + 1;
  *found = false;
  for (size_t at = 0; at < horizon; at++) {
    if (at == stream_count(stream) && !stream_fetch(stream, LOOK_STEP, error)) return false;
    if (at == stream_count(stream)) break;
    const char byte = stream_ahead(stream)[at];
    if (byte == '\n') {
      *found = false;
      break;
    }
    if (byte == '\r' && !*found) {
      *found = true;
      horizon = at + 1 + EVIDENCE;
    }
  }
  return true;
}

/* Lines end in CR alone if there is a CR, and no LF before it or in the next 64 KiB. Otherwise a CR
 * inside a line is data. */
static bool filter_line_ends(Stream **stream, GError **error) {
  bool found = false;
  if (!has_lone_returns(*stream, &found, error)) return false;
  if (!found) return true;
  ReturnFilter *self = g_new0(ReturnFilter, 1);
  self->stream = (Stream){.produce = replace_returns, .below = *stream, .name = (*stream)->name};
  *stream = &self->stream;
  return true;
}

/* ---- The stack of streams ---- */

TextStream *text_stream_open(const CwbcContext *context, const char *name,
                             const TextStreamOptions *options, GError **error) {
  const TextStreamOptions chosen = options ? *options : (TextStreamOptions){0};
  g_autoptr(TextStream) stream = g_new0(TextStream, 1);
  stream->name = g_strdup(name);
  stream->input = raw_stream_open(context, stream->name, chosen.commands, error);
  if (!stream->input) return NULL;
  stream->top = &stream->input->stream;
  if (!filter_compression(&stream->top, error) ||
      !filter_encoding(&stream->top, chosen.from, chosen.to, error) ||
      !filter_line_ends(&stream->top, error)) {
    return NULL;
  }
  return g_steal_pointer(&stream);
}

void text_stream_free(TextStream *stream) {
  if (!stream) return;
  stream_free(stream->top);
  g_free(stream->name);
  g_free(stream);
}

const char *text_stream_name(const TextStream *stream) { return stream->top->name; }

bool text_stream_read(TextStream *stream, void *into, size_t room, size_t *got, GError **error) {
  /* A few compressed bytes can stand for hours of text, so the input's own check is not enough. */
  return context_continue(stream->input->context, error) &&
         stream_read(stream->top, into, room, got, error);
}

bool text_stream_suits_cwb(const TextStream *stream) {
  const Stream *top = stream->top;
  if (!top->below) return true;
  return !top->below->below &&
         ((g_strcmp0(top->compressor, "gzip") == 0 && g_str_has_suffix(stream->name, ".gz")) ||
          (g_strcmp0(top->compressor, "bzip2") == 0 && g_str_has_suffix(stream->name, ".bz2")));
}

uint64_t text_stream_consumed(const TextStream *stream) {
  return stream->input->position - stream_count(&stream->input->stream);
}

int text_stream_plain_file(const TextStream *stream, uint64_t *size) {
  const RawStream *input = stream->input;
  /* Files that the kernel makes up, as in /proc, have more bytes than their size says. */
  if (stream->top != &input->stream || !input->regular || input->borrowed ||
      input->position > input->size) {
    return -1;
  }
  *size = input->size;
  return input->fd;
}

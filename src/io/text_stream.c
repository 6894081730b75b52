#include "io/text_stream.h"

#include "io/filters.h"
#include "io/raw_stream.h"

struct TextStream {
  char *name;
  Stream *top;      /* the top of the stack */
  RawStream *input; /* its bottom */
};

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

#include "io/text_stream.h"

#include "io/filters.h"
#include "io/raw_stream.h"

struct TextStream {
  char *name;
  Stream *text;     /* the top of the stack */
  RawStream *input; /* its bottom */
};

TextStream *text_stream_open(const CwbcContext *context, const char *name,
                             const TextStreamOptions *options, GError **error) {
  const TextStreamOptions chosen = options ? *options : (TextStreamOptions){0};
  g_autoptr(TextStream) source = g_new0(TextStream, 1);
  source->name = g_strdup(name);
  source->input = raw_stream_open(context, source->name, chosen.commands, error);
  if (!source->input) return NULL;
  source->text = &source->input->stream;
  if (!filter_compression(&source->text, error) ||
      !filter_encoding(&source->text, chosen.from, chosen.to, error) ||
      !filter_line_ends(&source->text, error)) {
    return NULL;
  }
  return g_steal_pointer(&source);
}

void text_stream_free(TextStream *source) {
  if (!source) return;
  stream_free(source->text);
  g_free(source->name);
  g_free(source);
}

const char *text_stream_name(const TextStream *source) { return source->text->name; }

bool text_stream_read(TextStream *source, void *into, size_t room, size_t *got, GError **error) {
  /* A few compressed bytes can stand for hours of text, so the input's own check is not enough. */
  return context_continue(source->input->context, error) &&
         stream_read(source->text, into, room, got, error);
}

uint64_t text_stream_consumed(const TextStream *source) {
  return source->input->position - stream_count(&source->input->stream);
}

int text_stream_plain_file(const TextStream *source, uint64_t *size) {
  const RawStream *input = source->input;
  /* Files that the kernel makes up, as in /proc, have more bytes than their size says. */
  if (source->text != &input->stream || !input->regular || input->borrowed ||
      input->position > input->size) {
    return -1;
  }
  *size = input->size;
  return input->fd;
}

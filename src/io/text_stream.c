#include "io/text_stream.h"

#include "io/filters.h"
#include "io/raw_stream.h"

struct Source {
  char *name;
  Stream *text; /* the top of the stack */
  Input *input; /* its bottom */
};

Source *source_open(const CwbcContext *context, const char *name, const SourceOptions *options,
                    GError **error) {
  const SourceOptions chosen = options ? *options : (SourceOptions){0};
  g_autoptr(Source) source = g_new0(Source, 1);
  source->name = g_strdup(name);
  source->input = input_open(context, source->name, chosen.commands, error);
  if (!source->input) return NULL;
  source->text = &source->input->stream;
  if (!filter_compression(&source->text, error) ||
      !filter_encoding(&source->text, chosen.from, chosen.to, error) ||
      !filter_line_ends(&source->text, error)) {
    return NULL;
  }
  return g_steal_pointer(&source);
}

void source_free(Source *source) {
  if (!source) return;
  stream_free(source->text);
  g_free(source->name);
  g_free(source);
}

const char *source_name(const Source *source) { return source->text->name; }

bool source_read(Source *source, void *into, size_t room, size_t *got, GError **error) {
  /* A few compressed bytes can stand for hours of text, so the input's own check is not enough. */
  return context_continue(source->input->context, error) &&
         stream_read(source->text, into, room, got, error);
}

uint64_t source_consumed(const Source *source) {
  return source->input->position - stream_count(&source->input->stream);
}

int source_plain_file(const Source *source, uint64_t *size) {
  const Input *input = source->input;
  /* Files that the kernel makes up, as in /proc, have more bytes than their size says. */
  if (source->text != &input->stream || !input->regular || input->borrowed ||
      input->position > input->size) {
    return -1;
  }
  *size = input->size;
  return input->fd;
}

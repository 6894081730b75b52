#include "base/text_writer.h"

bool text_writer_write(const TextWriter *outlet, Buffer *text, GError **error) {
  const size_t size = text->size;
  text->size = 0;
  return buffer_check(text, error) &&
         (!outlet->context || context_continue(outlet->context, error)) &&
         (size == 0 || outlet->write(text->data, size, outlet->data, error));
}

bool text_writer_end_line(TextWriter *outlet, GError **error) {
  buffer_append_byte(&outlet->text, '\n');
  return text_writer_flush_if_full(outlet, error);
}

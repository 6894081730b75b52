#include "base/text_writer.h"

bool outlet_write(const Outlet *outlet, Buffer *text, GError **error) {
  const size_t size = text->size;
  text->size = 0;
  return buffer_check(text, error) &&
         (!outlet->context || context_continue(outlet->context, error)) &&
         (size == 0 || outlet->write(text->data, size, outlet->data, error));
}

bool outlet_end_line(Outlet *outlet, GError **error) {
  buffer_append_byte(&outlet->text, '\n');
  return outlet_flush_if_full(outlet, error);
}

/* Formats numbers, JSON strings and TSV rows, and flushes a text writer. */
#include "base/text_writer.h"

#include <jansson.h>

char *write_number(char *to, uint64_t number, size_t width) {
  size_t digits = 1;
  for (uint64_t bound = 10; digits < NUMBER_ROOM && number >= bound; bound *= 10) digits++;
  for (; width > digits; width--) *to++ = ' ';
  for (size_t i = digits; i > 0; i--, number /= 10) to[i - 1] = (char)('0' + number % 10);
  return to + digits;
}

void put_number(Buffer *out, uint64_t number, size_t width) {
  if (!buffer_reserve(out, NUMBER_ROOM + width)) return;
  out->size = (size_t)(write_number(out->data + out->size, number, width) - out->data);
}

void put_tsv_row(Buffer *out, Word first, Word second, Word third) {
  put_word(out, first);
  buffer_append_byte(out, '\t');
  put_word(out, second);
  buffer_append_byte(out, '\t');
  put_word(out, third);
  buffer_append_byte(out, '\n');
}

void put_integer(Buffer *out, const char *lead, int64_t number) {
  put_text(out, lead);
  if (number < 0) buffer_append_byte(out, '-');
  put_number(out, number < 0 ? -(uint64_t)number : (uint64_t)number, 0);
}

static int append_json(const char *bytes, size_t size, void *buffer) {
  buffer_append(buffer, bytes, size);
  return 0;
}

void put_json_string(Buffer *out, const char *lead, Word word) {
  put_text(out, lead);
  json_t *string = json_stringn(word.length ? word.text : "", word.length);
  if (!string || json_dump_callback(string, append_json, out, JSON_ENCODE_ANY) != 0) {
    out->failed = true;
  }
  json_decref(string);
}

void text_writer_print(TextWriter *writer, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  put_text(&writer->text, text);
}

bool text_writer_write(const TextWriter *writer, Buffer *text, GError **error) {
  const size_t size = text->size;
  text->size = 0;
  return buffer_check(text, error) &&
         (!writer->context || context_continue(writer->context, error)) &&
         (size == 0 || writer->write(text->data, size, writer->data, error));
}

bool text_writer_end_line(TextWriter *writer, GError **error) {
  buffer_append_byte(&writer->text, '\n');
  return text_writer_flush_if_full(writer, error);
}

bool write_to_buffer(const char *bytes, size_t size, void *buffer, GError **error) {
  buffer_append(buffer, bytes, size);
  return buffer_check(buffer, error);
}

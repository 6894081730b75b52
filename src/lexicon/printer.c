#include "lexicon/printer.h"

#include <jansson.h>

void append_row(Buffer *text, Word first, Word second, Word third) {
  buffer_append(text, first.text, first.length);
  buffer_append_byte(text, '\t');
  buffer_append(text, second.text, second.length);
  buffer_append_byte(text, '\t');
  buffer_append(text, third.text, third.length);
  buffer_append_byte(text, '\n');
}

void print_number(Printer *printer, const char *lead, int64_t number) {
  char digits[20];
  size_t first = sizeof digits;
  uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
  do digits[--first] = (char)('0' + rest % 10);
  while (rest /= 10);
  if (number < 0) digits[--first] = '-';
  print_text(printer, lead);
  print_word(printer, (Word){digits + first, sizeof digits - first});
}

static int append_json(const char *bytes, size_t size, void *buffer) {
  buffer_append(buffer, bytes, size);
  return 0;
}

void print_json(Printer *printer, const char *lead, Word word) {
  print_text(printer, lead);
  json_t *string = json_stringn(word.length ? word.text : "", word.length);
  if (!string || json_dump_callback(string, append_json, &printer->text, JSON_ENCODE_ANY) != 0) {
    printer->text.failed = true;
  }
  json_decref(string);
}

bool printer_flush(Printer *printer, GError **error) {
  const size_t size = printer->text.size;
  printer->text.size = 0;
  return buffer_check(&printer->text, error) &&
         (size == 0 || printer->sink.write(printer->text.data, size, printer->sink.data, error));
}

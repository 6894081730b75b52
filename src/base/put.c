#include "base/put.h"

#include <jansson.h>

void put_row(Buffer *out, Word first, Word second, Word third) {
  put_word(out, first);
  buffer_append_byte(out, '\t');
  put_word(out, second);
  buffer_append_byte(out, '\t');
  put_word(out, third);
  buffer_append_byte(out, '\n');
}

void put_figure(Buffer *out, const char *lead, int64_t number) {
  put_text(out, lead);
  if (number < 0) buffer_append_byte(out, '-');
  put_number(out, number < 0 ? -(uint64_t)number : (uint64_t)number, 0);
}

static int append_json(const char *bytes, size_t size, void *buffer) {
  buffer_append(buffer, bytes, size);
  return 0;
}

void put_json(Buffer *out, const char *lead, Word word) {
  put_text(out, lead);
  json_t *string = json_stringn(word.length ? word.text : "", word.length);
  if (!string || json_dump_callback(string, append_json, out, JSON_ENCODE_ANY) != 0) {
    out->failed = true;
  }
  json_decref(string);
}

#include "base/text.h"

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

int compare_strings(const void *a, const void *b) {
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

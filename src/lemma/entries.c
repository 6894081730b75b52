#include "lemma/entries.h"

#include "base/text_writer.h"

const char *field_fault(Word field) {
  if (field.length == 0) return "is empty";
  if (field.length > LIMIT_VALUE) return "is longer than the limit of 4095 bytes";
  if (!g_utf8_validate_len(field.text, field.length, NULL)) return "is not UTF-8";
  for (size_t i = 0; i < field.length; i++) {
    const char byte = field.text[i];
    if (byte == '\t' || byte == '\n' || byte == '\r') return "holds a tab or a line end";
  }
  return NULL;
}

bool entries_add(Entries *entries, const Word fields[FIELD_COUNT], GError **error) {
  const Word form = fields[FIELD_FORM], lemma = fields[FIELD_LEMMA];
  size_t kept = 0;
  while (kept < form.length && kept < lemma.length && form.text[kept] == lemma.text[kept]) kept++;
  while (kept < form.length && continues_character(form.text[kept])) kept--;

  Buffer *text = &entries->scratch;
  text->size = 0;
  put_word(text, form);
  put_text(text, "\t");
  put_word(text, fields[FIELD_CATEGORY]);
  put_text(text, "\t");
  put_number(text, (uint64_t)g_utf8_strlen(form.text + kept, (gssize)(form.length - kept)), 0);
  put_text(text, "\t");
  put_word(text, (Word){lemma.text + kept, lemma.length - kept});
  uint32_t id = 0;
  return buffer_check(text, error) &&
         string_set_add(entries->texts, text->data, text->size, &id, error) &&
         check_set_size(entries->texts, error);
}

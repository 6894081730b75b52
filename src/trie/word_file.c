#include "trie/word_file.h"

#include <inttypes.h>

#include "io/lines.h"
#include "trie/qtling.h"

#define BLANKS " \t"

typedef struct {
  const char *name;
  ListKind kind;
  WordCounter *counter;
  uint64_t line;
  uint64_t uncounted, first_uncounted; /* lines with a second field that is no count */
} PlainList;

static bool fail_line(const PlainList *list, const char *field, const char *complaint,
                      GError **error) {
  g_autofree char *shown = excerpt(field, strlen(field));
  return fail(error, CWBC_ERROR_INPUT, "%s:%" PRIu64 ": '%s' %s", list->name, list->line, shown,
              complaint);
}

static bool looks_numeric(const char *field) {
  return g_ascii_isdigit(field[strspn(field, "+-.")]);
}

/* A line with a tab may be a row that we printed, whose stem can hold blanks. */
static bool read_plain_line(PlainList *list, char *line, GError **error) {
  list->line++;
  char *rest = NULL;
  const bool is_row = list->kind == LIST_OF_STEMS && strchr(line, '\t');
  const char *word = strtok_r(line, is_row ? "\t" : BLANKS, &rest);
  if (!word) return true;
  const char *field = strtok_r(NULL, BLANKS, &rest);
  const bool counted = field && looks_numeric(field);
  if (field && !counted && strcmp(word, "#") == 0) return true;
  if (!g_utf8_validate(word, -1, NULL)) {
    return fail_line(list, word,
                     "is not UTF-8\nConvert the file first, as with 'iconv -f latin1 -t utf8'.",
                     error);
  }
  gint64 count = 1;
  if (counted && list->kind == LIST_OF_WORDS &&
      !g_ascii_string_to_signed(field, 10, 0, INT64_MAX, &count, NULL)) {
    return fail_line(list, field, "is not a count\nGive a whole number from 0 to 2^63-1.", error);
  }
  if (field && !counted && list->uncounted++ == 0) list->first_uncounted = list->line;
  return word_counter_add(list->counter, word_of(word), count, error);
}

/* Gathers lines in `text`, each with its line end, until it has `size` bytes or there are no more.
 */
static bool read_ahead(LineReader *reader, Buffer *text, size_t size, GError **error) {
  while (text->size < size) {
    char *line = NULL;
    size_t length = 0;
    if (!line_reader_next(reader, &line, &length, error)) return false;
    if (!line) break;
    buffer_append(text, line, length);
    buffer_append_byte(text, '\n');
    if (!buffer_check(text, error)) return false;
  }
  return true;
}

/* A list may well start with the word "{", but hardly goes on as an object does. */
static bool is_json(const char *path, Word start) {
  if (g_str_has_suffix(path, ".json")) return true;
  g_autofree char *text = g_strndup(start.text, start.length);
  return g_regex_match_simple("^\\s*(\\[\\s*)?\\{(\\s*\"[^\"\\n]+\"\\s*:|\\}\\s*$)", text,
                              G_REGEX_RAW, 0);
}

static bool read_plain(PlainList *list, LineReader *reader, Buffer *start, GError **error) {
  for (size_t at = 0; at < start->size;) {
    char *line = start->data + at, *end = memchr(line, '\n', start->size - at);
    *end = '\0';
    at = (size_t)(end + 1 - start->data);
    if (!read_plain_line(list, line, error)) return false;
  }
  for (;;) {
    char *line = NULL;
    if (!line_reader_next(reader, &line, NULL, error)) return false;
    if (!line) return true;
    if (!read_plain_line(list, line, error)) return false;
  }
}

bool word_file_read(CwbcContext *context, const char *path, ListKind kind, WordCounter *counter,
                    GError **error) {
  enum { ENOUGH_TO_TELL = 1024 };
  g_autoptr(LineReader) reader = line_reader_open(context, path, NULL, error);
  g_auto(Buffer) start = {0};
  if (!reader || !read_ahead(reader, &start, ENOUGH_TO_TELL, error)) return false;
  const char *name = line_reader_name(reader);
  if (is_json(path, word_in(&start))) {
    return read_ahead(reader, &start, SIZE_MAX, error) &&
           qtling_read(name, word_in(&start), kind, counter, error);
  }
  PlainList list = {.name = name, .kind = kind, .counter = counter};
  if (!read_plain(&list, reader, &start, error)) return false;
  if (list.uncounted > 0) {
    context_warn(context,
                 "%s:%" PRIu64
                 ": the second field is no count, so only the first is read, as one "
                 "occurrence (lines like this: %" PRIu64 ")",
                 name, list.first_uncounted, list.uncounted);
  }
  return true;
}

/* The reader of vertical text: a token or a tag a line, with tabs or spaces between the columns. It
 * gets whatever no other reader has recognised, so most of it is about refusing running text. */
#include <inttypes.h>

#include "input/readers.h"

static bool is_mixed(const Row *row) { return row->is_mixed; }

/* Scripts without spaces show their sentences by their punctuation or their length. */
static bool is_unspaced_sentence(const char *text) {
  enum { LONGEST_WORD = 40 /* characters */ };
  if (!g_utf8_validate(text, -1, NULL)) return false;
  const size_t characters = (size_t)g_utf8_strlen(text, -1);
  if (characters > 4 && (strstr(text, "\u3002") || strstr(text, "\uFF0C"))) return true;
  return characters > LONGEST_WORD && strlen(text) > 2 * characters;
}

static bool is_sentence(const char *cell) {
  return count_words(cell, cell + strlen(cell)) > 3 || is_unspaced_sentence(cell);
}

static size_t word_field(const InputFormat *format) {
  return format->names ? name_word_column(format->names) : 0;
}

/* How much a row looks like running text: 0, 1, or 2 if it can hardly be a token. "New York" scores
 * 1 only as a row's sole field, and only if one column was not expected. */
static size_t suspicion(const Row *row, const char *word, uint32_t width, uint32_t expected) {
  if (width > 1) return is_sentence(word);
  const size_t words = count_words(word, word + strlen(word));
  if (words > 4 || is_unspaced_sentence(word)) return 2;
  if (words > 2 && g_ascii_ispunct(row->end[-1])) return 2;
  return words > (expected == 1 ? 3 : 1);
}

/* The first row whose word is more than one, if so many are that this cannot be tokenised text. */
static const Row *find_running_text(const Sample *sample, const InputFormat *format,
                                    uint32_t expected) {
  const size_t field = word_field(format);
  const Row *first = NULL;
  size_t weight = 0;
  for (size_t i = format->skipped_rows; i < sample->rows->len; i++) {
    const Row *row = sample_row(sample, i);
    g_auto(GStrv) fields = row_fields(row, format->separation);
    if (!fields || field >= g_strv_length(fields)) continue;
    weight += suspicion(row, fields[field], format->width, expected);
    if (weight > 0 && !first) first = row;
  }
  return 2 * weight > sample->rows->len - format->skipped_rows ? first : NULL;
}

/* A table of documents or sentences: no column is said to hold words, and one holds running
 * text. */
static const Row *find_column_of_texts(const Sample *sample, const InputFormat *format) {
  enum { FIELDS_TRIED = 16 };
  if (format->names || sample->rows->len == 0) return NULL;
  if (!format->separation.quoted && !format->starts_with_numbers && !format->may_have_header) {
    return NULL;
  }
  const size_t first = sample->rows->len > 1;
  for (size_t field = 1; field < MIN(format->width, FIELDS_TRIED); field++) {
    if (most_cells(sample, first, format->separation, field, is_sentence)) {
      return sample_row(sample, first);
    }
  }
  return NULL;
}

static bool check_no_texts(const char *name, const Sample *sample, const InputFormat *format,
                           GError **error) {
  const Row *row = find_column_of_texts(sample, format);
  return !row || fail(error, CWBC_ERROR_INPUT,
                      "%s:%" PRIu64
                      ": this looks like a table of running text, but a corpus needs "
                      "one token a line\nTokenise it first. If each row is a token, name the "
                      "columns with --columns.",
                      name, row->line);
}

static bool check_words(const char *name, const Sample *sample, const InputFormat *format,
                        GError **error) {
  const size_t field = word_field(format);
  if (!most_cells(sample, format->skipped_rows, format->separation, field, cell_is_empty))
    return true;
  return fail(error, CWBC_ERROR_INPUT,
              "%s: field %zu should hold the words, but is empty in most rows\nSay with --columns "
              "which field is which, as in --columns=-,word,pos. If the lines are indented, remove "
              "that.",
              name, field + 1);
}

static bool check_vertical(const char *name, const Sample *sample, const InputFormat *format,
                           uint32_t expected, GError **error) {
  const bool is_xml = most_rows(sample, is_mixed);
  const Row *row = is_xml ? sample_row(sample, 0) : find_running_text(sample, format, expected);
  if (!row) {
    return check_no_texts(name, sample, format, error) && check_words(name, sample, format, error);
  }
  g_autofree char *shown = excerpt(row->text, (size_t)(row->end - row->text));
  return fail(error, CWBC_ERROR_INPUT,
              "%s:%" PRIu64
              ": this looks like %s, but a corpus needs one token a line: %s\n"
              "Tokenise it first, so that each token and each tag has a line of its own. If the "
              "lines are tokens with spaces in them, add --separator tab; if they are columns, "
              "--separator space or --separator comma.",
              name, row->line, is_xml ? "XML with text beside its tags" : "running text", shown);
}

static bool open_vertical(InputHead *head, InputFormat *format, GError **error) {
  const ReaderHints hints = head->hints;
  *format = *column_guess(head);
  format->names = g_strdupv(format->names);
  if (format->separation.separator == ' ') {
    format->description = "vertical text with spaces between the columns";
  }
  /* Rows that have the columns that are expected may have any tokens in them. */
  const bool as_expected = format->width > 1 && format->width == hints.width;
  return hints.separator || as_expected ||
         check_vertical(head->name, head->sample, format, hints.width, error);
}

const Reader VERTICAL_READER = {
    .description = "vertical text",
    .suffixes = {[SUFFIX_OF_CORPUS] = {".vrt", ".vert"}, [SUFFIX_OF_ANY_TEXT] = {".txt", ".xml"}},
    .open = open_vertical,
};

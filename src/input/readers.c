/* Recognises and opens an input by asking each row of the table of readers in turn. */
#include "input/readers.h"

#include "base/limits.h"
#include "input/extension.h"
#include "input/markup.h"

/* The more particular formats come first, and the last takes whatever is left. */
static const Reader *const READERS[] = {&DECODED_TEXT_READER, &CONLLU_READER, &TABLE_READER,
                                        &VERTICAL_READER};

enum {
  FIRST_SAMPLE = 1000, /* rows, to find the format */
  LATER_SAMPLE = 30,   /* rows, to confirm it: this is serial, and there may be many small inputs */
};

GStrv readers_suffixes(SuffixRank rank) {
  GPtrArray *suffixes = g_ptr_array_new();
  for (size_t i = 0; i < G_N_ELEMENTS(READERS); i++) {
    for (const char *const *suffix = READERS[i]->suffixes[rank]; *suffix; suffix++) {
      g_ptr_array_add(suffixes, g_strdup(*suffix));
    }
  }
  g_ptr_array_add(suffixes, NULL);
  return (GStrv)g_ptr_array_free(suffixes, FALSE);
}

/* If the bytes are those of a spreadsheet, an archive or the like: what it is and what to do. */
static const char *describe_foreign_format(const char *head, size_t size) {
#define SAVE_AS_TEXT \
  "\nSave the table as CSV or as tab-separated text in UTF-8, and build from that."
#define UNPACK "\nUnpack it, and name the files or their folder."
#define TOKENISE "\nExtract the text, and tokenise it so that each token has a line of its own."
#define JSON \
  "JSON, not vertical text\nWrite the tokens as a table, one a line, and build from that."
  static const struct {
    size_t offset;
    const char *magic;
    const char *within; /* must also occur in the head, unless it is NULL */
    const char *description;
  } FORMATS[] = {
      {0, "%PDF-", NULL, "a PDF document, not text" TOKENISE},
      {0, "{\\rtf", NULL, "an RTF document, not plain text" TOKENISE},
      {0, "{\"", "\":", JSON},
      {0, "[{\"", "\":", JSON},
      {0, "PK\3\4", "xl/", "an Excel spreadsheet, not text" SAVE_AS_TEXT},
      {0, "PK\3\4", "opendocument.spreadsheet", "a spreadsheet, not text" SAVE_AS_TEXT},
      {0, "PK\3\4", "word/", "a Word document, not text" TOKENISE},
      {0, "PK\3\4", NULL,
       "a zip archive or a spreadsheet, not text" UNPACK " Save a spreadsheet as CSV."},
      {0, "\xD0\xCF\x11\xE0", NULL,
       "an Excel spreadsheet or a Word document, not text" SAVE_AS_TEXT},
      {0, "7z\xBC\xAF\x27\x1C", NULL, "a 7z archive, not text" UNPACK},
      {0, "Rar!\x1A\x07", NULL, "a RAR archive, not text" UNPACK},
      {257, "ustar", "", "a tar archive, not text" UNPACK},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(FORMATS); i++) {
    const size_t offset = FORMATS[i].offset;
    const char *within = FORMATS[i].within;
    if (size <= offset || !starts_with(head + offset, head + size, FORMATS[i].magic)) continue;
    /* The empty string stands for a NUL: text may have "mustard" in the place of tar's magic. */
    if (!within || memmem(head, size, within, MAX(strlen(within), 1)))
      return FORMATS[i].description;
  }
  return NULL;
}

/* The parser stops at such a line, and says better than any guess could what is wrong with it. */
static bool has_fatal_line(const Sample *sample, const char *head, size_t size) {
  for (size_t i = 0; i < sample->rows->len; i++) {
    if (sample_row(sample, i)->is_split) return true;
  }
  return size > 0 && memchr(head, '\0', size) != NULL;
}

/* A #vrt comment says how many fields to expect. With one column there is no separator to guess. */
static ReaderHints heed_column_comment(const Sample *sample, ReaderHints hints) {
  g_auto(GStrv) names = sample_column_names(sample);
  if (names && !hints.width) hints.width = MIN(g_strv_length(names), LIMIT_COLUMNS);
  if (names && !names[1] && !hints.separator) hints.separator = '\t';
  return hints;
}

/* Overwrites the header and its title with spaces. Empty lines before the first token mean nothing,
 * and they keep the numbers of the later lines right. */
static void blank_out_header(Input *input, const Sample *sample, InputFormat *format) {
  for (size_t i = 0; i < format->skipped_rows; i++) {
    const Row *row = sample_row(sample, i);
    const size_t length = (size_t)(row->end - row->text);
    const bool could_be_token = format->width < 2 || length < 4 || memchr(row->text, '\0', length);
    if (i + 1 == format->skipped_rows && !could_be_token)
      input->header = g_strndup(row->text, length);
    memset(row->text, ' ', length);
    format->header_line = row->line;
    input->has_header = true;
  }
}

static bool open_format(Input *input, InputHead *head, InputFormat *format, GError **error) {
  size_t row = 0;
  while (row + 1 < G_N_ELEMENTS(READERS) && !READERS[row]->recognise(head)) row++;
  const Reader *reader = READERS[row];
  if (!reader->open(head, format, error)) return false;
  format->reader = reader;
  if (!format->description) format->description = reader->description;
  if (format->width == 0) return true;
  Dialect *dialect = &input->dialect;
  dialect->separator = format->separation.separator;
  dialect->quoted = format->separation.quoted;
  dialect->numbered = reader->numbered;
  dialect->implicit_regions = reader->implicit_regions;
  dialect->read_comment = reader->read_comment;
  input->column_comment = g_strdup(head->sample->named_columns);
  blank_out_header(input, head->sample, format);
  return true;
}

bool input_open(Input *input, char *head, size_t size, bool whole, ReaderHints hints,
                InputFormat *format, bool *wants_more, GError **error) {
  const char *foreign = describe_foreign_format(head, size);
  if (foreign) return fail(error, CWBC_ERROR_INPUT, "%s: this is %s", input->name, foreign);
  g_auto(Sample) sample =
      sample_take(head, size, whole, hints.is_first ? FIRST_SAMPLE : LATER_SAMPLE);
  *wants_more = !whole && sample.rows->len < LATER_SAMPLE && size < LIMIT_LINE;
  if (*wants_more) return true;

  if (!hints.separator && has_fatal_line(&sample, head, size)) hints.separator = '\t';
  InputHead shown = {
      .name = input->name, .sample = &sample, .hints = heed_column_comment(&sample, hints)};
  const bool opened = open_format(input, &shown, format, error);
  input_format_clear(&shown.guess);
  /* If the head has no token line, assume the expected width. */
  if (format->width == 0 && !whole && hints.is_first) format->width = hints.width;
  return opened;
}

unsigned input_extensions(const Input *input) {
  unsigned extensions = 0;
  if (input->dialect.separator != '\t' || input->dialect.quoted) extensions |= EXTENSION_TABLE;
  if (!input->suits_cwb) extensions |= EXTENSION_STORAGE;
  if (input->has_header) extensions |= EXTENSION_HEADER;
  if (input->field_order) extensions |= EXTENSION_FIELD_ORDER;
  return extensions;
}

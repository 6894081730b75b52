/* The types of a column, one a line. */
#include "decode/pattern.h"
#include "decode/plan.h"
#include "io/lines.h"

enum { NUMBER_WIDTH = 7, ABSENT_SHOWN = 3 };

typedef struct {
  CwbcContext *context;
  const CwbcLexdecodeOptions *options;
  const CwbcColumn *column;
  const Charset *charset;
  TextWriter *writer;
  uint64_t absent;       /* lines of the list that name no type */
  GString *first_absent; /* their places */
} Listing;

static void put_cell(const Listing *listing, uint64_t number) {
  put_number(&listing->writer->text, number, listing->options->unpadded ? 0 : NUMBER_WIDTH);
  put_text(&listing->writer->text, "\t");
}

static bool print_type(const Listing *listing, uint32_t id, GError **error) {
  const CwbcLexdecodeOptions *options = listing->options;
  const Lexicon *lexicon = column_lexicon(listing->column);
  if (options->ids) put_cell(listing, id);
  if (options->frequencies) {
    uint32_t frequency;
    if (!cwbc_column_frequency(listing->column, id, &frequency, error)) return false;
    put_cell(listing, frequency);
  }
  const size_t length = lexicon_length(lexicon, id);
  if (options->lengths) put_cell(listing, length);
  buffer_append(&listing->writer->text, lexicon_string(lexicon, id), length);
  return text_writer_end_line(listing->writer, error);
}

static bool print_sizes(const Listing *listing, GError **error) {
  const uint32_t tokens = cwbc_column_tokens(listing->column);
  /* None may mean that their file is missing. */
  if (tokens == 0 && !cwbc_column_ids(listing->column, 0, 0, NULL, error)) return false;
  const CwbcRange sizes = {tokens, cwbc_column_types(listing->column)};
  put_range(&listing->writer->text, "Tokens:\t", sizes, "\nTypes:\t");
  return text_writer_end_line(listing->writer, error);
}

static bool print_all(const Listing *listing, GError **error) {
  const bool sorted = listing->options->sorted;
  const uint8_t *order = sorted ? column_table(listing->column, COMPONENT_LEXSRT, error) : NULL;
  if (sorted && !order) return false;
  for (uint32_t i = 0; i < cwbc_column_types(listing->column); i++) {
    if (!print_type(listing, order ? load_be32(order + 4 * (size_t)i) : i, error)) return false;
  }
  return true;
}

/* In the order of their ids, even under -s, as CWB has it. */
static bool print_matching(const Listing *listing, GError **error) {
  const CwbcLexdecodeOptions *options = listing->options;
  g_autoptr(Pattern) pattern = pattern_new(options->pattern, listing->charset, options->ignore_case,
                                           options->ignore_accents, error);
  const Lexicon *lexicon = column_lexicon(listing->column);
  for (uint32_t id = 0; pattern && id < lexicon->types; id++) {
    bool matches;
    if (!context_continue(listing->context, error) ||
        !pattern_match(pattern, lexicon_string(lexicon, id), &matches, error) ||
        (matches && !print_type(listing, id, error))) {
      return false;
    }
  }
  return pattern != NULL;
}

/* ---- Those in a list ---- */

static bool print_absent(const Listing *listing, const char *string, GError **error) {
  const CwbcLexdecodeOptions *options = listing->options;
  if (options->ids) put_text(&listing->writer->text, options->unpadded ? "-1\t" : "     -1\t");
  if (options->frequencies) put_cell(listing, 0);
  if (options->lengths) put_cell(listing, 0);
  put_text(&listing->writer->text, string);
  return text_writer_end_line(listing->writer, error);
}

static bool look_up_string(Listing *listing, const LineReader *lines, const char *line,
                           GError **error) {
  uint32_t id;
  if (!cwbc_column_id(listing->column, line, &id, error)) return false;
  if (id != CWBC_NONE) return print_type(listing, id, error);
  if (listing->options->show_absent) return print_absent(listing, line, error);
  if (listing->absent++ < ABSENT_SHOWN) {
    g_autofree char *shown = excerpt(line, strlen(line));
    g_string_append_printf(listing->first_absent, "\n%s:%" G_GUINT64_FORMAT ": '%s'",
                           line_reader_name(lines), line_reader_number(lines), shown);
  }
  return true;
}

static bool look_up_id(const Listing *listing, const LineReader *lines, char *line,
                       GError **error) {
  const uint32_t types = cwbc_column_types(listing->column);
  line += strspn(line, " \t");
  line[strcspn(line, " \t")] = '\0';
  guint64 id = 0;
  if (*line == '\0') return true;
  if (g_ascii_string_to_unsigned(line, 10, 0, UINT32_MAX, &id, NULL) && id < types) {
    return print_type(listing, (uint32_t)id, error);
  }
  g_autofree char *shown = excerpt(line, strlen(line));
  return line_reader_fail(lines, error,
                          "'%s' is not the id of a type\nUnder -N, start each line with a number "
                          "below %u.",
                          shown, types);
}

/* What has been found goes out before a wait for more input. */
static bool look_up_lines(Listing *listing, LineReader *lines, GError **error) {
  for (;;) {
    char *line;
    size_t length;
    if (!line_reader_ready(lines) && !text_writer_flush(listing->writer, error)) return false;
    if (!line_reader_next(lines, &line, &length, error)) return false;
    if (!line) return true;
    const bool printed = listing->options->list_has_ids
                             ? look_up_id(listing, lines, line, error)
                             : look_up_string(listing, lines, line, error);
    if (!printed) return false;
  }
}

static bool print_listed(Listing *listing, GError **error) {
  const TextStreamOptions source = {.to = listing->charset->iconv_name, .commands = true};
  g_autoptr(LineReader) lines =
      line_reader_open(listing->context, listing->options->list, &source, error);
  if (!lines || !look_up_lines(listing, lines, error)) return false;
  if (listing->absent > 0) {
    context_warn(listing->context,
                 "not found in the lexicon: %" G_GUINT64_FORMAT " of the strings; -0 prints them%s",
                 listing->absent, listing->first_absent->str);
  }
  return true;
}

static bool print_chosen(Listing *listing, GError **error) {
  if (listing->options->sizes) return print_sizes(listing, error);
  if (listing->options->list) return print_listed(listing, error);
  return listing->options->pattern ? print_matching(listing, error) : print_all(listing, error);
}

bool cwbc_decode_lexicon(CwbcContext *context, const CwbcCorpus *corpus,
                         const CwbcLexdecodeOptions *options, CwbcWriteFunc write, void *data,
                         GError **error) {
  const CwbcColumn *column =
      cwbc_corpus_column(corpus, options->column ? options->column : "word", error);
  g_auto(TextWriter) writer = {.context = context, .write = write, .data = data};
  g_autoptr(GString) first_absent = g_string_new(NULL);
  Listing listing = {context, options, column, corpus_charset(corpus), &writer, 0, first_absent};
  return column && print_chosen(&listing, error) && text_writer_flush(&writer, error);
}

/* Lists the types of a column, one a line, for lexdecode: all of them, those that match a pattern,
 * or those that a file names. */
#include "base/text_writer.h"
#include "corpus/corpus.h"
#include "io/lines.h"
#include "text/charset.h"

/* ---- Patterns ---- */

/* A regular expression covers the whole type, and follows CQP's rules for letter case and accents.
 * GLib matches in UTF-8 only, so both the expression and the types are prepared for it: they are
 * converted, and perhaps lose their accents. */
typedef struct {
  Converter converter;
  bool ignore_accents;
} MatchRules;

/* In 8-bit charsets CQP also counts these letters as accented, unlike Unicode. */
static gunichar plain_letter(gunichar letter) {
  static const char MARKED[] = "ÆæÐðĐđĦħıĸŁłŊŋØøŒœßÞþŦŧ";
  static const char PLAIN[] = "AaDdDdHhiqLlNnOoOosTtTt";
  const char *found = g_utf8_strchr(MARKED, -1, letter);
  return found ? (gunichar)PLAIN[g_utf8_pointer_to_offset(MARKED, found)] : letter;
}

static char *without_marks(const char *text) {
  g_autofree char *split = g_utf8_normalize(text, -1, G_NORMALIZE_NFD);
  g_autoptr(GString) kept = g_string_new(NULL);
  for (const char *at = split; *at; at = g_utf8_next_char(at)) {
    if (!g_unichar_ismark(g_utf8_get_char(at))) g_string_append_unichar(kept, g_utf8_get_char(at));
  }
  return g_utf8_normalize(kept->str, -1, G_NORMALIZE_NFC);
}

static MatchRules match_rules(const Charset *charset, bool ignore_accents) {
  MatchRules rules = {.ignore_accents = ignore_accents};
  converter_init(&rules.converter, charset, UNASSIGNED_AS_LATIN1);
  if (!ignore_accents || charset_is_utf8(charset)) return rules;
  for (size_t byte = 0x80; byte < BYTE_VALUES; byte++) {
    rules.converter.code_points[byte] = plain_letter(rules.converter.code_points[byte]);
  }
  return rules;
}

static char *prepare_text(const MatchRules *rules, const char *text) {
  g_autofree char *converted = converter_decode_string(&rules->converter, text);
  return rules->ignore_accents ? without_marks(converted) : g_steal_pointer(&converted);
}

/* GLib's message quotes the expression with the added anchors. */
static GRegex *compile_regex(const MatchRules *rules, const char *expression, bool ignore_case,
                             GError **error) {
  if (converter_is_utf8(&rules->converter) && !g_utf8_validate(expression, -1, NULL)) {
    error_set(error, CWBC_ERROR_USAGE,
              "-p: the expression is not valid UTF-8\nType it in the charset of the corpus.");
    return NULL;
  }
  g_autofree char *prepared = prepare_text(rules, expression);
  g_autofree char *composed = g_utf8_normalize(prepared, -1, G_NORMALIZE_NFC);
  g_autofree char *anchored = g_strconcat("^(?:", composed, ")$", NULL);
  g_autoptr(GError) cause = NULL;
  /* As in CQP, a dot matches CR and all other line ends but LF. */
  const GRegexCompileFlags flags =
      G_REGEX_OPTIMIZE | G_REGEX_NEWLINE_LF | (ignore_case ? G_REGEX_CASELESS : 0);
  GRegex *regex = g_regex_new(anchored, flags, 0, &cause);
  if (!regex) {
    error_set(error, CWBC_ERROR_USAGE,
              "-p: %s\nPut a backslash before each of .*+?()[]{}|^$\\ that stands for itself.",
              cause->message);
  }
  return regex;
}

static bool match_type(const MatchRules *rules, const GRegex *regex, const char *type,
                       bool *matches, GError **error) {
  g_autofree char *prepared = is_ascii(type, strlen(type)) ? NULL : prepare_text(rules, type);
  g_autoptr(GError) cause = NULL;
  *matches = g_regex_match_full(regex, prepared ? prepared : type, -1, 0, 0, NULL, &cause);
  if (!cause) return true;
  g_autofree char *shown = excerpt(type, strlen(type));
  return fail(error, CWBC_ERROR_LIMIT, "-p: on '%s': %s\nSimplify the expression.", shown,
              cause->message);
}

/* ---- Printing ---- */

enum { NUMBER_WIDTH = 7, ABSENT_SHOWN = 3 };

typedef struct {
  CwbcContext *context;
  const CwbcLexdecodeOptions *options;
  const CwbcColumn *column;
  const Charset *charset;
  TextWriter *writer;
  uint64_t absent;       /* lines of the list that name no type */
  GString *first_absent; /* the file, line and text of the first few */
} LexiconPrinter;

static void put_number_field(const LexiconPrinter *printer, uint64_t number) {
  put_number(&printer->writer->text, number, printer->options->unpadded ? 0 : NUMBER_WIDTH);
  put_text(&printer->writer->text, "\t");
}

static bool print_type(const LexiconPrinter *printer, uint32_t id, GError **error) {
  const CwbcLexdecodeOptions *options = printer->options;
  const Lexicon *lexicon = column_lexicon(printer->column);
  if (options->ids) put_number_field(printer, id);
  if (options->frequencies) {
    uint32_t frequency;
    if (!cwbc_column_frequency(printer->column, id, &frequency, error)) return false;
    put_number_field(printer, frequency);
  }
  const size_t length = lexicon_length(lexicon, id);
  if (options->lengths) put_number_field(printer, length);
  buffer_append(&printer->writer->text, lexicon_string(lexicon, id), length);
  return text_writer_end_line(printer->writer, error);
}

static bool print_sizes(const LexiconPrinter *printer, GError **error) {
  const uint32_t tokens = cwbc_column_tokens(printer->column);
  /* A count of 0 may mean that the file of tokens is missing; reading reports that. */
  if (tokens == 0 && !cwbc_column_ids(printer->column, 0, 0, NULL, error)) return false;
  text_writer_print(printer->writer, "Tokens:\t%u\nTypes:\t%u", tokens,
                    cwbc_column_types(printer->column));
  return text_writer_end_line(printer->writer, error);
}

static bool print_all(const LexiconPrinter *printer, GError **error) {
  const bool sorted = printer->options->sorted;
  const uint8_t *order = sorted ? column_table(printer->column, COMPONENT_LEXSRT, error) : NULL;
  if (sorted && !order) return false;
  for (uint32_t i = 0; i < cwbc_column_types(printer->column); i++) {
    if (!print_type(printer, order ? load_be32(order + 4 * (size_t)i) : i, error)) return false;
  }
  return true;
}

/* As in CWB, the types come in the order of their ids, even under -s. */
static bool print_matching(const LexiconPrinter *printer, GError **error) {
  const CwbcLexdecodeOptions *options = printer->options;
  const MatchRules rules = match_rules(printer->charset, options->ignore_accents);
  g_autoptr(GRegex) regex = compile_regex(&rules, options->pattern, options->ignore_case, error);
  const Lexicon *lexicon = column_lexicon(printer->column);
  for (uint32_t id = 0; regex && id < lexicon->types; id++) {
    bool matches;
    if (!context_continue(printer->context, error) ||
        !match_type(&rules, regex, lexicon_string(lexicon, id), &matches, error) ||
        (matches && !print_type(printer, id, error))) {
      return false;
    }
  }
  return regex != NULL;
}

/* ---- The types that a file names ---- */

static bool print_absent(const LexiconPrinter *printer, const char *string, GError **error) {
  const CwbcLexdecodeOptions *options = printer->options;
  if (options->ids) put_text(&printer->writer->text, options->unpadded ? "-1\t" : "     -1\t");
  if (options->frequencies) put_number_field(printer, 0);
  if (options->lengths) put_number_field(printer, 0);
  put_text(&printer->writer->text, string);
  return text_writer_end_line(printer->writer, error);
}

static bool look_up_string(LexiconPrinter *printer, const LineReader *lines, const char *line,
                           GError **error) {
  uint32_t id;
  if (!cwbc_column_id(printer->column, line, &id, error)) return false;
  if (id != CWBC_NONE) return print_type(printer, id, error);
  if (printer->options->show_absent) return print_absent(printer, line, error);
  if (printer->absent++ < ABSENT_SHOWN) {
    g_autofree char *shown = excerpt(line, strlen(line));
    g_string_append_printf(printer->first_absent, "\n%s:%" G_GUINT64_FORMAT ": '%s'",
                           line_reader_name(lines), line_reader_number(lines), shown);
  }
  return true;
}

static bool look_up_id(const LexiconPrinter *printer, const LineReader *lines, char *line,
                       GError **error) {
  const uint32_t types = cwbc_column_types(printer->column);
  line += strspn(line, " \t");
  line[strcspn(line, " \t")] = '\0';
  guint64 id = 0;
  if (*line == '\0') return true;
  if (g_ascii_string_to_unsigned(line, 10, 0, UINT32_MAX, &id, NULL) && id < types) {
    return print_type(printer, (uint32_t)id, error);
  }
  g_autofree char *shown = excerpt(line, strlen(line));
  return line_reader_fail(lines, error,
                          "'%s' is not the id of a type\nUnder -N, start each line with a number "
                          "below %u.",
                          shown, types);
}

/* The output is flushed before each wait for input, so that a program can ask line by line. */
static bool look_up_lines(LexiconPrinter *printer, LineReader *lines, GError **error) {
  for (;;) {
    char *line;
    size_t length;
    if (!line_reader_ready(lines) && !text_writer_flush(printer->writer, error)) return false;
    if (!line_reader_next(lines, &line, &length, error)) return false;
    if (!line) return true;
    const bool printed = printer->options->list_has_ids
                             ? look_up_id(printer, lines, line, error)
                             : look_up_string(printer, lines, line, error);
    if (!printed) return false;
  }
}

static bool print_listed(LexiconPrinter *printer, GError **error) {
  const TextStreamOptions source = {.to = printer->charset->iconv_name, .commands = true};
  g_autoptr(LineReader) lines =
      line_reader_open(printer->context, printer->options->list, &source, error);
  if (!lines || !look_up_lines(printer, lines, error)) return false;
  if (printer->absent > 0) {
    context_warn(printer->context,
                 "not found in the lexicon: %" G_GUINT64_FORMAT " of the strings; -0 prints them%s",
                 printer->absent, printer->first_absent->str);
  }
  return true;
}

static bool print_chosen(LexiconPrinter *printer, GError **error) {
  if (printer->options->sizes) return print_sizes(printer, error);
  if (printer->options->list) return print_listed(printer, error);
  return printer->options->pattern ? print_matching(printer, error) : print_all(printer, error);
}

bool cwbc_decode_lexicon(CwbcContext *context, const CwbcCorpus *corpus,
                         const CwbcLexdecodeOptions *options, CwbcWriteFunc write, void *data,
                         GError **error) {
  const CwbcColumn *column =
      cwbc_corpus_column(corpus, options->column ? options->column : "word", error);
  g_auto(TextWriter) writer = {.context = context, .write = write, .data = data};
  g_autoptr(GString) first_absent = g_string_new(NULL);
  LexiconPrinter printer = {context, options, column,      corpus_charset(corpus),
                            &writer, 0,       first_absent};
  return column && print_chosen(&printer, error) && text_writer_flush(&writer, error);
}

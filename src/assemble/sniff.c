#include "assemble/sniff.h"

#include <inttypes.h>

#include "base/limits.h"
#include "vrt/folder.h"
#include "vrt/markup.h"

enum { LONGEST_TITLE = 4 /* rows */, LONG_ENOUGH = 20 /* rows that cannot agree by chance */ };

static const Separation TABS = {'\t', false};
static const Separation SPACES = {' ', false};

void format_clear(Format *format) { g_clear_pointer(&format->names, g_strfreev); }

/* ---- Counting ---- */

static size_t count_filled(char *const *fields) {
  size_t count = 0;
  for (; fields && *fields; fields++) count += **fields != '\0';
  return count;
}

static size_t count_words(const char *text, const char *end) {
  size_t count = 0;
  for (const char *at = text; at < end; at++) {
    count += !is_blank(*at) && (at == text || is_blank(at[-1]));
  }
  return count;
}

static bool is_comment(const Row *row) { return *row->text == '#'; }

typedef struct {
  uint32_t width; /* the commonest; in a tie the larger, which loses nothing */
  size_t agreeing, rows;
} Shape;

/* A table's empty rows and quoted tags say nothing about its width. */
static bool is_filler(char *const *fields, Separation separation) {
  return separation.quoted && count_filled(fields) <= (fields[0] && fields[0][0] == '<');
}

/* The expected width wins if a third of the rows have it, so that a short input cannot differ from
 * the others by one bad row. */
static Shape measure(const Sample *sample, size_t first, Separation separation, uint32_t expected,
                     bool has_comments) {
  uint16_t counts[LIMIT_COLUMNS + 2] = {0};
  Shape shape = {0, 0, 0};
  for (size_t i = first; i < sample->rows->len; i++) {
    if (has_comments && is_comment(sample_row(sample, i))) continue;
    g_auto(GStrv) fields = row_fields(sample_row(sample, i), separation);
    if (fields && is_filler(fields, separation)) continue;
    const uint32_t width = fields ? g_strv_length(fields) : 0;
    shape.rows++;
    if (width == 0 || ++counts[width] < shape.agreeing) continue;
    if (counts[width] > shape.agreeing || width > shape.width) shape.width = width;
    shape.agreeing = counts[width];
  }
  if (expected > 0 && counts[expected] > 0 && 3 * (size_t)counts[expected] >= shape.rows) {
    return (Shape){expected, counts[expected], shape.rows};
  }
  return shape;
}

static bool is_regular(Shape shape, size_t percent) {
  return shape.width > 1 && 100 * shape.agreeing >= percent * shape.rows;
}

static size_t count_rows(const Sample *sample, bool (*test)(const Row *row)) {
  size_t count = 0;
  for (size_t i = 0; i < sample->rows->len; i++) count += test(sample_row(sample, i));
  return count;
}

static bool most_rows(const Sample *sample, bool (*test)(const Row *row)) {
  return 2 * count_rows(sample, test) > sample->rows->len;
}

static bool has_tab(const Row *row) {
  return memchr(row->text, '\t', (size_t)(row->end - row->text)) != NULL;
}

/* ---- CoNLL-U ---- */

static bool is_numbered(const Row *row) {
  const char *at = row->text;
  while (at < row->end &&
         (g_ascii_isdigit(*at) || (at > row->text && (*at == '-' || *at == '.')))) {
    at++;
  }
  return at > row->text && at < row->end && is_blank(*at);
}

static bool is_conllu_comment(const Row *row) {
  return starts_with(row->text, row->end, "# sent_id") ||
         starts_with(row->text, row->end, "# text =") ||
         starts_with(row->text, row->end, "# newdoc") ||
         starts_with(row->text, row->end, "# global.columns");
}

/* CoNLL-U Plus names its columns in the first line. */
static GStrv conllu_names(const Sample *sample, uint32_t width) {
  const Row *first = sample_row(sample, 0);
  char *equals = memchr(first->text, '=', (size_t)(first->end - first->text));
  if (equals && starts_with(first->text, first->end, "# global.columns")) {
    return row_fields(&(Row){.text = equals + 1, .end = first->end}, SPACES);
  }
  if (width != 10 && width != 0) return g_strsplit("id word", " ", -1);
  return g_strsplit("id word lemma upos xpos feats head deprel deps misc", " ", -1);
}

static bool find_conllu(const Sample *sample, Hints hints, Format *format) {
  const size_t comments = count_rows(sample, is_comment);
  const size_t numbered = count_rows(sample, is_numbered);
  const bool announced = count_rows(sample, is_conllu_comment) > 0;
  if (hints.header == CWBC_HEADER_PRESENT) return false;
  if (hints.separator && !is_blank(hints.separator)) return false;
  const size_t others = sample->rows->len - comments - numbered;
  if (others > (announced ? numbered : numbered / 10)) return false;
  const bool tabbed = hints.separator ? hints.separator == '\t' : count_rows(sample, has_tab) > 0;
  const Separation separation = tabbed || numbered == 0 ? TABS : SPACES;
  const Shape shape = measure(sample, 0, separation, 10, true);
  if (!announced && !(tabbed && shape.width == 10)) return false;
  GStrv names = conllu_names(sample, shape.width);
  *format =
      (Format){separation, true, MAX(shape.width, g_strv_length(names)), names, NAMED_BY_CONLLU, 0};
  return true;
}

/* ---- Headers ---- */

static bool is_among(const char *name, const char *list) {
  g_autofree char *lower = g_ascii_strdown(name, -1);
  g_autofree char *wanted = g_strconcat("|", g_strdelimit(lower, " -", '_'), "|", NULL);
  return strstr(list, wanted) != NULL;
}

static bool is_header(char *const *cells) {
  static const char USUAL[] =
      "|pos|lemma|tag|upos|xpos|cpos|postag|pos_tag|part_of_speech|msd|morph|feats|feats/|features|"
      "head|deprel|dep|lem|stem|baseform|gloss|norm|ner|chunk|id|sent_id|sentence_id|";
  bool has_word = false;
  bool has_usual = false;
  for (size_t i = 0; cells[i]; i++) {
    has_word |= is_among(cells[i], "|word|token|form|");
    has_usual |= is_among(cells[i], USUAL);
  }
  for (size_t i = 0; has_word && has_usual && cells[i]; i++) {
    for (size_t k = 0; k < i; k++) {
      if (*cells[i] && g_ascii_strcasecmp(cells[i], cells[k]) == 0) return false;
    }
  }
  return has_word && has_usual;
}

static void use_header(Format *format, Separation separation, size_t row, GStrv cells) {
  uint32_t width = g_strv_length(cells);
  while (width > 1 && *cells[width - 1] == '\0') g_clear_pointer(&cells[--width], g_free);
  *format = (Format){separation, false, width, cells, NAMED_BY_HEADER, row + 1};
}

/* A title fills fewer cells than the header; or, among spaces, just another number of them. */
static bool are_titles(const Sample *sample, size_t count, Separation separation, size_t width) {
  for (size_t i = 0; i < count; i++) {
    g_auto(GStrv) cells = row_fields(sample_row(sample, i), separation);
    const size_t filled = count_filled(cells);
    if (separation.separator == ' ' ? filled == width : filled >= width) return false;
  }
  return true;
}

static bool find_header(const Sample *sample, Separation separation, Format *format) {
  for (size_t row = 0; row < MIN(sample->rows->len, LONGEST_TITLE + 1); row++) {
    g_auto(GStrv) cells = row_fields(sample_row(sample, row), separation);
    if (!cells || !is_header(cells)) continue;
    if (!are_titles(sample, row, separation, count_filled(cells))) return false;
    /* Any sentence about words and tags would pass for a header with spaces. */
    if (separation.separator == ' ' &&
        measure(sample, row + 1, separation, 0, false).width != g_strv_length(cells)) {
      return false;
    }
    use_header(format, separation, row, g_steal_pointer(&cells));
    return true;
  }
  return false;
}

/* ---- Separators ---- */

static bool is_quoted(const Row *row) {
  return row->end - row->text > 2 && *row->text == '"' && row->end[-1] == '"';
}

/* As R writes them: the first row has at least two cells in quotes. */
static Separation tab_separation(const Sample *sample) {
  const Row *first = sample_row(sample, 0);
  const bool quotes = *first->text == '"' && first->end - first->text > 1 &&
                      first->text[1] != '\t' &&
                      memmem(first->text, (size_t)(first->end - first->text), "\"\t\"", 3);
  g_auto(GStrv) cells = quotes ? row_fields(first, (Separation){'\t', true}) : NULL;
  return (Separation){'\t', cells != NULL};
}

static Separation separation_for(const Sample *sample, char separator) {
  if (separator == '\t') return tab_separation(sample);
  return (Separation){separator, separator != ' '};
}

static bool ends_as_prose(const Row *row) {
  return row->end - row->text > 2 && strchr(".!?,;:", row->end[-1]) &&
         (g_ascii_islower(row->end[-2]) || (uint8_t)row->end[-2] >= 0x80);
}

/* Columns are aligned with several spaces, and tags start with a capital or a digit. */
static bool looks_annotated(const Row *row) {
  for (const char *at = skip_blanks(row->text, row->end); at + 1 < row->end; at++) {
    if (*at == ' ' && (at[1] == ' ' || at[1] == '$' || at[1] == '_' || g_ascii_isupper(at[1]) ||
                       g_ascii_isdigit(at[1]))) {
      return true;
    }
  }
  return false;
}

static bool has_space_columns(const Sample *sample, uint32_t expected) {
  const Shape shape = measure(sample, 0, SPACES, expected, false);
  if (shape.width == expected && is_regular(shape, 60)) return true;
  if (!is_regular(shape, 75) || shape.rows < 2 || most_rows(sample, ends_as_prose)) return false;
  return most_rows(sample, looks_annotated) || (shape.rows >= LONG_ENOUGH && is_regular(shape, 90));
}

static bool has_phrase(const Row *row) { return count_words(row->text, row->end) > 2; }

/* In prose, a comma is followed by a space and by words. */
static bool has_prose_comma(const Row *row) {
  return has_phrase(row) && !has_tab(row) && *row->text != '"' && ends_as_prose(row);
}

static bool is_csv_name(const char *name) {
  const size_t length = name_length_uncompressed(name);
  return length > 4 && g_ascii_strncasecmp(name + length - 4, ".csv", 4) == 0;
}

static Separation guess_separation(const char *name, const Sample *sample, uint32_t expected) {
  if (2 * count_rows(sample, has_tab) >= sample->rows->len) return tab_separation(sample);
  for (const char *separator = ";,"; *separator && !most_rows(sample, has_prose_comma);
       separator++) {
    const Separation csv = {*separator, true};
    if (is_regular(measure(sample, 0, csv, expected, false), is_csv_name(name) ? 50 : 66)) {
      return csv;
    }
  }
  if (has_space_columns(sample, expected)) return SPACES;
  if (is_csv_name(name) && count_rows(sample, is_quoted) > 0) return (Separation){',', true};
  return TABS;
}

/* ---- What is not vertical text ---- */

static bool is_mixed(const Row *row) { return row->is_mixed; }

/* Scripts without spaces show their sentences by their punctuation or their length. */
static bool is_unspaced_sentence(const char *text) {
  enum { LONGEST_WORD = 40 /* characters */ };
  if (!g_utf8_validate(text, -1, NULL)) return false;
  const size_t characters = (size_t)g_utf8_strlen(text, -1);
  if (characters > 4 && (strstr(text, "\u3002") || strstr(text, "\uFF0C"))) return true;
  return characters > LONGEST_WORD && strlen(text) > 2 * characters;
}

/* The first row whose word is more than one, if so many are that this cannot be tokenised text. */
static const Row *find_running_text(const Sample *sample, const Format *format) {
  size_t field = 0;
  while (format->names && format->names[field] &&
         !is_among(format->names[field], "|word|token|form|")) {
    field++;
  }
  const Row *first = NULL;
  size_t weight = 0;
  for (size_t i = format->skipped_rows; i < sample->rows->len; i++) {
    g_auto(GStrv) fields = row_fields(sample_row(sample, i), format->separation);
    if (!fields || field >= g_strv_length(fields)) continue;
    const char *word = fields[field];
    const size_t words = is_unspaced_sentence(word) ? 4 : count_words(word, word + strlen(word));
    /* Beside other columns, "New York" is a token. Alone, it may be a row of two columns. */
    const size_t suspicion = words > 3 ? 2 : words > 1 && format->width == 1;
    if (suspicion > 0 && !first) first = sample_row(sample, i);
    weight += format->width == 1 ? suspicion : suspicion / 2;
  }
  return 2 * weight > sample->rows->len - format->skipped_rows ? first : NULL;
}

static bool check_vertical(const char *name, const Sample *sample, const Format *format,
                           GError **error) {
  const bool is_xml = most_rows(sample, is_mixed);
  const Row *row = is_xml ? sample_row(sample, 0) : find_running_text(sample, format);
  if (!row) return true;
  g_autofree char *shown = excerpt(row->text, (size_t)(row->end - row->text));
  return fail(error, CWBC_ERROR_INPUT,
              "%s:%" PRIu64
              ": this looks like %s, but a corpus needs one token a line: %s\n"
              "Tokenise it first, so that each token and each tag has a line of its own. If the "
              "lines are tokens with spaces in them, add --separator tab; if they are columns, "
              "--separator space.",
              name, row->line, is_xml ? "XML with text beside its tags" : "running text", shown);
}

/* ---- All of it ---- */

static bool guess_header(const Sample *sample, Hints hints, Format *format) {
  const char given[] = {hints.separator, '\0'};
  const char *separators = hints.separator ? given : most_rows(sample, has_tab) ? "\t" : "\t;, ";
  for (; *separators; separators++) {
    if (find_header(sample, separation_for(sample, *separators), format)) return true;
  }
  return false;
}

static void find_columns(const char *name, const Sample *sample, Hints hints, Format *format) {
  const bool may_have_header = hints.header == CWBC_HEADER_PRESENT ||
                               (hints.header == CWBC_HEADER_GUESS && !sample->named_columns);
  if (may_have_header && guess_header(sample, hints, format)) return;
  format->separation = hints.separator ? separation_for(sample, hints.separator)
                                       : guess_separation(name, sample, hints.width);
  format->width = MAX(measure(sample, 0, format->separation, hints.width, false).width, 1);
  if (hints.header != CWBC_HEADER_PRESENT) return;
  GStrv cells = row_fields(sample_row(sample, 0), format->separation);
  if (cells) use_header(format, format->separation, 0, cells);
}

bool sniff(const char *name, const Sample *sample, Hints hints, Format *format, GError **error) {
  *format = (Format){.separation = TABS};
  g_auto(GStrv) named = NULL;
  if (sample->named_columns) {
    char *text = g_strstrip(sample->named_columns);
    if (*text) named = row_fields(&(Row){.text = text, .end = text + strlen(text)}, SPACES);
    if (named && !hints.width) hints.width = MIN(g_strv_length(named), LIMIT_COLUMNS);
  }
  if (sample->rows->len > 0 && find_conllu(sample, hints, format)) return true;
  if (sample->rows->len > 0) find_columns(name, sample, hints, format);
  if (named && !format->names) {
    format->width = g_strv_length(named);
    format->names = g_steal_pointer(&named);
    format->name_source = NAMED_BY_COMMENT;
  }
  /* Rows that have the columns that are expected may have any tokens in them. */
  const bool as_expected = format->width > 1 && format->width == hints.width;
  return hints.separator || as_expected || check_vertical(name, sample, format, error);
}

#include "input/sniff.h"

#include <inttypes.h>

#include "base/limits.h"
#include "input/markup.h"
#include "input/separator.h"
#include "input/shape.h"

enum { LONGEST_TITLE = 4 /* rows */ };

void format_clear(Format *format) { g_clear_pointer(&format->names, g_strfreev); }

size_t name_word_column(char *const *names) {
  static const char *const CANDIDATES[] = {"word", "token", "form"};
  for (size_t k = 0; k < G_N_ELEMENTS(CANDIDATES); k++) {
    for (size_t i = 0; names[i]; i++) {
      if (g_ascii_strcasecmp(names[i], CANDIDATES[k]) == 0) return i;
    }
  }
  return names[0] && names[1] && (!*names[0] || g_ascii_strcasecmp(names[0], "id") == 0);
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

static bool is_number(const char *cell) { return *cell && !cell[strspn(cell, "0123456789")]; }

static bool is_head(const char *cell) { return is_number(cell) || strcmp(cell, "_") == 0; }

static bool find_conllu(const Sample *sample, Hints hints, Format *format) {
  const size_t comments = count_rows(sample, row_is_comment);
  const size_t numbered = count_rows(sample, is_numbered);
  const bool announced = count_rows(sample, is_conllu_comment) > 0;
  if (hints.header == CWBC_HEADER_PRESENT || (sample->named_columns && !announced)) return false;
  if (hints.separator && !is_blank(hints.separator)) return false;
  const size_t others = sample->rows->len - comments - numbered;
  if (others > (announced ? numbered : numbered / 10)) return false;
  const bool tabbed =
      hints.separator ? hints.separator == '\t' : count_rows(sample, row_has_tab) > 0;
  const Separation separation = tabbed || numbered == 0 ? TABS : SPACES;
  const Shape shape = sample_shape(sample, 0, separation, 10, true);
  if (!announced && !(shape.width == 10 && most_cells(sample, comments, separation, 6, is_head))) {
    return false;
  }
  GStrv names = conllu_names(sample, shape.width);
  *format = (Format){.separation = separation,
                     .conllu = true,
                     .keeps_entities = announced || !sample->has_tags,
                     .width = MAX(shape.width, g_strv_length(names)),
                     .names = names,
                     .name_source = NAMED_BY_CONLLU};
  return true;
}

/* ---- Headers ---- */

static bool is_among(const char *name, const char *list) {
  g_autofree char *lower = g_ascii_strdown(name, -1);
  g_autofree char *wanted = g_strconcat("|", g_strdelimit(lower, " -", '_'), "|", NULL);
  return strstr(list, wanted) != NULL;
}

static bool names_words(const char *cell) { return is_among(cell, "|word|token|form|"); }

static bool names_texts(const char *cell) { return is_among(cell, "|text|sentence|"); }

static bool is_usual_name(const char *cell) {
  return is_among(
      cell,
      "|pos|lemma|tag|upos|xpos|cpos|postag|pos_tag|part_of_speech|msd|morph|feats|feats/|features|"
      "head|deprel|dep|lem|stem|baseform|gloss|norm|ner|chunk|id|sent_id|sentence_id|doc_id|"
      "token_id|ner_tag|pos_tags|upostag|xpostag|");
}

static bool any_cell(char *const *cells, bool (*test)(const char *cell)) {
  while (*cells && !test(*cells)) cells++;
  return *cells != NULL;
}

static bool are_distinct(char *const *cells) {
  for (size_t i = 0; cells[i]; i++) {
    for (size_t k = 0; k < i; k++) {
      if (*cells[i] && g_ascii_strcasecmp(cells[i], cells[k]) == 0) return false;
    }
  }
  return true;
}

static bool is_header(char *const *cells) {
  return any_cell(cells, names_words) && any_cell(cells, is_usual_name) && are_distinct(cells);
}

/* R writes the numbers of the rows before them, and no cell for that in the header. */
static bool has_row_names(const Sample *sample, Separation separation, size_t row, uint32_t width) {
  return sample_shape(sample, row + 1, separation, 0, false).width == width + 1 &&
         most_cells(sample, row + 1, separation, 0, is_number);
}

/* Takes the cells. */
static void use_header(const Sample *sample, Format *format, Separation separation, size_t row,
                       GStrv cells) {
  uint32_t width = g_strv_length(cells);
  if (width > 0 && width < LIMIT_COLUMNS && !is_among(*cells, "||id|") &&
      has_row_names(sample, separation, row, width)) {
    cells = g_renew(char *, cells, ++width + 1);
    memmove(cells + 1, cells, width * sizeof *cells);
    *cells = g_strdup("");
  }
  while (width > 1 && *cells[width - 1] == '\0') g_clear_pointer(&cells[--width], g_free);
  *format = (Format){.separation = separation,
                     .width = width,
                     .names = cells,
                     .name_source = NAMED_BY_HEADER,
                     .skipped_rows = row + 1};
}

static bool has_space(const char *cell) { return strchr(cell, ' ') != NULL; }

/* A title fills fewer cells than the header; or, among spaces, just another number of them. If it
 * has a comma, it may fill as many: it is then a phrase, or is set off by an empty line. Among
 * tabs, where that row is more likely a token, it must be both. */
static bool are_titles(const Sample *sample, size_t count, Separation separation, size_t width) {
  for (size_t i = 0; i < count; i++) {
    g_auto(GStrv) cells = row_fields(sample_row(sample, i), separation);
    const size_t filled = count_filled(cells);
    if (separation.separator == ' ' ? filled != width : filled < width) continue;
    const bool is_set_off =
        sample_row(sample, count)->line > sample_row(sample, count - 1)->line + 1;
    const bool is_phrase = any_cell(cells, has_space);
    if (separation.separator == '\t' ? !(is_set_off && is_phrase) : !(is_set_off || is_phrase)) {
      return false;
    }
  }
  return true;
}

/* The header may be written as a comment. */
static GStrv header_cells(const Sample *sample, size_t index, Separation separation) {
  Row row = *sample_row(sample, index);
  char *name = row.text + 1 + starts_with(row.text, row.end, "# ");
  if (row_is_comment(&row) && !is_conllu_comment(&row) && name < row.end && g_ascii_isalpha(*name))
    row.text = name;
  return row_fields(&row, separation);
}

static bool find_header(const Sample *sample, Separation separation, Format *format) {
  for (size_t row = 0; row < MIN(sample->rows->len, LONGEST_TITLE + 1); row++) {
    g_auto(GStrv) cells = header_cells(sample, row, separation);
    if (!cells || !is_header(cells)) continue;
    if (!are_titles(sample, row, separation, count_filled(cells))) return false;
    /* Any sentence about words and tags would pass for a header with spaces. */
    const uint32_t width = g_strv_length(cells);
    if (separation.separator == ' ' && !has_row_names(sample, separation, row, width) &&
        sample_shape(sample, row + 1, separation, width, false).width != width) {
      return false;
    }
    use_header(sample, format, separation, row, g_steal_pointer(&cells));
    return true;
  }
  return false;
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

static bool is_sentence(const char *cell) {
  return count_words(cell, cell + strlen(cell)) > 3 || is_unspaced_sentence(cell);
}

static size_t word_field(const Format *format) {
  return format->names ? name_word_column(format->names) : 0;
}

/* Beside other columns, "New York" is a token. Alone, it may be a row of two columns, and counts
 * once unless one column is expected; what can hardly be a token counts twice. */
static size_t suspicion(const Row *row, const char *word, uint32_t width, uint32_t expected) {
  if (width > 1) return is_sentence(word);
  const size_t words = count_words(word, word + strlen(word));
  if (words > 4 || is_unspaced_sentence(word)) return 2;
  if (words > 2 && g_ascii_ispunct(row->end[-1])) return 2;
  return words > (expected == 1 ? 3 : 1);
}

/* The first row whose word is more than one, if so many are that this cannot be tokenised text. */
static const Row *find_running_text(const Sample *sample, const Format *format, uint32_t expected) {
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

/* A table of documents or sentences: no column is said to hold words, and one holds running text.
 */
static const Row *find_column_of_texts(const Sample *sample, const Format *format) {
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

static bool check_no_texts(const char *name, const Sample *sample, const Format *format,
                           GError **error) {
  const Row *row = find_column_of_texts(sample, format);
  return !row || fail(error, CWBC_ERROR_INPUT,
                      "%s:%" PRIu64
                      ": this looks like a table of running text, but a corpus needs "
                      "one token a line\nTokenise it first. If each row is a token, name the "
                      "columns with --columns.",
                      name, row->line);
}

static bool is_empty(const char *cell) { return *cell == '\0'; }

static bool check_words(const char *name, const Sample *sample, const Format *format,
                        GError **error) {
  const size_t field = word_field(format);
  if (!most_cells(sample, format->skipped_rows, format->separation, field, is_empty)) return true;
  return fail(error, CWBC_ERROR_INPUT,
              "%s: field %zu should hold the words, but is empty in most rows\nSay with --columns "
              "which field is which, as in --columns=-,word,pos. If the lines are indented, remove "
              "that.",
              name, field + 1);
}

static bool check_vertical(const char *name, const Sample *sample, const Format *format,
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

/* ---- All of it ---- */

static bool guess_header(const Sample *sample, Hints hints, Format *format) {
  const char given[] = {hints.separator, '\0'};
  const char *separators = hints.separator                  ? given
                           : most_rows(sample, row_has_tab) ? "\t"
                                                            : "\t;, |";
  for (; *separators; separators++) {
    /* Markdown draws a frame with bars, and has a rule below the header. */
    if (!hints.separator && *separators == '|' && *sample_row(sample, 0)->text == '|') continue;
    if (find_header(sample, separation_for(sample, *separators), format)) return true;
  }
  return false;
}

static void find_columns(const char *name, const Sample *sample, Hints hints, Format *format) {
  const bool may_have_header = hints.header == CWBC_HEADER_PRESENT ||
                               (hints.header == CWBC_HEADER_GUESS && !sample->named_columns);
  if (may_have_header && guess_header(sample, hints, format)) return;
  format->separation = hints.separator ? separation_for(sample, hints.separator)
                                       : separation_guess(name, sample, hints.width);
  format->width = MAX(sample_shape(sample, 0, format->separation, hints.width, false).width, 1);
  g_auto(GStrv) cells = row_fields(sample_row(sample, 0), format->separation);
  if (!cells || !*cells) return;
  format->starts_with_numbers =
      format->width > 1 && most_cells(sample, 0, format->separation, 0, is_number);
  /* R and pandas leave the cell above the numbers of the rows empty. */
  const bool has_corner = format->width > 1 && is_empty(*cells) &&
                          most_cells(sample, 1, format->separation, 0, is_number);
  if (hints.header == CWBC_HEADER_PRESENT || (may_have_header && has_corner)) {
    use_header(sample, format, format->separation, 0, g_steal_pointer(&cells));
  } else if (may_have_header) {
    format->may_have_header =
        are_distinct(cells) && (any_cell(cells, names_words) || any_cell(cells, is_usual_name) ||
                                any_cell(cells, names_texts));
  }
}

bool sniff(const char *name, const Sample *sample, Hints hints, Format *format, GError **error) {
  *format = (Format){.separation = TABS};
  g_auto(GStrv) named = NULL;
  if (sample->named_columns) {
    char *text = g_strstrip(sample->named_columns);
    if (*text) named = row_fields(&(Row){.text = text, .end = text + strlen(text)}, SPACES);
    if (named && !hints.width) hints.width = MIN(g_strv_length(named), LIMIT_COLUMNS);
  }
  /* A text that declares one column has no separator to guess. */
  if (named && !named[1] && !hints.separator) hints.separator = '\t';
  if (sample->rows->len > 0 && find_conllu(sample, hints, format)) return true;
  if (sample->rows->len > 0) find_columns(name, sample, hints, format);
  if (named && !format->names) {
    format->width = g_strv_length(named);
    format->names = g_steal_pointer(&named);
    format->name_source = NAMED_BY_COMMENT;
  }
  /* Rows that have the columns that are expected may have any tokens in them. */
  const bool as_expected = format->width > 1 && format->width == hints.width;
  return hints.separator || as_expected || check_vertical(name, sample, format, hints.width, error);
}

/* Guesses how the fields of a sample are separated, and whether a header names them. A header
 * settles the separator too; without one it is that which gives most rows the same number of
 * fields. */
#include "base/limits.h"
#include "format/schema.h"
#include "input/markup.h"
#include "input/readers.h"
#include "io/paths.h"

enum { LONGEST_TITLE = 4 /* rows */ };

size_t name_word_column(char *const *names) {
  static const char *const CANDIDATES[] = {"word", "token", "form"};
  for (size_t k = 0; k < G_N_ELEMENTS(CANDIDATES); k++) {
    for (size_t i = 0; names[i]; i++) {
      if (g_ascii_strcasecmp(names[i], CANDIDATES[k]) == 0) return i;
    }
  }
  return names[0] && names[1] && (!*names[0] || g_ascii_strcasecmp(names[0], "id") == 0);
}

enum { LONG_ENOUGH = 20 /* rows that cannot agree by chance */ };

static bool is_regular(Shape shape, size_t percent) {
  return shape.width > 1 && 100 * shape.agreeing >= percent * shape.rows;
}

static bool row_holds(const Row *row, const char *text) {
  return memmem(row->text, (size_t)(row->end - row->text), text, strlen(text)) != NULL;
}

/* ---- Quotes among tabs and spaces ---- */

static bool is_quoted(const char *text, const char *end) {
  return end - text > 2 && *text == '"' && end[-1] == '"';
}

static bool is_quoted_row(const Row *row) { return is_quoted(row->text, row->end); }

/* R quotes all text, so the first row shows it. */
static bool quotes_all_text(const Sample *sample, char separator) {
  const Row *first = sample_row(sample, 0);
  const char between[] = {'"', separator, '"', '\0'};
  if (!row_holds(first, between) || *first->text != '"' || first->text[1] == separator)
    return false;
  g_auto(GStrv) cells = row_fields(first, (Separation){separator, true});
  return cells != NULL;
}

/* Spreadsheets quote just the cells that hold a quote, which they double, or perhaps a comma. So
 * some cells are like that, and in no other is there a quote. */
static bool quotes_where_needed(const Sample *sample) {
  if (sample->has_quoted_values) return false;
  bool doubled = false;
  bool quoted_comma = false;
  bool bare_comma = false;
  for (size_t i = 0; i < sample->rows->len; i++) {
    const Row *row = sample_row(sample, i);
    if (!row_holds(row, "\"") && !row_holds(row, ",")) continue;
    g_auto(GStrv) cells = row_fields(row, TABS);
    for (char **cell = cells; cell && *cell; cell++) {
      const bool quoted = is_quoted(*cell, *cell + strlen(*cell));
      const bool has_comma = strchr(*cell, ',') != NULL;
      const bool has_pair = quoted && strlen(*cell) > 3 && strstr(*cell + 1, "\"\"");
      if (strchr(*cell, '"') && !has_pair && !(quoted && has_comma)) return false;
      doubled |= has_pair;
      quoted_comma |= has_comma && quoted;
      bare_comma |= has_comma && !quoted;
    }
  }
  return doubled || (quoted_comma && !bare_comma);
}

/* For a known separator: finds out whether cells are quoted. */
static Separation separation_for(const Sample *sample, char separator) {
  if (!is_blank(separator)) return (Separation){separator, true};
  if (sample->named_columns) return (Separation){separator, false};
  return (Separation){separator, quotes_all_text(sample, separator) ||
                                     (separator == '\t' && quotes_where_needed(sample))};
}

/* ---- Spaces ---- */

/* As in "NN", "Np", "$." and "B-NP", but not "York". */
static bool is_like_tag(const char *word) {
  if (!g_ascii_isupper(*word) && !g_ascii_isdigit(*word) && *word != '$' && *word != '_')
    return false;
  return !g_ascii_islower(word[1]) || word[2] == '\0' || strpbrk(word, "0123456789=|") != NULL;
}

/* A lemma often repeats its word; in a longer row that would be chance. */
static bool repeats_its_word(const Row *row) {
  g_auto(GStrv) words = row_fields(row, SPACES);
  const size_t count = words ? g_strv_length(words) : 0;
  return (count == 2 || count == 3) && (g_ascii_strcasecmp(words[0], words[1]) == 0 ||
                                        g_ascii_strcasecmp(words[0], words[count - 1]) == 0);
}

static bool looks_annotated(const Row *row) {
  const Row trimmed = {.text = row->text + (skip_blanks(row->text, row->end) - row->text),
                       .end = row->text + (skip_blanks_back(row->text, row->end) - row->text)};
  if (row_holds(&trimmed, "  ") || repeats_its_word(row)) return true;
  g_auto(GStrv) words = row_fields(row, SPACES);
  for (size_t i = 1; words && words[0] && words[i]; i++) {
    const bool is_pronoun = words[i + 1] && strcmp(words[i], "I") == 0;
    if (is_like_tag(words[i]) && !is_pronoun) return true;
  }
  return false;
}

/* Tags come from a small set. In a list of names or phrases, few last words come again. */
static bool has_recurring_field(const Sample *sample, uint32_t width) {
  g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (size_t i = 0; i < sample->rows->len; i++) {
    g_auto(GStrv) words = row_fields(sample_row(sample, i), SPACES);
    if (words && g_strv_length(words) == width) g_hash_table_add(seen, g_strdup(words[1]));
  }
  return 3 * (size_t)g_hash_table_size(seen) < 2 * (size_t)sample->rows->len;
}

static bool has_space_columns(const Sample *sample, Separation spaces, uint32_t expected) {
  const Shape shape = sample_shape(sample, 0, spaces, expected, false);
  if ((shape.width == expected || spaces.quoted) && is_regular(shape, 60)) return true;
  if (!is_regular(shape, 75) || most_rows(sample, row_ends_as_prose)) return false;
  if (shape.rows == 1 && shape.width > 2) return most_rows(sample, repeats_its_word);
  if (most_rows(sample, looks_annotated)) return true;
  if (shape.rows >= LONG_ENOUGH && shape.width > 2) return is_regular(shape, 90);
  return shape.rows >= LONG_ENOUGH / 2 && is_regular(shape, 90) &&
         has_recurring_field(sample, shape.width);
}

static bool is_indented(const Row *row) { return *row->text == '\t'; }

static bool row_has_space(const Row *row) { return row_holds(row, " "); }

/* XML that is indented with tabs has no empty fields before its words. */
static bool is_indented_with_tabs(const Sample *sample, uint32_t expected) {
  if (!most_rows(sample, is_indented) || count_rows(sample, row_has_space) > 0) return false;
  const Shape shape = sample_shape(sample, 0, SPACES, expected, false);
  return shape.agreeing == shape.rows && (expected == 0 || shape.width == expected);
}

/* ---- Commas and semicolons ---- */

/* In prose, a comma has words around it. */
static bool has_prose_comma(const Row *row) {
  if (row_has_tab(row) || *row->text == '"' || count_words(row->text, row->end) < 3) return false;
  const char *space = memchr(row->text, ' ', (size_t)(row->end - row->text));
  const char *comma = memmem(row->text, (size_t)(row->end - row->text), ", ", 2);
  return row_ends_as_prose(row) || (comma && space < comma);
}

/* These hold a comma or a semicolon and are still one token: 1,5 and ;-) and &amp; and etc., */
static bool is_one_token(const Row *row) {
  const char *text = row->text;
  const size_t length = (size_t)(row->end - text);
  /* The tags of punctuation may have no letters either, as in "$.". */
  if (*text == '"' || row_holds(row, ",$") || row_holds(row, ";$")) return false;
  size_t separators = 0;
  bool has_letter = false;
  for (size_t i = 0; i < length; i++) {
    separators += text[i] == ',' || text[i] == ';';
    has_letter |= g_ascii_isalpha(text[i]) || (uint8_t)text[i] >= 0x80;
  }
  return !has_letter || (separators == 1 && (strchr(",;", *text) || strchr(",;", row->end[-1])));
}

/* As in "Hello, world". */
static bool has_spaced_comma(const Row *row) {
  const char *comma = memchr(row->text, ',', (size_t)(row->end - row->text));
  return comma && row->end - comma > 2 && comma[1] == ' ' && g_ascii_islower(comma[2]) &&
         !memchr(comma + 1, ',', (size_t)(row->end - comma - 1));
}

static bool is_csv_name(const char *name) {
  const size_t length = name_length_uncompressed(name);
  return length > 4 && g_ascii_strncasecmp(name + length - 4, ".csv", 4) == 0;
}

static char find_csv_separator(const char *name, const Sample *sample, uint32_t expected) {
  const bool is_named = is_csv_name(name);
  if (most_rows(sample, has_prose_comma)) return '\0';
  if (!is_named && expected < 2 &&
      (most_rows(sample, is_one_token) || most_rows(sample, has_spaced_comma))) {
    return '\0';
  }
  const Shape semicolons = sample_shape(sample, 0, (Separation){';', true}, expected, false);
  const Shape commas = sample_shape(sample, 0, (Separation){',', true}, expected, false);
  const size_t percent = is_named ? 50 : 66;
  if (!is_regular(commas, percent)) return is_regular(semicolons, percent) ? ';' : '\0';
  /* Where commas are decimal, every row may have both. */
  return is_regular(semicolons, percent) &&
                 semicolons.agreeing * commas.rows >= commas.agreeing * semicolons.rows
             ? ';'
             : ',';
}

/* For rows without a header. `name` is the input's, and `expected` its width, or 0. */
static Separation separation_guess(const char *name, const Sample *sample, uint32_t expected) {
  if (is_indented_with_tabs(sample, expected)) return SPACES;
  if (2 * count_rows(sample, row_has_tab) >= sample->rows->len) return separation_for(sample, '\t');
  const char separator = find_csv_separator(name, sample, expected);
  if (separator) return (Separation){separator, true};
  const Separation spaces = separation_for(sample, ' ');
  if (has_space_columns(sample, spaces, expected)) return spaces;
  const size_t quoted = count_rows(sample, is_quoted_row);
  if (is_csv_name(name) && quoted > 0) return (Separation){',', true};
  return (Separation){'\t', quoted > 1 && quoted == sample->rows->len};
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

static bool has_source_name(const GPtrArray *columns, const char *cell) {
  for (guint i = 0; i < columns->len; i++) {
    if (g_strcmp0(((const Column *)columns->pdata[i])->source_name, cell) == 0) return true;
  }
  return false;
}

/* A header has usual names, or just the names that the text's columns are known to have. */
static bool is_header(char *const *cells, const GPtrArray *columns) {
  size_t known = 0;
  while (columns && cells[known] && has_source_name(columns, cells[known])) known++;
  const bool is_known = known > 1 && known == columns->len && !cells[known];
  return (is_known || (any_cell(cells, names_words) && any_cell(cells, is_usual_name))) &&
         are_distinct(cells);
}

/* R writes the numbers of the rows before them, and no cell for that in the header. */
static bool has_row_names(const Sample *sample, Separation separation, size_t row, uint32_t width) {
  return sample_shape(sample, row + 1, separation, 0, false).width == width + 1 &&
         most_cells(sample, row + 1, separation, 0, cell_is_number);
}

/* Takes the cells. */
static void use_header(const Sample *sample, InputFormat *format, Separation separation, size_t row,
                       GStrv cells) {
  uint32_t width = g_strv_length(cells);
  if (width > 0 && width < LIMIT_COLUMNS && !is_among(*cells, "||id|") &&
      has_row_names(sample, separation, row, width)) {
    cells = g_renew(char *, cells, ++width + 1);
    memmove(cells + 1, cells, width * sizeof *cells);
    *cells = g_strdup("");
  }
  while (width > 1 && *cells[width - 1] == '\0') g_clear_pointer(&cells[--width], g_free);
  *format = (InputFormat){.separation = separation,
                          .width = width,
                          .names = cells,
                          .name_source = NAMED_BY_HEADER,
                          .skipped_rows = row + 1};
}

static bool has_space(const char *cell) { return strchr(cell, ' ') != NULL; }

/* Whether the rows above a header are titles. A row with fewer cells than the header is one (among
 * spaces: with any other number). Any other row must contain a space or be set off by an empty
 * line; among tabs, where it is more likely a token, both. */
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
  if (row_is_comment(&row) && !row_is_metadata(&row) && name < row.end && g_ascii_isalpha(*name))
    row.text = name;
  return row_fields(&row, separation);
}

static bool find_header(const Sample *sample, Separation separation, const GPtrArray *columns,
                        InputFormat *format) {
  for (size_t row = 0; row < MIN(sample->rows->len, LONGEST_TITLE + 1); row++) {
    g_auto(GStrv) cells = header_cells(sample, row, separation);
    if (!cells || !is_header(cells, columns)) continue;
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

static bool guess_header(const Sample *sample, ReaderHints hints, InputFormat *format) {
  const char given[] = {hints.separator, '\0'};
  const char *separators = hints.separator                  ? given
                           : most_rows(sample, row_has_tab) ? "\t"
                                                            : "\t;, |";
  for (; *separators; separators++) {
    /* Markdown draws a frame with bars, and has a rule below the header. */
    if (!hints.separator && *separators == '|' && *sample_row(sample, 0)->text == '|') continue;
    if (find_header(sample, separation_for(sample, *separators), hints.columns, format))
      return true;
  }
  return false;
}

/* ---- With or without a header ---- */

static void find_columns(const char *name, const Sample *sample, ReaderHints hints,
                         InputFormat *format) {
  const bool may_have_header = hints.header == CWBC_HEADER_PRESENT ||
                               (hints.header == CWBC_HEADER_GUESS && !sample->named_columns);
  if (may_have_header && guess_header(sample, hints, format)) return;
  format->separation = hints.separator ? separation_for(sample, hints.separator)
                                       : separation_guess(name, sample, hints.width);
  format->width = MAX(sample_shape(sample, 0, format->separation, hints.width, false).width, 1);
  g_auto(GStrv) cells = row_fields(sample_row(sample, 0), format->separation);
  if (!cells || !*cells) return;
  format->starts_with_numbers =
      format->width > 1 && most_cells(sample, 0, format->separation, 0, cell_is_number);
  /* R and pandas leave the cell above the numbers of the rows empty. */
  const bool has_corner = format->width > 1 && cell_is_empty(*cells) &&
                          most_cells(sample, 1, format->separation, 0, cell_is_number);
  if (hints.header == CWBC_HEADER_PRESENT || (may_have_header && has_corner)) {
    use_header(sample, format, format->separation, 0, g_steal_pointer(&cells));
  } else if (may_have_header) {
    format->may_have_header =
        are_distinct(cells) && (any_cell(cells, names_words) || any_cell(cells, is_usual_name) ||
                                any_cell(cells, names_texts));
  }
}

const InputFormat *column_guess(InputHead *head) {
  InputFormat *format = &head->guess;
  if (head->is_guessed) return format;
  head->is_guessed = true;
  format->separation = TABS;
  if (head->sample->rows->len > 0) find_columns(head->name, head->sample, head->hints, format);
  if (format->names) return format;
  format->names = sample_column_names(head->sample);
  if (format->names) {
    format->width = g_strv_length(format->names);
    format->name_source = NAMED_BY_COMMENT;
  }
  return format;
}

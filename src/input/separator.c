#include "input/separator.h"

#include "input/markup.h"
#include "input/shape.h"
#include "io/folder_list.h"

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

Separation separation_for(const Sample *sample, char separator) {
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

static bool has_space(const Row *row) { return row_holds(row, " "); }

/* XML that is indented with tabs has no empty fields before its words. */
static bool is_indented_with_tabs(const Sample *sample, uint32_t expected) {
  if (!most_rows(sample, is_indented) || count_rows(sample, has_space) > 0) return false;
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

Separation separation_guess(const char *name, const Sample *sample, uint32_t expected) {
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

/* Finds a header among the first rows of a sample, and otherwise the separator and the width. */
#include "input/column_guess.h"

#include "base/limits.h"
#include "input/markup.h"
#include "input/separator.h"
#include "input/shape.h"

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
  if (row_is_comment(&row) && !row_is_metadata(&row) && name < row.end && g_ascii_isalpha(*name))
    row.text = name;
  return row_fields(&row, separation);
}

static bool find_header(const Sample *sample, Separation separation, InputFormat *format) {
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

static bool guess_header(const Sample *sample, ReaderHints hints, InputFormat *format) {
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

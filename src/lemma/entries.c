/* Gathers the entries of a dictionary. An entry keeps its lemma as an edit of the form:
 * "chantaient" and "chanter" give "drop 5 characters, and append er", which all regular verbs
 * share. */
#include <inttypes.h>

#include "base/text_writer.h"
#include "corpus/corpus.h"
#include "input/markup.h"
#include "input/table_rows.h"
#include "io/lines.h"
#include "lemma/dictionary.h"
#include "text/value.h"

typedef enum { FIELD_FORM, FIELD_CATEGORY, FIELD_LEMMA, FIELD_COUNT } EntryField;

typedef struct {
  CwbcContext *context;
  const CwbcDictionaryOptions *options;
  StringSet *texts;
  Buffer scratch;
} DictionaryEntries;

/* Why a field cannot be in a dictionary, as the end of a sentence; or NULL. */
static const char *field_fault(Word field) {
  if (field.length == 0) return "is empty";
  if (field.length > LIMIT_VALUE) return "is longer than the limit of 4095 bytes";
  if (!g_utf8_validate_len(field.text, field.length, NULL)) return "is not UTF-8";
  for (size_t i = 0; i < field.length; i++) {
    const char byte = field.text[i];
    if (byte == '\t' || byte == '\n' || byte == '\r') return "holds a tab or a line end";
  }
  return NULL;
}

/* Each field must have passed field_fault(). */
static bool entries_add(DictionaryEntries *entries, const Word fields[FIELD_COUNT],
                        GError **error) {
  const Word form = fields[FIELD_FORM], lemma = fields[FIELD_LEMMA];
  size_t kept = 0;
  while (kept < form.length && kept < lemma.length && form.text[kept] == lemma.text[kept]) kept++;
  while (kept < form.length && continues_character(form.text[kept])) kept--;

  Buffer *text = &entries->scratch;
  text->size = 0;
  put_word(text, form);
  put_text(text, "\t");
  put_word(text, fields[FIELD_CATEGORY]);
  put_text(text, "\t");
  put_number(text, (uint64_t)g_utf8_strlen(form.text + kept, (gssize)(form.length - kept)), 0);
  put_text(text, "\t");
  put_word(text, (Word){lemma.text + kept, lemma.length - kept});
  uint32_t id = 0;
  return buffer_check(text, error) &&
         string_set_add(entries->texts, text->data, text->size, &id, error) &&
         check_set_size(entries->texts, error);
}

/* ---- Entries from three columns of a corpus ---- */

enum { CHUNK = 1 << 14, RECENT_BITS = 18 };

/* The ids of a token's form, category and lemma, each plus 1, so that 0 is an empty cache entry. */
typedef struct {
  uint32_t of[FIELD_COUNT];
  bool usable;
} Triple;

typedef struct {
  const CwbcColumn *columns[FIELD_COUNT];
  Converter converter;
  bool lemmas_are_sets;
  Buffer text[FIELD_COUNT];
  uint64_t skipped;
  uint32_t first_skipped;
  uint32_t ids[FIELD_COUNT][CHUNK];
  Triple recent[1 << RECENT_BITS]; /* a cache, so that a repeated triple needs no work on strings */
} CorpusScan;

static bool open_columns(CorpusScan *scan, const CwbcCorpus *corpus, const char *list,
                         GError **error) {
  const RegistryEntry *entry = corpus_entry(corpus);
  const bool universal = !registry_entry_attribute(entry, CWBC_COLUMN, "pos") &&
                         registry_entry_attribute(entry, CWBC_COLUMN, "upos");
  if (!list) list = universal ? "word,upos,lemma" : "word,pos,lemma";
  g_auto(GStrv) names = g_strsplit(list, ",", -1);
  if (g_strv_length(names) != FIELD_COUNT) {
    return fail(error, CWBC_ERROR_USAGE,
                "--columns: a corpus needs three\nName those of the form, the category and the "
                "lemma, as in word,pos,lemma.");
  }
  for (EntryField field = 0; field < FIELD_COUNT; field++) {
    const CwbcColumn *column = cwbc_corpus_column(corpus, g_strstrip(names[field]), error);
    if (!column) return false;
    scan->columns[field] = column;
    if (cwbc_column_tokens(column) != cwbc_column_tokens(scan->columns[0])) {
      return fail(error, CWBC_ERROR_DAMAGED,
                  "%s: the columns %s and %s differ in length\n'cwbc check' shows what to repair.",
                  entry->path, names[0], names[field]);
    }
  }
  converter_init(&scan->converter, corpus_charset(corpus), UNASSIGNED_AS_PRIVATE_USE);
  scan->lemmas_are_sets = lexicon_holds_sets(column_lexicon(scan->columns[FIELD_LEMMA]));
  return true;
}

static bool is_usable(Word field) {
  return !field_fault(field) && !word_is(field, UNDEFINED_VALUE);
}

static bool add_triple(DictionaryEntries *entries, CorpusScan *scan, Triple *triple,
                       GError **error) {
  Word fields[FIELD_COUNT];
  for (EntryField field = 0; field < FIELD_COUNT; field++) {
    const Word type = lexicon_word(column_lexicon(scan->columns[field]), triple->of[field] - 1);
    scan->text[field].size = 0;
    if (!converter_decode(&scan->converter, type, &scan->text[field], error)) return false;
    fields[field] = word_in(&scan->text[field]);
  }
  if (!is_usable(fields[FIELD_FORM]) || field_fault(fields[FIELD_CATEGORY])) return true;
  for (Word rest = fields[FIELD_LEMMA]; rest.length > 0;) {
    fields[FIELD_LEMMA] = word_take(&rest, scan->lemmas_are_sets ? '|' : '\0');
    if (!is_usable(fields[FIELD_LEMMA])) continue;
    triple->usable = true;
    if (!entries_add(entries, fields, error)) return false;
  }
  return true;
}

static bool add_chunk(DictionaryEntries *entries, CorpusScan *scan, uint32_t first, uint32_t count,
                      GError **error) {
  for (EntryField field = 0; field < FIELD_COUNT; field++) {
    const TokenStream tokens = column_token_stream(scan->columns[field]);
    if (!tokens.read(tokens.data, first, count, scan->ids[field], error)) return false;
  }
  for (uint32_t i = 0; i < count; i++) {
    Triple triple = {0};
    uint64_t hash = 0;
    for (EntryField field = 0; field < FIELD_COUNT; field++) {
      triple.of[field] = scan->ids[field][i] + 1;
      hash = (hash + triple.of[field]) * UINT64_C(0x9E3779B97F4A7C15);
    }
    Triple *recent = &scan->recent[hash >> (64 - RECENT_BITS)];
    if (memcmp(recent->of, triple.of, sizeof triple.of) != 0) {
      *recent = triple;
      if (!add_triple(entries, scan, recent, error)) return false;
    }
    if (!recent->usable && scan->skipped++ == 0) scan->first_skipped = first + i;
  }
  return true;
}

static bool read_corpus(DictionaryEntries *entries, const CwbcCorpus *corpus, GError **error) {
  CwbcContext *context = entries->context;
  auto_array CorpusScan *scan = array_new(1, sizeof *scan, error);
  if (!scan || !open_columns(scan, corpus, entries->options->columns, error)) return false;
  const uint32_t tokens = cwbc_column_tokens(scan->columns[0]);
  bool sound = true;
  for (uint64_t first = 0; sound && first < tokens; first += CHUNK) {
    const uint32_t count = (uint32_t)MIN(tokens - first, CHUNK);
    sound =
        context_continue(context, error) && add_chunk(entries, scan, (uint32_t)first, count, error);
    context_progress(context, "reading", "tokens", first + count, tokens);
  }
  for (EntryField field = 0; field < FIELD_COUNT; field++) buffer_clear(&scan->text[field]);
  if (sound && scan->skipped > 0) {
    context_warn(context,
                 "tokens without a usable form or lemma are left out: %" PRIu64
                 ", the first at position %" PRIu32,
                 scan->skipped, scan->first_skipped);
  }
  return sound;
}

/* ---- Entries from the Lefff's .mlex and .elex files, and from other tables ---- */

enum { MLEX_FIELDS = 4, ELEX_FIELDS = 9 };
#define NO_COLUMN SIZE_MAX

/* Where a row has the form, the category and the lemma. */
typedef struct {
  size_t columns[FIELD_COUNT]; /* from 0 */
  size_t fewest, most;         /* fields in a line; `most` is 0 until the format is known */
  bool variants;               /* lemmas end in a variant number */
  char separator;
} RowFormat;

static const RowFormat MLEX = {{0, 1, 2}, MLEX_FIELDS - 1, MLEX_FIELDS, false, '\t'};
static const RowFormat ELEX = {{0, 2, 4}, ELEX_FIELDS, ELEX_FIELDS, true, '\t'};

static const char *const FIELD_NAMES[FIELD_COUNT][4] = {
    {"form", "word", "token"}, {"category", "pos", "tag"}, {"lemma"}};

static Word without_spaces(Word cell) {
  const char *end = skip_blanks_back(cell.text, cell.text + cell.length);
  const char *start = skip_blanks(cell.text, end);
  return (Word){start, (size_t)(end - start)};
}

static EntryField field_named(Word name) {
  name = without_spaces(name);
  for (EntryField field = 0; field < FIELD_COUNT; field++) {
    for (const char *const *known = FIELD_NAMES[field]; *known; known++) {
      if (strlen(*known) != name.length) continue;
      if (g_ascii_strncasecmp(*known, name.text, name.length) == 0) return field;
    }
  }
  return FIELD_COUNT;
}

/* Either the name of each column, or the numbers of the form's, the category's and the lemma's. */
static bool parse_columns(const char *list, RowFormat *format, GError **error) {
  *format = (RowFormat){.columns = {NO_COLUMN, NO_COLUMN, NO_COLUMN}};
  g_auto(GStrv) names = g_strsplit(list, ",", -1);
  const bool numbered = list[strspn(list, "0123456789,")] == '\0';
  bool sound = !numbered || g_strv_length(names) == FIELD_COUNT;
  for (size_t i = 0; sound && names[i]; i++) {
    const EntryField field = numbered ? (EntryField)i : field_named(word_of(names[i]));
    if (field == FIELD_COUNT) continue;
    guint64 number = i + 1;
    sound = format->columns[field] == NO_COLUMN &&
            (!numbered || g_ascii_string_to_unsigned(names[i], 10, 1, LIMIT_LINE, &number, NULL));
    format->columns[field] = (size_t)number - 1;
    format->fewest = MAX(format->fewest, (size_t)number);
  }
  if (sound && format->columns[FIELD_FORM] != NO_COLUMN &&
      format->columns[FIELD_LEMMA] != NO_COLUMN) {
    return true;
  }
  g_autofree char *shown = excerpt(list, strlen(list));
  return fail(error, CWBC_ERROR_USAGE,
              "--columns: '%s' does not give one form and one lemma\nName the columns in order, as "
              "in form,lemma,-,category; or give the numbers of form, category and lemma: 1,4,2.",
              shown);
}

typedef struct {
  LineReader *reader;
  RowFormat format;
  Buffer row;
  Word fields[FIELD_COUNT];
  size_t count; /* of all fields in the line */
  Word cells;   /* the line with tabs between them */
} EntryTable;

/* A malformed line gets no fields. */
static bool split_line(EntryTable *table, Word line, GError **error) {
  const char separator = table->format.separator;
  table->count = table->row.size = 0;
  if (separator != '\t') {
    const char *end = line.text + line.length;
    if (!table_row_to_tabs(separator, separator != ' ', line.text, end, &table->row)) return true;
    line = word_in(&table->row);
  }
  table->cells = line;
  table->fields[FIELD_CATEGORY] = word_of("_");
  for (size_t at = 0; at <= line.length; table->count++) {
    const char *tab = memchr(line.text + at, '\t', line.length - at);
    const Word cell = {line.text + at, (tab ? (size_t)(tab - line.text) : line.length) - at};
    for (EntryField field = 0; field < FIELD_COUNT; field++) {
      if (table->format.columns[field] == table->count) {
        table->fields[field] = separator == '\t' ? cell : without_spaces(cell);
      }
    }
    at += cell.length + 1;
  }
  return buffer_check(&table->row, error);
}

/* Takes the tab if the first line has one, or else the first of ";, " that gives enough fields.
 * Those may occur within a field too, so every line must then have the same number of fields. */
static bool find_separator(EntryTable *table, Word line, GError **error) {
  RowFormat *format = &table->format;
  for (const char *other = ";, "; *other && !strchr(line.text, '\t'); other++) {
    format->separator = *other;
    if (!split_line(table, line, error)) return false;
    if (table->count < format->fewest) continue;
    format->fewest = format->most = table->count;
    return true;
  }
  format->separator = '\t';
  format->most = SIZE_MAX;
  return true;
}

static bool find_row_format(EntryTable *table, Word line, GError **error) {
  if (table->format.fewest > 0) return find_separator(table, line, error);
  const char *name = line_reader_name(table->reader);
  table->format = MLEX;
  if (!split_line(table, line, error)) return false;
  if (g_regex_match_simple("\\.mlex(\\.\\w+)?$", name, G_REGEX_RAW, 0)) return true;
  if (g_regex_match_simple("\\.elex(\\.\\w+)?$", name, G_REGEX_RAW, 0) ||
      table->count == ELEX_FIELDS) {
    table->format = ELEX;
  }
  return true;
}

static bool is_header(const EntryTable *table) {
  bool named[FIELD_COUNT + 1] = {false};
  for (Word rest = table->cells; rest.length > 0;)
    named[field_named(word_take(&rest, '\t'))] = true;
  return named[FIELD_FORM] && named[FIELD_LEMMA];
}

static bool check_header(const EntryTable *table, GError **error) {
  return (field_named(table->fields[FIELD_FORM]) == FIELD_FORM &&
          field_named(table->fields[FIELD_LEMMA]) == FIELD_LEMMA) ||
         line_reader_fail(table->reader, error,
                          "the header puts the form or the lemma in another column than expected\n"
                          "Name the columns in its order with --columns.");
}

/* Spreadsheets save an empty row as its separators. */
static bool is_empty_row(const EntryTable *table, const char *text) {
  const char blanks[] = {' ', '\t', table->format.separator, '\0'};
  return text[strspn(text, blanks)] == '\0';
}

/* "abonder_____1" gives "abonder", and "______1" gives "_". */
static Word without_variant(Word lemma) {
  size_t digits = lemma.length;
  while (digits > 0 && g_ascii_isdigit(lemma.text[digits - 1])) digits--;
  size_t end = digits;
  while (end > 1 && lemma.text[end - 1] == '_') end--;
  return end < digits && digits < lemma.length ? (Word){lemma.text, end} : lemma;
}

static bool check_count(const EntryTable *table, GError **error) {
  const RowFormat *format = &table->format;
  if (table->count == 0) {
    return line_reader_fail(table->reader, error,
                            "a quoted field is malformed\nClose the quote, and double any within.");
  }
  if (table->count >= format->fewest && table->count <= format->most) return true;
  return line_reader_fail(
      table->reader, error,
      "the line has %zu field%s, where %zu are expected\nCorrect the line. The Lefff's .mlex and "
      ".elex files are read as they are; for another table, give --columns.",
      table->count, plural(table->count), format->most == SIZE_MAX ? format->fewest : format->most);
}

static bool add_line(DictionaryEntries *entries, EntryTable *table, GError **error) {
  if (table->format.variants) {
    table->fields[FIELD_LEMMA] = without_variant(table->fields[FIELD_LEMMA]);
  }
  for (EntryField field = 0; field < FIELD_COUNT; field++) {
    const Word value = table->fields[field];
    const char *fault = field_fault(value);
    if (!fault) continue;
    g_autofree char *shown = excerpt(value.text, value.length);
    return line_reader_fail(table->reader, error, "the %s '%s' %s\n%s", FIELD_NAMES[field][0],
                            shown, fault,
                            g_utf8_validate_len(value.text, value.length, NULL)
                                ? "Correct the line, or remove it."
                                : "Name the file's encoding, as in --from latin1.");
  }
  return entries_add(entries, table->fields, error);
}

static bool read_lines(DictionaryEntries *entries, EntryTable *table, GError **error) {
  for (;;) {
    char *text = NULL;
    size_t length = 0;
    if (!line_reader_next(table->reader, &text, &length, error)) return false;
    if (!text) return true;
    if (is_empty_row(table, text)) continue;
    const Word line = {text, length};
    const bool is_first = table->format.most == 0;
    if ((is_first && !find_row_format(table, line, error)) || !split_line(table, line, error) ||
        !check_count(table, error) || !context_continue(entries->context, error)) {
      return false;
    }
    const bool header = is_first && is_header(table);
    if (!(header ? check_header(table, error) : add_line(entries, table, error))) return false;
  }
}

static bool read_table(DictionaryEntries *entries, const char *path, GError **error) {
  const CwbcDictionaryOptions *options = entries->options;
  EntryTable table = {0};
  if (options->columns && !parse_columns(options->columns, &table.format, error)) return false;
  g_autoptr(LineReader) reader = table.reader = line_reader_open(
      entries->context, path, &(TextStreamOptions){.from = options->encoding}, error);
  const bool done = reader && read_lines(entries, &table, error);
  buffer_clear(&table.row);
  return done;
}

bool dictionary_read_entries(CwbcContext *context, const char *const *sources,
                             const CwbcCorpus *corpus, const CwbcDictionaryOptions *options,
                             StringSet *texts, GError **error) {
  DictionaryEntries entries = {context, options, .texts = texts};
  bool sound = !corpus || read_corpus(&entries, corpus, error);
  for (size_t i = 0; sound && sources && sources[i]; i++)
    sound = read_table(&entries, sources[i], error);
  buffer_clear(&entries.scratch);
  if (!sound || string_set_count(texts) > 0) return sound;
  return fail(error, CWBC_ERROR_INPUT,
              "%s: there are no entries\nGive a source with forms, categories and lemmas.",
              sources && sources[0] ? sources[0] : "the corpus");
}

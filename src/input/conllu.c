/* The reader of CoNLL-U. Its token lines are numbered, empty lines end its sentences, and its
 * comments open documents and paragraphs and describe sentences. */
#include "input/parser.h"
#include "input/readers.h"

/* ---- Recognising and opening ---- */

enum { USUAL_WIDTH = 10, HEAD_FIELD = 6 };

static bool is_numbered(const Row *row) {
  const char *at = row->text;
  while (at < row->end &&
         (g_ascii_isdigit(*at) || (at > row->text && (*at == '-' || *at == '.')))) {
    at++;
  }
  return at > row->text && at < row->end && is_blank(*at);
}

/* CoNLL-U Plus names its columns in the first line. */
static GStrv conllu_names(const Sample *sample, uint32_t width) {
  const Row *first = sample_row(sample, 0);
  char *equals = memchr(first->text, '=', (size_t)(first->end - first->text));
  if (equals && starts_with(first->text, first->end, "# global.columns")) {
    return row_fields(&(Row){.text = equals + 1, .end = first->end}, SPACES);
  }
  if (width != USUAL_WIDTH && width != 0) return g_strsplit("id word", " ", -1);
  return g_strsplit("id word lemma upos xpos feats head deprel deps misc", " ", -1);
}

static bool is_head(const char *cell) { return cell_is_number(cell) || strcmp(cell, "_") == 0; }

static Separation find_separation(const InputHead *head) {
  const char given = head->hints.separator;
  const bool tabbed = given ? given == '\t' : count_rows(head->sample, row_has_tab) > 0;
  return tabbed || count_rows(head->sample, is_numbered) == 0 ? TABS : SPACES;
}

/* Without its own comments, it takes ten fields and a number in the seventh to show CoNLL-U. */
static bool recognise_conllu(InputHead *head) {
  const Sample *sample = head->sample;
  const size_t comments = count_rows(sample, row_is_comment);
  const size_t numbered = count_rows(sample, is_numbered);
  const bool announced = count_rows(sample, row_is_metadata) > 0;
  if (head->hints.header == CWBC_HEADER_PRESENT) return false;
  if (head->hints.separator && !is_blank(head->hints.separator)) return false;
  const size_t others = sample->rows->len - comments - numbered;
  if (announced) return others <= numbered;
  if (sample->named_columns || others > numbered / 10) return false;
  const Separation separation = find_separation(head);
  return sample_shape(sample, 0, separation, USUAL_WIDTH, true).width == USUAL_WIDTH &&
         most_cells(sample, comments, separation, HEAD_FIELD, is_head);
}

static bool open_conllu(InputHead *head, InputFormat *format, G_GNUC_UNUSED GError **error) {
  const Sample *sample = head->sample;
  format->separation = find_separation(head);
  const uint32_t width = sample_shape(sample, 0, format->separation, USUAL_WIDTH, true).width;
  format->names = conllu_names(sample, width);
  format->name_source = NAMED_BY_FORMAT;
  format->width = MAX(width, g_strv_length(format->names));
  /* Rows that stand among tags, without the comments, have been escaped for XML. */
  format->keeps_entities = !sample->has_tags || count_rows(sample, row_is_metadata) > 0;
  return true;
}

/* ---- Comments ---- */

/* A longer text before "=" is taken for a remark that happens to hold that sign. */
enum { LONGEST_KEY = 64 };

/* Returns what follows `word` and the blanks after it, or NULL if the text starts otherwise. */
static const char *skip_word(const char *text, const char *end, const char *word) {
  if (!starts_with(text, end, word)) return NULL;
  text += strlen(word);
  if (text < end && !is_blank(*text) && *text != '_' && *text != '=') return NULL;
  return skip_blanks(text + (text < end && *text == '_'), end);
}

static bool is_word(const char *text, const char *end, const char *word) {
  return (size_t)(end - text) == strlen(word) && starts_with(text, end, word);
}

static bool is_key(const char *text, const char *end) {
  size_t blanks = 0;
  for (const char *at = text; at < end; at++) blanks += is_blank(*at);
  return blanks <= 1 && end - text <= LONGEST_KEY;
}

/* "# newdoc title = ..." may follow "# newdoc id = ...", or stand in its place. */
static void open_division(Parser *parser, uint32_t structure, bool is_id) {
  const TagTable *tags = parser->tags;
  if (structure == tags->document) parser_add_event(parser, tags->paragraph, EVENT_STOP);
  if (is_id) parser_add_event(parser, structure, EVENT_STOP);
  if (!parser_list(parser, structure)) return;
  parser_add_event(parser, structure, is_id ? EVENT_START : EVENT_JOIN);
  parser_note_extension(parser, EXTENSION_METADATA);
}

static void add_value(Parser *parser, uint32_t structure, TextRange key, TextRange value) {
  if (structure >= TAG_IGNORED || parser->stopped) return;
  if (key.start == key.end) key = parser_append(parser, "id", 2);
  const uint32_t attribute = parser_discover(parser, structure, key);
  if (attribute == CWBC_NONE) return;
  parser_note_extension(parser, EXTENSION_METADATA);
  const size_t length = value.end - value.start;
  if (memchr(parser_text(parser, value.start), '&', length)) {
    Buffer *copy = &parser->scratch->line;
    copy->size = 0;
    buffer_append(copy, parser_text(parser, value.start), length);
    value = parser_append_literal(parser, copy->data, copy->size);
  }
  parser_value(parser, attribute, value);
}

static void read_conllu_comment(Parser *parser, TextRange line) {
  const TagTable *tags = parser->tags;
  const char *base = parser_text(parser, 0);
  const char *end = base + line.end;
  const char *text = skip_blanks(base + line.start + 1, end);
  const char *after_newdoc = skip_word(text, end, "newdoc");
  const char *after_newpar = skip_word(text, end, "newpar");
  const char *key = after_newdoc ? after_newdoc : after_newpar ? after_newpar : text;
  const char *equals = memchr(key, '=', (size_t)(end - key));
  const char *key_end = equals ? skip_blanks_back(key, equals) : key;
  const bool is_division = after_newdoc || after_newpar;
  const uint32_t structure = after_newdoc   ? tags->document
                             : after_newpar ? tags->paragraph
                                            : tags->sentence;
  const bool is_id =
      is_word(key, key_end, is_division ? "id" : "sent_id") || (is_division && key == key_end);
  if (is_division) open_division(parser, structure, is_id);
  if (!equals || (key == key_end && !is_id) || !is_key(key, key_end)) return;
  if (is_word(key, key_end, "global.columns")) return;
  const TextRange name = {(size_t)(key - base), (size_t)((is_id ? key : key_end) - base)};
  add_value(parser, structure, name,
            (TextRange){(size_t)(skip_blanks(equals + 1, end) - base), line.end});
}

const Reader CONLLU_READER = {
    .description = "CoNLL-U",
    .suffixes = {[SUFFIX_OF_CORPUS] = {".conllu", ".conll"}},
    .recognise = recognise_conllu,
    .open = open_conllu,
    .set_columns = {"feats", "deps", "misc"},
    .numbered = true,
    .implicit_regions = true,
    .read_comment = read_conllu_comment,
};

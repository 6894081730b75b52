/* Makes a word list from a column, from a plain list or from the JSON of Linguistica's QtLing, and
 * writes one as that JSON. */
#include "trie/word_list.h"

#include <errno.h>
#include <inttypes.h>
#include <jansson.h>

#include "base/text_writer.h"
#include "commit/transaction.h"
#include "corpus/corpus.h"
#include "io/lines.h"
#include "io/paths.h"

void word_list_clear(WordList *word_list) {
  owned_words_clear(&word_list->sorted);
  array_free(g_steal_pointer(&word_list->totals));
}

bool word_list_from_column(WordList *word_list, const CwbcColumn *column, const Charset *charset,
                           GError **error) {
  converter_init(&word_list->converter, charset, UNASSIGNED_AS_PRIVATE_USE);
  if (!owned_words_from_column(&word_list->sorted, column, error)) return false;
  const size_t types = cwbc_column_types(column);
  const uint8_t *frequencies = column_table(column, COMPONENT_FREQS, error);
  int64_t *totals = frequencies ? array_new(types + 1, sizeof *totals, error) : NULL;
  if (!totals) return false;
  for (size_t rank = 0; rank < types; rank++) {
    totals[rank + 1] =
        totals[rank] + load_be32(frequencies + 4 * (size_t)word_list->sorted.ids[rank]);
  }
  word_list->totals = totals;
  return true;
}

/* Replaces what `into` holds by the characters of valid UTF-8 in reverse. */
static Word reversed(Word word, Buffer *into) {
  into->size = 0;
  for (const char *end = word.text + word.length; end > word.text;) {
    const char *start = g_utf8_prev_char(end);
    buffer_append(into, start, (size_t)(end - start));
    end = start;
  }
  return word_in(into);
}

Word word_list_readable(const WordList *word_list, Word word, Buffer *room) {
  return word_list->backwards ? reversed(word, room) : word;
}

/* ---- Counting words ---- */

/* Start with the first two members set. */
typedef struct {
  WordTransform transform;
  StringSet *words; /* in UTF-8 */
  Buffer counts;    /* by id */
  int64_t total;
  Buffer reversal;
} WordCounter;

static void word_counter_clear(WordCounter *counter) {
  string_set_free(counter->words);
  buffer_clear(&counter->counts);
  buffer_clear(&counter->reversal);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(WordCounter, word_counter_clear)

static bool word_counter_add(WordCounter *counter, Word word, int64_t count, GError **error) {
  if (count > INT64_MAX - counter->total) {
    return fail(error, CWBC_ERROR_LIMIT, "the counts add up to 2^63 or more\nScale them down.");
  }
  g_autofree char *lowered = NULL;
  if (counter->transform.lower) {
    lowered = g_utf8_strdown(word.text, (gssize)word.length);
    word = word_of(lowered);
  }
  if (counter->transform.backwards) word = reversed(word, &counter->reversal);
  uint32_t id = 0;
  if (!buffer_check(&counter->reversal, error) ||
      !string_set_add(counter->words, word.text, word.length, &id, error) ||
      !check_set_size(counter->words, error)) {
    return false;
  }
  counter->total += count;
  if (id < BUFFER_COUNT(&counter->counts, int64_t)) {
    BUFFER_ITEMS(&counter->counts, int64_t)[id] += count;
  } else {
    BUFFER_PUSH(&counter->counts, count);
  }
  return buffer_check(&counter->counts, error);
}

static bool word_list_from_counter(WordList *word_list, CwbcContext *context,
                                   const WordCounter *counter, GError **error) {
  converter_init(&word_list->converter, charset_named("utf8"), UNASSIGNED_AS_PRIVATE_USE);
  word_list->backwards = counter->transform.backwards;
  if (!owned_words_from_set(&word_list->sorted, context, counter->words, error)) return false;
  const size_t types = string_set_count(counter->words);
  const int64_t *counts = BUFFER_ITEMS(&counter->counts, int64_t);
  int64_t *totals = word_list->totals = array_new(types + 1, sizeof *totals, error);
  for (size_t rank = 0; totals && rank < types; rank++) {
    totals[rank + 1] = totals[rank] + counts[word_list->sorted.ids[rank]];
  }
  return totals != NULL;
}

bool word_list_transform(WordList *word_list, CwbcContext *context, const WordList *from,
                         WordTransform transform, GError **error) {
  const SortedWords *words = &from->sorted.words;
  g_auto(WordCounter) counter = {.transform = transform, .words = string_set_new()};
  g_auto(Buffer) decoded = {0};
  for (uint32_t rank = 0; rank < words->lexicon.types; rank++) {
    const int64_t count = word_list_frequency(from, (CwbcRange){rank, rank});
    decoded.size = 0;
    if (!converter_decode(&from->converter, sorted_word_in_pass(words, rank, 1), &decoded, error) ||
        !word_counter_add(&counter, word_in(&decoded), count, error)) {
      return false;
    }
  }
  return word_list_from_counter(word_list, context, &counter, error);
}

/* ---- QtLing's files ---- */

#define WORDS_FILE "suffix_sorted_words.json"

static const struct {
  const char *name, *type, *member;
} FILES[] = {
    [LIST_OF_WORDS] = {WORDS_FILE, "Suffix.SortedWords", "words"},
    [LIST_OF_STEMS] = {"suffix_protostems.json", "Suffix.Protostems", "protostems"},
    [LIST_OF_RANGES] = {"suffix_protostem_words.json", "Suffix.ProtostemRanges",
                        "protostem_to_words"},
};

/* ---- Reading QtLing's JSON ---- */

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

/* Qt keeps all numbers as doubles, and may write a million as 1e+06. */
static bool read_count(const json_t *value, int64_t *count) {
  const double real = json_real_value(value);
  if (json_is_real(value) && real >= 0 && real < 0x1p63) {
    *count = (int64_t)real;
    return (double)*count == real;
  }
  *count = value ? json_integer_value(value) : 1;
  return !value || (json_is_integer(value) && *count >= 0);
}

static bool read_item(const json_t *item, ListKind kind, Word *word, int64_t *count) {
  const json_t *name = kind == LIST_OF_WORDS ? json_object_get(item, "name") : item;
  *word = (Word){json_string_value(name), json_string_length(name)};
  return word->length > 0 && !strpbrk(word->text, "\t\n") &&
         read_count(json_object_get(item, "count"), count);
}

/* Reads suffix_sorted_words.json or suffix_protostems.json; `name` is for messages. */
static bool qtling_read(const char *name, Word text, ListKind kind, WordCounter *counter,
                        GError **error) {
  json_error_t problem;
  g_autoptr(json_t) root = json_loadb(text.text, text.length, JSON_REJECT_DUPLICATES, &problem);
  if (!root) {
    g_autofree char *cause = g_utf8_make_valid(problem.text, -1);
    return fail(error, CWBC_ERROR_INPUT, "%s:%d: this is not JSON: %s\nCorrect the file.", name,
                problem.line, cause);
  }
  const char *type = json_string_value(json_object_get(root, "typename"));
  if (g_strcmp0(type, FILES[kind].type) != 0) {
    g_autofree char *shown = type ? excerpt(type, strlen(type)) : g_strdup("missing");
    return fail(error, CWBC_ERROR_INPUT, "%s: the typename is %s, not %s\nGive a file like %s.",
                name, shown, FILES[kind].type, FILES[kind].name);
  }
  const json_t *items = json_object_get(root, FILES[kind].member);
  if (!json_is_array(items)) {
    return fail(error, CWBC_ERROR_INPUT, "%s: there is no array \"%s\"\nGive a file like %s.", name,
                FILES[kind].member, FILES[kind].name);
  }
  for (size_t i = 0; i < json_array_size(items); i++) {
    Word word;
    int64_t count = 0;
    if (!read_item(json_array_get(items, i), kind, &word, &count)) {
      return fail(error, CWBC_ERROR_INPUT,
                  "%s: item %zu of \"%s\" is malformed\nIt must be %s that is not empty and has no "
                  "tab or line end.",
                  name, i + 1, FILES[kind].member,
                  kind == LIST_OF_WORDS ? "an object with a \"count\" from 0 up and a \"name\""
                                        : "a string");
    }
    if (!word_counter_add(counter, word, count, error)) return false;
  }
  return true;
}

/* ---- Writing QtLing's JSON ---- */

static void put_item(Buffer *out, ListKind kind, const WordList *word_list, Stem item,
                     Buffer *room) {
  const Word word = {sorted_word(&word_list->sorted.words, item.range.first).text, item.length};
  put_json_string(out, kind == LIST_OF_WORDS ? "{\"name\": " : "",
                  word_list_readable(word_list, word, room));
  if (kind == LIST_OF_WORDS) {
    put_integer(out, ", \"count\": ", word_list_frequency(word_list, item.range));
  } else if (kind == LIST_OF_RANGES) {
    put_integer(out, ": {\"word_start_index\": ", item.range.first);
    put_integer(out, ", \"word_end_index\": ", item.range.last);
  }
  put_text(out, kind == LIST_OF_STEMS ? "" : "}");
}

static bool write_file(Output *output, ListKind kind, const WordList *word_list, const Stem *stems,
                       size_t count, GError **error) {
  const SortedWords *words = &word_list->sorted.words;
  g_auto(TextWriter) writer = {.write = write_to_output, .data = output};
  g_auto(Buffer) room = {0};
  put_json_string(&writer.text, "{\n  \"typename\": ", word_of(FILES[kind].type));
  if (kind == LIST_OF_RANGES)
    put_json_string(&writer.text, ",\n  \"wordlist\": ", word_of(WORDS_FILE));
  put_json_string(&writer.text, ",\n  ", word_of(FILES[kind].member));
  put_text(&writer.text, kind == LIST_OF_RANGES ? ": {" : ": [");
  if (kind == LIST_OF_WORDS) count = words->lexicon.types;
  for (uint32_t i = 0; i < count; i++) {
    const Stem item =
        kind == LIST_OF_WORDS ? (Stem){{i, i}, (uint32_t)sorted_word(words, i).length} : stems[i];
    put_text(&writer.text, i == 0 ? "\n    " : ",\n    ");
    put_item(&writer.text, kind, word_list, item, &room);
    if (!text_writer_flush_if_full(&writer, error)) return false;
  }
  put_text(&writer.text, kind == LIST_OF_RANGES ? "\n  }\n}\n" : "\n  ]\n}\n");
  return buffer_check(&room, error) && text_writer_flush(&writer, error);
}

bool qtling_write(CwbcContext *context, const char *folder, const WordList *word_list,
                  const Stem *stems, size_t count, GError **error) {
  if (g_mkdir_with_parents(folder, 0777) != 0) {
    return fail_system(error, errno, "create the folder", folder);
  }
  g_autoptr(Transaction) transaction = transaction_begin(context, folder, error);
  if (!transaction) return false;
  for (ListKind kind = LIST_OF_WORDS; kind <= LIST_OF_RANGES; kind++) {
    g_autofree char *path = g_build_filename(folder, FILES[kind].name, NULL);
    const OutputKind expected = {"such list of QtLing's", "", FILES[kind].type};
    if (!check_output_kind(path, &expected, error)) return false;
    Output *output = transaction_create(transaction, path, error);
    if (!output || !write_file(output, kind, word_list, stems, count, error)) return false;
  }
  return transaction_commit(transaction, error);
}

/* ---- Reading a plain list, and telling it from JSON ---- */

#define BLANKS " \t"

typedef struct {
  const char *name;
  ListKind kind;
  WordCounter *counter;
  uint64_t line;
  uint64_t uncounted, first_uncounted; /* lines with a second field that is no count */
} PlainList;

static bool fail_line(const PlainList *list, const char *field, const char *complaint,
                      GError **error) {
  g_autofree char *shown = excerpt(field, strlen(field));
  return fail(error, CWBC_ERROR_INPUT, "%s:%" PRIu64 ": '%s' %s", list->name, list->line, shown,
              complaint);
}

static bool looks_numeric(const char *field) {
  return g_ascii_isdigit(field[strspn(field, "+-.")]);
}

/* A line with a tab may be a row that we printed, whose stem can hold blanks. */
static bool read_plain_line(PlainList *list, char *line, GError **error) {
  list->line++;
  char *rest = NULL;
  const bool is_row = list->kind == LIST_OF_STEMS && strchr(line, '\t');
  const char *word = strtok_r(line, is_row ? "\t" : BLANKS, &rest);
  if (!word) return true;
  const char *field = strtok_r(NULL, BLANKS, &rest);
  const bool counted = field && looks_numeric(field);
  if (field && !counted && strcmp(word, "#") == 0) return true;
  if (!g_utf8_validate(word, -1, NULL)) {
    return fail_line(list, word,
                     "is not UTF-8\nConvert the file first, as with 'iconv -f latin1 -t utf8'.",
                     error);
  }
  gint64 count = 1;
  if (counted && list->kind == LIST_OF_WORDS &&
      !g_ascii_string_to_signed(field, 10, 0, INT64_MAX, &count, NULL)) {
    return fail_line(list, field, "is not a count\nGive a whole number from 0 to 2^63-1.", error);
  }
  if (field && !counted && list->uncounted++ == 0) list->first_uncounted = list->line;
  return word_counter_add(list->counter, word_of(word), count, error);
}

/* Gathers lines in `text`, each with its line end, until it has `size` bytes or there are no
 * more. */
static bool read_ahead(LineReader *reader, Buffer *text, size_t size, GError **error) {
  while (text->size < size) {
    char *line = NULL;
    size_t length = 0;
    if (!line_reader_next(reader, &line, &length, error)) return false;
    if (!line) break;
    buffer_append(text, line, length);
    buffer_append_byte(text, '\n');
    if (!buffer_check(text, error)) return false;
  }
  return true;
}

/* A list may well start with the word "{", but hardly goes on as an object does. */
static bool is_json(const char *path, Word start) {
  if (g_str_has_suffix(path, ".json")) return true;
  g_autofree char *text = g_strndup(start.text, start.length);
  return g_regex_match_simple("^\\s*(\\[\\s*)?\\{(\\s*\"[^\"\\n]+\"\\s*:|\\}\\s*$)", text,
                              G_REGEX_RAW, 0);
}

static bool read_plain(PlainList *list, LineReader *reader, Buffer *start, GError **error) {
  for (size_t at = 0; at < start->size;) {
    char *line = start->data + at, *end = memchr(line, '\n', start->size - at);
    *end = '\0';
    at = (size_t)(end + 1 - start->data);
    if (!read_plain_line(list, line, error)) return false;
  }
  for (;;) {
    char *line = NULL;
    if (!line_reader_next(reader, &line, NULL, error)) return false;
    if (!line) return true;
    if (!read_plain_line(list, line, error)) return false;
  }
}

bool word_list_from_file(WordList *word_list, CwbcContext *context, const char *path, ListKind kind,
                         WordTransform transform, GError **error) {
  enum { ENOUGH_TO_TELL = 1024 };
  g_autoptr(LineReader) reader = line_reader_open(context, path, NULL, error);
  g_auto(Buffer) start = {0};
  if (!reader || !read_ahead(reader, &start, ENOUGH_TO_TELL, error)) return false;
  const char *name = line_reader_name(reader);
  g_auto(WordCounter) counter = {.transform = transform, .words = string_set_new()};
  if (is_json(path, word_in(&start))) {
    return read_ahead(reader, &start, SIZE_MAX, error) &&
           qtling_read(name, word_in(&start), kind, &counter, error) &&
           word_list_from_counter(word_list, context, &counter, error);
  }
  PlainList list = {.name = name, .kind = kind, .counter = &counter};
  if (!read_plain(&list, reader, &start, error)) return false;
  if (list.uncounted > 0) {
    context_warn(context,
                 "%s:%" PRIu64
                 ": the second field is no count, so only the first is read, as one "
                 "occurrence (lines like this: %" PRIu64 ")",
                 name, list.first_uncounted, list.uncounted);
  }
  return word_list_from_counter(word_list, context, &counter, error);
}

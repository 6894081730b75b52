#include "trie/qtling.h"

#include <errno.h>
#include <jansson.h>

#include "base/text_writer.h"
#include "commit/transaction.h"

#define WORDS_FILE "suffix_sorted_words.json"

typedef enum { FILE_WORDS = LIST_OF_WORDS, FILE_STEMS = LIST_OF_STEMS, FILE_RANGES } FileKind;

static const struct {
  const char *name, *type, *member;
} FILES[] = {
    [FILE_WORDS] = {WORDS_FILE, "Suffix.SortedWords", "words"},
    [FILE_STEMS] = {"suffix_protostems.json", "Suffix.Protostems", "protostems"},
    [FILE_RANGES] = {"suffix_protostem_words.json", "Suffix.ProtostemRanges", "protostem_to_words"},
};

/* ---- Reading ---- */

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

bool qtling_read(const char *name, Word text, ListKind kind, WordCounter *counter, GError **error) {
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

/* ---- Writing ---- */

static void put_item(Buffer *out, FileKind kind, const WordList *word_list, Stem item,
                     Buffer *room) {
  const Word word = {sorted_word(&word_list->sorted.words, item.range.first).text, item.length};
  put_json_string(out, kind == FILE_WORDS ? "{\"name\": " : "",
                  word_list_readable(word_list, word, room));
  if (kind == FILE_WORDS) {
    put_integer(out, ", \"count\": ", word_list_frequency(word_list, item.range));
  } else if (kind == FILE_RANGES) {
    put_integer(out, ": {\"word_start_index\": ", item.range.first);
    put_integer(out, ", \"word_end_index\": ", item.range.last);
  }
  put_text(out, kind == FILE_STEMS ? "" : "}");
}

static bool write_file(Output *output, FileKind kind, const WordList *word_list, const Stem *stems,
                       size_t count, GError **error) {
  const SortedWords *words = &word_list->sorted.words;
  g_auto(TextWriter) writer = {.write = write_to_output, .data = output};
  g_auto(Buffer) room = {0};
  put_json_string(&writer.text, "{\n  \"typename\": ", word_of(FILES[kind].type));
  if (kind == FILE_RANGES)
    put_json_string(&writer.text, ",\n  \"wordlist\": ", word_of(WORDS_FILE));
  put_json_string(&writer.text, ",\n  ", word_of(FILES[kind].member));
  put_text(&writer.text, kind == FILE_RANGES ? ": {" : ": [");
  if (kind == FILE_WORDS) count = words->lexicon.types;
  for (uint32_t i = 0; i < count; i++) {
    const Stem item =
        kind == FILE_WORDS ? (Stem){{i, i}, (uint32_t)sorted_word(words, i).length} : stems[i];
    put_text(&writer.text, i == 0 ? "\n    " : ",\n    ");
    put_item(&writer.text, kind, word_list, item, &room);
    if (!text_writer_flush_if_full(&writer, error)) return false;
  }
  put_text(&writer.text, kind == FILE_RANGES ? "\n  }\n}\n" : "\n  ]\n}\n");
  return buffer_check(&room, error) && text_writer_flush(&writer, error);
}

bool qtling_write(CwbcContext *context, const char *folder, const WordList *word_list,
                  const Stem *stems, size_t count, GError **error) {
  if (g_mkdir_with_parents(folder, 0777) != 0) {
    return fail_system(error, errno, "create the folder", folder);
  }
  g_autoptr(Transaction) transaction = transaction_begin(context, folder, error);
  if (!transaction) return false;
  for (FileKind kind = FILE_WORDS; kind <= FILE_RANGES; kind++) {
    g_autofree char *path = g_build_filename(folder, FILES[kind].name, NULL);
    Output *output = transaction_create(transaction, path, error);
    if (!output || !write_file(output, kind, word_list, stems, count, error)) return false;
  }
  return transaction_commit(transaction, error);
}

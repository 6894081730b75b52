/* Compiles entries into a dictionary. Everything is numbered in the order of the sorted entries, so
 * that the file depends on them alone. */
#include <stdlib.h>

#include "commit/output.h"
#include "io/paths.h"
#include "lemma/dictionary.h"

typedef struct {
  StringSet *forms, *sets, *edits, *strings;
  Buffer set_of_form;   /* by id */
  Buffer string_starts; /* by id */
  Buffer sections[DICTIONARY_SECTIONS];
  Buffer analyses; /* of the current form, a line each */
} DictionaryCompiler;

static void compiler_clear(DictionaryCompiler *compiler) {
  string_set_free(compiler->forms);
  string_set_free(compiler->sets);
  string_set_free(compiler->edits);
  string_set_free(compiler->strings);
  buffer_clear(&compiler->set_of_form);
  buffer_clear(&compiler->string_starts);
  for (size_t i = 0; i < DICTIONARY_SECTIONS; i++) buffer_clear(&compiler->sections[i]);
  buffer_clear(&compiler->analyses);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DictionaryCompiler, compiler_clear)

static void append_number(DictionaryCompiler *compiler, size_t section, size_t number) {
  const uint32_t stored = GUINT32_TO_LE((uint32_t)number);
  BUFFER_PUSH(&compiler->sections[section], stored);
}

static bool intern(StringSet *set, Word text, uint32_t *id, bool *is_new, GError **error) {
  const uint32_t known = string_set_count(set);
  if (!string_set_add(set, text.text, text.length, id, error)) return false;
  *is_new = *id == known;
  return true;
}

/* Appends the string's offset to a section. */
static bool refer_to_string(DictionaryCompiler *compiler, size_t section, Word string,
                            GError **error) {
  Buffer *strings = &compiler->sections[SECTION_STRINGS];
  uint32_t id = 0;
  bool is_new = false;
  if (!intern(compiler->strings, string, &id, &is_new, error)) return false;
  if (is_new) {
    BUFFER_PUSH(&compiler->string_starts, strings->size);
    put_word(strings, string);
    buffer_append_byte(strings, '\0');
  }
  if (!buffer_check(&compiler->string_starts, error)) return false;
  append_number(compiler, section, BUFFER_ITEMS(&compiler->string_starts, size_t)[id]);
  return true;
}

static bool add_analysis(DictionaryCompiler *compiler, Word analysis, GError **error) {
  uint32_t edit = 0;
  bool is_new = false;
  if (!refer_to_string(compiler, SECTION_ANALYSES, word_take(&analysis, '\t'), error) ||
      !intern(compiler->edits, analysis, &edit, &is_new, error)) {
    return false;
  }
  append_number(compiler, SECTION_ANALYSES, edit);
  if (!is_new) return true;
  append_number(compiler, SECTION_EDITS, strtoul(word_take(&analysis, '\t').text, NULL, 10));
  return refer_to_string(compiler, SECTION_EDITS, analysis, error);
}

static bool add_form(DictionaryCompiler *compiler, Word form, GError **error) {
  Word analyses = word_in(&compiler->analyses);
  uint32_t id = 0, set = 0;
  bool is_new = false;
  if (!buffer_check(&compiler->analyses, error) ||
      !string_set_add(compiler->forms, form.text, form.length, &id, error) ||
      !intern(compiler->sets, analyses, &set, &is_new, error)) {
    return false;
  }
  BUFFER_PUSH(&compiler->set_of_form, set);
  if (!is_new) return true;
  while (analyses.length > 0) {
    if (!add_analysis(compiler, word_take(&analyses, '\n'), error)) return false;
  }
  append_number(compiler, SECTION_SETS, compiler->sections[SECTION_ANALYSES].size / 8);
  return true;
}

static bool add_entries(DictionaryCompiler *compiler, CwbcContext *context,
                        const StringSet *entries, SectionSum *fingerprint, GError **error) {
  g_auto(OwnedWords) sorted = {0};
  if (!owned_words_from_set(&sorted, context, entries, error)) return false;
  append_number(compiler, SECTION_SETS, 0);
  Word form = {0};
  for (size_t rank = 0; rank < sorted.words.lexicon.types; rank++) {
    Word entry = sorted_word_in_pass(&sorted.words, rank, 1);
    section_sum_add(fingerprint, entry.text, entry.length + 1);
    const Word next = word_take(&entry, '\t');
    if (rank > 0 && !word_equals(next, form)) {
      if (!add_form(compiler, form, error)) return false;
      compiler->analyses.size = 0;
    }
    form = next;
    put_word(&compiler->analyses, entry);
    buffer_append_byte(&compiler->analyses, '\n');
  }
  return add_form(compiler, form, error) && buffer_check(&compiler->set_of_form, error);
}

static bool compile(CwbcContext *context, const StringSet *entries, Buffer *file, GError **error) {
  g_auto(DictionaryCompiler) compiler = {.forms = string_set_new(),
                                         .sets = string_set_new(),
                                         .edits = string_set_new(),
                                         .strings = string_set_new()};
  g_auto(OwnedWords) forms = {0};
  SectionSum fingerprint = {0};
  if (!add_entries(&compiler, context, entries, &fingerprint, error) ||
      !owned_words_from_set(&forms, context, compiler.forms, error)) {
    return false;
  }
  const DoubleArrayInput input = {forms.words,
                                  .values = BUFFER_ITEMS(&compiler.set_of_form, uint32_t)};
  SectionedFileWriter writer;
  if (!sectioned_file_begin(&writer, &DICTIONARY_FILE, section_sum_value(&fingerprint),
                            write_to_buffer, file, error) ||
      !double_array_write(context, &input, &writer, error)) {
    return false;
  }
  for (size_t i = SECTION_SETS; i < DICTIONARY_SECTIONS; i++) {
    const Buffer *section = &compiler.sections[i];
    if (!buffer_check(section, error) ||
        !sectioned_file_end_section(&writer, section->data, section->size, error)) {
      return false;
    }
  }
  return sectioned_file_finish(&writer, error);
}

static bool check_output(const char *const *sources, const char *path, GError **error) {
  if (!may_exist(path)) return true;
  for (size_t i = 0; sources && sources[i]; i++) {
    if (!same_place(sources[i], path)) continue;
    return fail(error, CWBC_ERROR_USAGE,
                "%s: the dictionary would replace its own source\nGive -o another name.", path);
  }
  const OutputKind kind = {"dictionary of cwbc", DICTIONARY_FILE.magic, ""};
  return check_output_kind(path, &kind, error);
}

bool cwbc_dictionary_compile(CwbcContext *context, const char *const *sources,
                             const CwbcCorpus *corpus, const char *path,
                             const CwbcDictionaryOptions *options, GError **error) {
  g_autoptr(StringSet) texts = string_set_new();
  g_auto(Buffer) file = {0};
  return check_output(sources, path, error) &&
         dictionary_read_entries(context, sources, corpus, options, texts, error) &&
         compile(context, texts, &file, error) && file_replace(path, file.data, file.size, error);
}

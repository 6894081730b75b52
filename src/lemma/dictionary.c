/* Opens a dictionary, looks forms up, and dumps it. A form leads to a set of analyses, and each
 * analysis to a category and to the edit that makes the lemma of the form. */
#include "lemma/dictionary.h"

#include "io/file.h"

const SectionedFileKind DICTIONARY_FILE = {
    "CWBCDICT", 1, DICTIONARY_SECTIONS, "dictionary",
    "Compile it from its source: cwbc dictionary -o FILE SOURCE"};

struct CwbcDictionary {
  MappedFile file;
  DoubleArray forms;
  Section sets, analyses, edits, strings;
};

static uint32_t number_at(Section section, size_t index) {
  return load_le32(section.data + 4 * index);
}

static const char *string_at(const CwbcDictionary *dictionary, Section section, size_t index) {
  return (const char *)dictionary->strings.data + number_at(section, index);
}

/* Whether the section holds pairs, and the given one of each is below `bound`. */
static bool pairs_are_below(Section section, size_t member, size_t bound) {
  for (size_t i = 0; i < section.size / 8; i++) {
    if (number_at(section, 2 * i + member) >= bound) return false;
  }
  return section.size % 8 == 0;
}

static bool sets_are_sound(const CwbcDictionary *dictionary) {
  const size_t count = dictionary->sets.size / 4;
  if (dictionary->sets.size % 4 != 0 || count <= dictionary->forms.value_bound) return false;
  for (size_t i = 1; i < count; i++) {
    if (number_at(dictionary->sets, i) <= number_at(dictionary->sets, i - 1)) return false;
  }
  return number_at(dictionary->sets, count - 1) == dictionary->analyses.size / 8;
}

static bool strings_are_sound(Section strings) {
  if (strings.size > 0 && strings.data[strings.size - 1] != '\0') return false;
  for (size_t at = 0; at < strings.size; at++) {
    const size_t length = strcspn((const char *)strings.data + at, "\t\n");
    at += length;
    if (length > LIMIT_VALUE || strings.data[at] != '\0') return false;
  }
  return true;
}

static bool sections_are_sound(const CwbcDictionary *dictionary) {
  return sets_are_sound(dictionary) && strings_are_sound(dictionary->strings) &&
         pairs_are_below(dictionary->analyses, 0, dictionary->strings.size) &&
         pairs_are_below(dictionary->analyses, 1, dictionary->edits.size / 8) &&
         pairs_are_below(dictionary->edits, 1, dictionary->strings.size);
}

CwbcDictionary *cwbc_dictionary_open(const char *path, GError **error) {
  g_autoptr(CwbcDictionary) dictionary = g_new0(CwbcDictionary, 1);
  MappedFile *file = &dictionary->file;
  SectionedFile sectioned;
  if (!mapped_file_open(file, path, error) ||
      !sectioned_file_open(&sectioned, &DICTIONARY_FILE, path, file->data, file->size, error) ||
      !double_array_open(&dictionary->forms, &sectioned, error)) {
    return NULL;
  }
  dictionary->sets = sectioned.sections[SECTION_SETS];
  dictionary->analyses = sectioned.sections[SECTION_ANALYSES];
  dictionary->edits = sectioned.sections[SECTION_EDITS];
  dictionary->strings = sectioned.sections[SECTION_STRINGS];
  if (sections_are_sound(dictionary)) return g_steal_pointer(&dictionary);
  fail_sectioned_file(&sectioned, "its tables do not fit together", error);
  return NULL;
}

void cwbc_dictionary_close(CwbcDictionary *dictionary) {
  if (!dictionary) return;
  mapped_file_close(&dictionary->file);
  g_free(dictionary);
}

const char **dictionary_categories(const CwbcDictionary *dictionary) {
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
  for (size_t i = 0; i < dictionary->analyses.size / 8; i++) {
    g_hash_table_add(seen, (void *)string_at(dictionary, dictionary->analyses, 2 * i));
  }
  return (const char **)g_hash_table_get_keys_as_array(seen, NULL);
}

static size_t length_without(Word form, uint32_t characters) {
  size_t length = form.length;
  while (characters > 0 && length > 0) characters -= !continues_character(form.text[--length]);
  return length;
}

static size_t visit_set(const CwbcDictionary *dictionary, Word form, uint32_t set,
                        CwbcAnalysisFunc func, void *data) {
  if (form.length > LIMIT_VALUE) return 0;
  const size_t first = number_at(dictionary->sets, set);
  const size_t end = number_at(dictionary->sets, (size_t)set + 1);
  for (size_t i = first; i < end; i++) {
    const size_t edit = number_at(dictionary->analyses, 2 * i + 1);
    const size_t kept = length_without(form, number_at(dictionary->edits, 2 * edit));
    const char *suffix = string_at(dictionary, dictionary->edits, 2 * edit + 1);
    char lemma[2 * LIMIT_VALUE + 1];
    memcpy(lemma, form.text, kept);
    memcpy(lemma + kept, suffix, strlen(suffix) + 1);
    func(lemma, string_at(dictionary, dictionary->analyses, 2 * i), data);
  }
  return end - first;
}

size_t cwbc_dictionary_lookup(const CwbcDictionary *dictionary, const char *form,
                              CwbcAnalysisFunc func, void *data) {
  static const GNormalizeMode NORMAL_FORMS[] = {G_NORMALIZE_NFC, G_NORMALIZE_NFD};
  const Word given = word_of(form);
  uint32_t set = 0;
  if (double_array_find(&dictionary->forms, form, &set)) {
    return visit_set(dictionary, given, set, func, data);
  }
  if (given.length > LIMIT_VALUE || is_ascii(form, given.length) ||
      !g_utf8_validate(form, -1, NULL)) {
    return 0;
  }
  for (size_t i = 0; i < G_N_ELEMENTS(NORMAL_FORMS); i++) {
    g_autofree char *normalized = g_utf8_normalize(form, -1, NORMAL_FORMS[i]);
    if (double_array_find(&dictionary->forms, normalized, &set)) {
      return visit_set(dictionary, word_of(normalized), set, func, data);
    }
  }
  return 0;
}

typedef struct {
  const CwbcDictionary *dictionary;
  TextWriter writer;
  Word form;
  GError **error;
  bool failed;
} Dump;

static void dump_analysis(const char *lemma, const char *category, void *data) {
  Dump *dump = data;
  put_tsv_row(&dump->writer.text, dump->form, word_of(category), word_of(lemma));
}

static bool dump_form(const char *form, size_t length, uint32_t set, void *data) {
  Dump *dump = data;
  dump->form = (Word){form, length};
  visit_set(dump->dictionary, dump->form, set, dump_analysis, dump);
  dump->failed = !text_writer_flush_if_full(&dump->writer, dump->error);
  return !dump->failed;
}

bool cwbc_dictionary_dump(const CwbcDictionary *dictionary, CwbcWriteFunc write, void *data,
                          GError **error) {
  Dump dump = {dictionary, {.write = write, .data = data}, .error = error};
  const bool dumped = double_array_list(&dictionary->forms, "", dump_form, &dump, error) &&
                      !dump.failed && text_writer_flush(&dump.writer, error);
  text_writer_clear(&dump.writer);
  return dumped;
}

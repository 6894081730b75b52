/* Samples the words of a corpus. */
#include "verify/word_sample.h"

#include "io/paths.h"

CwbcColumn *open_words(const RegistryEntry *entry, GError **error) {
  g_autoptr(GPtrArray) columns = registry_entry_attributes(entry, CWBC_COLUMN);
  if (columns->len == 0) {
    error_set(error, CWBC_ERROR_NOT_FOUND,
              "%s: the corpus has no column, so its size is unknown\nEncode it with one.",
              entry->path);
    return NULL;
  }
  const RegistryAttribute *word = registry_entry_attribute(entry, CWBC_COLUMN, "word");
  const RegistryAttribute *attribute = word ? word : columns->pdata[0];
  return column_open(attribute->name, &attribute->paths, COMPONENTS_ALL, error);
}

WordSample word_sample_of(const RegistryEntry *entry, const CwbcColumn *words, uint32_t tokens) {
  Converter converter;
  converter_init(&converter, charset_or_latin1(registry_entry_charset(entry)),
                 UNASSIGNED_AS_LATIN1);
  g_autoptr(GString) text = g_string_new(NULL);
  for (uint32_t i = 0; i < MIN(tokens, SAMPLE_SIZE); i++) {
    uint32_t id = 0;
    if (!cwbc_column_ids(words, sampled_number(i, tokens), 1, &id, NULL)) return (WordSample){0};
    const char *word = lexicon_string(column_lexicon(words), id);
    /* What is UTF-8 stays, so that correcting the charset to utf8 changes nothing. */
    g_autofree char *converted =
        g_utf8_validate(word, -1, NULL) ? NULL : converter_decode_string(&converter, word);
    g_string_append(text, converted ? converted : word);
    g_string_append_c(text, '\n');
  }
  return (WordSample){tokens, checksum_of(text->str, text->len).crc};
}

void word_sample_record(WordSample sample, const ComponentPaths *paths, const char *folder,
                        Manifest *manifest) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const char *name = paths->of[component] ? name_in_folder(paths->of[component], folder) : NULL;
    FileRecord *record = name ? manifest_file(manifest, name) : NULL;
    if (record) record->target = sample;
  }
}

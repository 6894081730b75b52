/* The table of a corpus's files, and the paths that follow from it. */
#include "format/component.h"

#include <string.h>

enum { FROM_TOKENS = 1 << COMPONENT_CORPUS, FROM_LEXICON = COMPONENTS_LEXICON };

static const ComponentInfo COMPONENTS[COMPONENT_COUNT] = {
    [COMPONENT_CORPUS] = {"CORPUS", ".corpus", CWBC_COLUMN, 0},
    [COMPONENT_REVCORP] = {"REVCORP", ".corpus.rev", CWBC_COLUMN, FROM_TOKENS},
    [COMPONENT_REVCIDX] = {"REVCIDX", ".corpus.rdx", CWBC_COLUMN, FROM_TOKENS},
    [COMPONENT_FREQS] = {"FREQS", ".corpus.cnt", CWBC_COLUMN, FROM_TOKENS},
    [COMPONENT_LEXICON] = {"LEXICON", ".lexicon", CWBC_COLUMN, 0},
    [COMPONENT_LEXIDX] = {"LEXIDX", ".lexicon.idx", CWBC_COLUMN, 0},
    [COMPONENT_LEXSRT] = {"LEXSRT", ".lexicon.srt", CWBC_COLUMN, FROM_LEXICON},
    [COMPONENT_ALIGN] = {"ALIGN", ".alg", CWBC_ALIGNMENT, 0},
    [COMPONENT_XALIGN] = {"XALIGN", ".alx", CWBC_ALIGNMENT, 0},
    [COMPONENT_STRUC] = {"STRUC", ".rng", CWBC_STRUCTURE, 0},
    [COMPONENT_STRAVS] = {"STRAVS", ".avs", CWBC_STRUCTURE, 0},
    [COMPONENT_STRAVX] = {"STRAVX", ".avx", CWBC_STRUCTURE, 0},
    [COMPONENT_CIS] = {"CIS", ".huf", CWBC_COLUMN, FROM_TOKENS},
    [COMPONENT_CISCODE] = {"CISCODE", ".hcd", CWBC_COLUMN, FROM_TOKENS},
    [COMPONENT_CISSYNC] = {"CISSYNC", ".huf.syn", CWBC_COLUMN, FROM_TOKENS},
    [COMPONENT_CRC] = {"CRC", ".crc", CWBC_COLUMN, FROM_TOKENS},
    [COMPONENT_CRCIDX] = {"CRCIDX", ".crx", CWBC_COLUMN, FROM_TOKENS},
    [COMPONENT_TRIE] = {"TRIE", ".lexicon.trie", CWBC_COLUMN, FROM_LEXICON},
    [COMPONENT_STEMS] = {"STEMS", ".lexicon.stems", CWBC_COLUMN, FROM_LEXICON},
};

const ComponentInfo *component_info(Component component) { return &COMPONENTS[component]; }

Component component_named(const char *name) {
  Component component = 0;
  while (component < COMPONENT_COUNT && strcmp(COMPONENTS[component].name, name) != 0) component++;
  return component;
}

char *component_path(const char *folder, const char *attribute, Component component) {
  const char *slash = g_str_has_suffix(folder, "/") ? "" : "/";
  return g_strconcat(folder, slash, attribute, COMPONENTS[component].suffix, NULL);
}

ComponentPaths component_paths(const char *folder, const char *attribute, CwbcAttributeKind kind) {
  ComponentPaths paths = {0};
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (COMPONENTS[component].kind != kind) continue;
    paths.of[component] = component_path(folder, attribute, component);
  }
  return paths;
}

void component_paths_clear(ComponentPaths *paths) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    g_free(g_steal_pointer(&paths->of[component]));
  }
}

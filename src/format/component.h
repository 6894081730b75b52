/* The one table of a corpus's files: their names, suffixes, and what derives from what. */
#ifndef CWBC_FORMAT_COMPONENT_H
#define CWBC_FORMAT_COMPONENT_H

#include "cwbc.h"

/* CWB's are in the order in which cwb-describe-corpus lists them. */
typedef enum {
  COMPONENT_CORPUS,
  COMPONENT_REVCORP,
  COMPONENT_REVCIDX,
  COMPONENT_FREQS,
  COMPONENT_LEXICON,
  COMPONENT_LEXIDX,
  COMPONENT_LEXSRT,
  COMPONENT_ALIGN,
  COMPONENT_XALIGN,
  COMPONENT_STRUC,
  COMPONENT_STRAVS,
  COMPONENT_STRAVX,
  COMPONENT_CIS,
  COMPONENT_CISCODE,
  COMPONENT_CISSYNC,
  COMPONENT_CRC,
  COMPONENT_CRCIDX,
  COMPONENT_TRIE,
  COMPONENT_STEMS,
  COMPONENT_COUNT,
} Component;

typedef uint32_t ComponentSet;
#define COMPONENT_BIT(component) ((ComponentSet)1 << (component))

static inline bool has_all(ComponentSet set, ComponentSet components) {
  return (set & components) == components;
}

enum {
  COMPONENTS_LEXICON = 1 << COMPONENT_LEXICON | 1 << COMPONENT_LEXIDX,
  COMPONENTS_ENCODED = COMPONENTS_LEXICON | 1 << COMPONENT_CORPUS, /* what the encoder writes */
  COMPONENTS_TABLES = 1 << COMPONENT_LEXSRT | 1 << COMPONENT_FREQS,
  COMPONENTS_PLAIN_INDEX = 1 << COMPONENT_REVCORP | 1 << COMPONENT_REVCIDX,
  COMPONENTS_HUFFMAN = 1 << COMPONENT_CIS | 1 << COMPONENT_CISCODE | 1 << COMPONENT_CISSYNC,
  COMPONENTS_GOLOMB = 1 << COMPONENT_CRC | 1 << COMPONENT_CRCIDX,
  COMPONENTS_VALUES = 1 << COMPONENT_STRAVS | 1 << COMPONENT_STRAVX,
  /* The prefix index, which CWB does not know. */
  COMPONENTS_OURS = 1 << COMPONENT_TRIE | 1 << COMPONENT_STEMS,
  COMPONENTS_ALL = (1 << COMPONENT_COUNT) - 1,
};

typedef struct {
  const char *name;   /* as in the registry and after makeall -c */
  const char *suffix; /* follows the attribute's name */
  CwbcAttributeKind kind;
  ComponentSet sources; /* what the encoder wrote that this derives from; 0 if nothing */
} ComponentInfo;

const ComponentInfo *component_info(Component component);
/* COMPONENT_COUNT if there is none of that name. */
Component component_named(const char *name);
/* The usual path: FOLDER/ATTRIBUTE.SUFFIX. */
char *component_path(const char *folder, const char *attribute, Component component);

/* Where each file of one attribute is, or would be; NULL for those of other kinds. */
typedef struct {
  char *of[COMPONENT_COUNT];
} ComponentPaths;

ComponentPaths component_paths(const char *folder, const char *attribute, CwbcAttributeKind kind);
void component_paths_clear(ComponentPaths *paths);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ComponentPaths, component_paths_clear)

#endif

/* An XML element that the encoder has split into structures: levels, and tag attributes. */
#ifndef CWBC_DECODE_ELEMENT_H
#define CWBC_DECODE_ELEMENT_H

#include "corpus/corpus.h"

typedef struct {
  char *shown; /* its name in the output */
  char *name;  /* of the outermost structure */
  uint32_t depth;
  GPtrArray *keys;   /* the names of the tag attributes */
  bool keys_in_text; /* the structure's own values hold them already */
} ShownElement;

ShownElement *shown_element_new(const char *name);
/* Reads [shown=]name[:depth][+key]... */
CHECKED ShownElement *shown_element_parse(const char *declaration, GError **error);
void shown_element_free(ShownElement *element);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ShownElement, shown_element_free)

/* As cwb-encode takes it after -S or -V. */
char *shown_element_declaration(const ShownElement *element);

/* CWB's cwb-s-encode leaves such a structure for a table without lines. */
bool structure_lacks_files(const CwbcCorpus *corpus, const char *structure);

/* Groups all stored structures of a corpus into elements that encode to the same files. */
CHECKED GPtrArray *elements_infer(const CwbcCorpus *corpus, GError **error);

#endif

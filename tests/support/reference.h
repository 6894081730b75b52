/* A random column, with its files as the plainest possible reading of the format gives them. */
#ifndef CWBC_TESTS_REFERENCE_H
#define CWBC_TESTS_REFERENCE_H

#include "format/column.h"
#include "format/component.h"

typedef enum { ZIPF, UNIFORM, DISTINCT, BURSTS, DOMINANT, SHAPE_COUNT } Shape;

typedef struct {
  uint32_t tokens, types;
  uint32_t *ids, *frequencies;
  GString *strings, *offsets;
  GString *expected[COMPONENT_COUNT];
} Reference;

/* The types are numbers of one width, in descending order. Some may have no tokens. */
Reference *reference_new(uint32_t seed, Shape shape, uint32_t tokens, uint32_t types);
void reference_free(Reference *reference);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Reference, reference_free)

Lexicon reference_lexicon(const Reference *reference);
/* For a TokenStream whose data is a Reference. */
bool reference_read(const void *data, uint32_t first, size_t count, uint32_t *ids, GError **error);

#endif

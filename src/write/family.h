/* The structural attributes that stem from one tag: its levels and its tag attributes, here called
 * fields. "-S np:1+h" is the family of np, np1, np_h and np_h1. */
#ifndef CWBC_WRITE_FAMILY_H
#define CWBC_WRITE_FAMILY_H

#include "format/registry.h"

typedef struct {
  char *name; /* NULL for field 0, which stands for the structure itself */
  bool set;   /* its values are feature sets */
  bool added; /* no encoder wrote it, as far as the registry tells: cwb-s-encode did */
} Field;

typedef struct {
  char *name;
  bool valued;          /* -V */
  bool blank_lines;     /* -L */
  bool covers_untagged; /* -L in some volume: then a volume without tags is one sentence */
  bool flat;            /* known to be declared without a depth */
  bool guessed;         /* from names and regions, for lack of a declaration */
  uint32_t depth;
  GArray *fields; /* of Field */
} Family;

Family *family_new(const char *name);
void family_free(void *family);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Family, family_free)

static inline Field *family_field(const Family *family, size_t index) {
  return &g_array_index(family->fields, Field, index);
}
Field *family_add_field(Family *family, const char *name);
/* NULL if there is none of that name. */
Field *family_find_field(const Family *family, const char *name);

/* From and to RegistryAttribute.declaration. The first gives NULL for any other text. */
Family *family_parse(const char *declaration);
char *family_declaration(const Family *family);

/* The family of that name in an array of them, or NULL. */
Family *families_find(const GPtrArray *families, const char *name);

#endif

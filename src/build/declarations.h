/* The schema that cwb-encode's flags -N, -p, -P, -S, -V, -0 and -L declare. */
#ifndef CWBC_BUILD_DECLARATIONS_H
#define CWBC_BUILD_DECLARATIONS_H

#include "format/schema.h"
#include "input/tag_table.h"

/* Adds "name" or "name/" to the columns, if the name is legal and new. */
CHECKED Column *declare_column(GPtrArray *columns, const char *declaration, GError **error);

typedef struct {
  Schema *schema;
  bool numbered;      /* -N is among them */
  bool first_column;  /* it is settled whether there is one called "word" */
  Element *sentences; /* that of -L, which is the last of the schema's elements; or NULL */
  GHashTable *names;  /* of all structures, and of the tags that are to be ignored */
  size_t structures;  /* counting levels and tag attributes */
} Declarations;

void declarations_init(Declarations *declarations);
void declarations_clear(Declarations *declarations);
CHECKED bool declarations_add(Declarations *declarations, CwbcDeclaration kind, const char *text,
                              GError **error);
/* Supplies what has been left to its default. */
CHECKED bool declarations_close(Declarations *declarations, GError **error);

/* The declared tags, for the parser. */
TagTable *declarations_tag_table(const Declarations *declarations);
/* Adds and lists one of them in a table that has room. Returns its number, or TAG_IGNORED. */
uint32_t declare_tag(TagTable *tags, const Element *element);

#endif

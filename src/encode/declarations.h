/* The arguments of cwb-encode's flags -N, -p, -P, -S, -V, -0 and -L. */
#ifndef CWBC_ENCODE_DECLARATIONS_H
#define CWBC_ENCODE_DECLARATIONS_H

#include "input/tag_table.h"

typedef struct {
  char *name;
  bool feature_set;
} ColumnDeclaration;

/* An empty array of ColumnDeclaration that owns their names. */
GArray *column_list_new(void);
/* Adds "name" or "name/", if the name is legal and new. */
CHECKED bool column_list_add(GArray *columns, const char *text, GError **error);

typedef struct {
  GArray *columns;
  bool numbered;     /* -N is among them */
  bool first_column; /* it is settled whether there is one called "word" */
  TagTable *tags;
  uint32_t stored_structures; /* counting levels and tag attributes */
} Declarations;

void declarations_init(Declarations *declarations);
void declarations_clear(Declarations *declarations);
CHECKED bool declarations_add(Declarations *declarations, CwbcDeclaration kind, const char *text,
                              GError **error);
/* Supplies what has been left to its default. */
CHECKED bool declarations_close(Declarations *declarations, GError **error);

#endif

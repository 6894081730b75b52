/* Makes the names that a text uses legal for CQP, and distinct. */
#ifndef CWBC_BUILD_NAMING_H
#define CWBC_BUILD_NAMING_H

#include "format/registry.h"
#include "input/tag_table.h"

/* Declarations for `width` columns, as "pos" or "feats/", from the NULL-terminated `names` that the
 * input has for some of them. Each change of more than letter case adds a line to `changes`. */
GStrv name_columns(char *const *names, uint32_t width, GString *changes);

/* The same for one declaration that the user has given, which may keep its hyphens. */
char *name_given_column(const char *declaration, GString *changes);

/* Names the listed structures and their attributes, whose depths are settled, apart from the
 * declared `columns`. Where `existing` is
 * not NULL, a name that it has stays as it is. */
void name_structures(TagTable *tags, char *const *columns, const RegistryEntry *existing,
                     GString *changes);

#endif

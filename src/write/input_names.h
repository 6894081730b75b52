/* What a corpus was built from, as its manifest records that: a list of files, folders and merged
 * corpora's data folders. Each is relative to the corpus's own data folder, so that neither the
 * working folder nor a move of the whole project matters. Standard input and pipes are "-". */
#ifndef CWBC_WRITE_INPUT_NAMES_H
#define CWBC_WRITE_INPUT_NAMES_H

#include "format/manifest.h"

/* The record of the NULL-terminated inputs, as a user names them, for a corpus in `folder`. */
GPtrArray *input_names_new(const char *folder, const char *const *named);
/* The record of a corpus that has grown. Its manifest, `old`, may be NULL. */
GPtrArray *input_names_join(const Manifest *old, const GPtrArray *added);

/* Whether the record names all that the corpus was made from. */
bool input_names_are_complete(const GPtrArray *names);

/* The names in `old` that `names` has neither themselves nor by their folder; not copies. */
GPtrArray *input_names_missing(const GPtrArray *old, const GPtrArray *names);

/* The absolute path of a recorded file or folder. */
char *input_name_path(const char *folder, const char *name);
/* For people: "a.vrt, b.vrt, c.vrt and 7 more", as seen from the working folder. `names` may be
 * NULL. */
char *input_names_describe(const char *folder, const GPtrArray *names);

#endif

/* The name, the data folder and the registry file of a corpus that is to be written, and what
 * stands there now. */
#ifndef CWBC_WRITE_LOCATION_H
#define CWBC_WRITE_LOCATION_H

#include "commit/transaction.h"
#include "format/registry.h"

typedef struct {
  char *name;
  char *folder; /* absolute, as are the others */
  char *registry;
  char *entry_path;
} Place;

/* The name that was given, or else a valid one made from that of the file or folder. */
char *place_name(const CwbcOutput *output, const char *first_input);
/* The search path that was given, or else CORPUS_REGISTRY, or else "registry". */
const char *place_registries(const CwbcOutput *output);

/* The place that `output` means, with its defaults; for a `part` above 0, that of NAME_01, ... */
CHECKED bool place_init(Place *place, const CwbcOutput *output, const char *name, size_t part,
                        GError **error);
void place_clear(Place *place);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Place, place_clear)

/* Fails if the name is registered to another folder, or the folder holds another corpus. */
CHECKED bool place_check_free(const Place *place, GError **error);

/* Has the commit remove all files in the folder that belong to the corpus that is there now, and
 * warns of what is left dangling. */
CHECKED bool place_vacate(CwbcContext *context, const Place *place, Transaction *transaction,
                          GError **error);

/* Has the commit remove those files of an attribute that are not staged anew. */
void remove_components(Transaction *transaction, const ComponentPaths *paths);

#endif

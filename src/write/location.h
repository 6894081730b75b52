/* The name, the data folder and the registry file of a corpus that is to be written, and what
 * stands there now. */
#ifndef CWBC_WRITE_LOCATION_H
#define CWBC_WRITE_LOCATION_H

#include "commit/transaction.h"
#include "format/registry.h"

/* A build on a cluster keeps its parts in NAME.slurm/parts. */
#define SLURM_SUFFIX ".slurm"
#define SLURM_PARTS "parts"

typedef struct {
  char *name;
  char *folder; /* absolute, as are the others */
  char *registry;
  char *entry_path;
} CorpusLocation;

/* The name that was given, or else a valid one made from that of the file or folder. */
char *location_name(const CwbcOutput *output, const char *first_input);
/* The search path that was given, or else CORPUS_REGISTRY, or else "registry". */
const char *location_registries(const CwbcOutput *output);

/* The location that `output` means, with its defaults; for a `part` above 0, that of NAME_01,
 * ... */
CHECKED bool location_init(CorpusLocation *location, const CwbcOutput *output, const char *name,
                           size_t part, GError **error);
void location_clear(CorpusLocation *location);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CorpusLocation, location_clear)

/* Fails if the name is registered to another folder, or the folder holds another corpus. */
CHECKED bool location_check_free(const CorpusLocation *location, GError **error);

/* Sets `entry` to that of the corpus that is in the folder, or to NULL. If the location's name is
 * not registered to it, the entry is made up from the files. */
CHECKED bool location_occupant(const CorpusLocation *location, RegistryEntry **entry,
                               GError **error);

/* Has the commit remove all files in the folder that belong to the corpus that is there now, and
 * warns of what is left dangling. */
CHECKED bool location_vacate(CwbcContext *context, const CorpusLocation *location,
                             Transaction *transaction, GError **error);

#endif

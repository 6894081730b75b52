/* A volume is one of the stored corpora that are being joined. */
#ifndef CWBC_WRITE_VOLUME_H
#define CWBC_WRITE_VOLUME_H

#include "corpus/corpus.h"
#include "write/family.h"

typedef struct {
  const RegistryEntry *entry;
  const char *label;      /* for messages */
  GHashTable *structures; /* a name to its RegistryAttribute */
  GPtrArray *families;    /* in the order of the entry; each structure is in one */
  uint64_t start;         /* the position of its first token in the whole */
  uint32_t tokens;
} Volume;

/* Finds the families: from the declarations in the entry, and for structures that have none, from
 * their names and regions. Start from {0}. */
CHECKED bool volume_init(Volume *volume, const RegistryEntry *entry, const char *label,
                         GError **error);
void volume_clear(Volume *volume);

static inline const char *volume_charset(const Volume *volume) {
  return registry_entry_charset(volume->entry);
}

/* Attributes are opened only while they are needed, since what is read of them stays resident. */
CHECKED CwbcColumn *volume_open_column(const Volume *volume, const char *name, GError **error);
/* Sets `structure` to NULL if the volume has none of that name. */
CHECKED bool volume_open_structure(const Volume *volume, const char *name,
                                   CwbcStructure **structure, GError **error);

#endif

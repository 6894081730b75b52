/* One of the stored corpora that are being joined. */
#ifndef CWBC_ASSEMBLE_PIECE_H
#define CWBC_ASSEMBLE_PIECE_H

#include "assemble/family.h"
#include "corpus/corpus.h"

typedef struct {
  const RegistryEntry *entry;
  const char *label;      /* for messages */
  GHashTable *structures; /* a name to its RegistryAttribute */
  GPtrArray *families;    /* in the order of the entry; each structure is in one */
  uint64_t start;         /* the position of its first token in the whole */
  uint32_t tokens;
} Piece;

/* Finds the families: from the declarations in the entry, and for structures that have none, from
 * their names and regions. Start from {0}. */
CHECKED bool piece_init(Piece *piece, const RegistryEntry *entry, const char *label,
                        GError **error);
void piece_clear(Piece *piece);

static inline const char *piece_charset(const Piece *piece) {
  return g_hash_table_lookup(piece->entry->properties, "charset");
}

/* Attributes are opened only while they are needed, since what is read of them stays resident. */
CHECKED CwbcColumn *piece_open_column(const Piece *piece, const char *name, GError **error);
/* Sets `structure` to NULL if the piece has none of that name. */
CHECKED bool piece_open_structure(const Piece *piece, const char *name, CwbcStructure **structure,
                                  GError **error);

#endif

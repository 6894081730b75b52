/* Stages the encoder's files from a draft. */
#ifndef CWBC_ENCODE_STORE_H
#define CWBC_ENCODE_STORE_H

#include "encode/encoded_text.h"
#include "format/registry.h"

/* A corpus that gets a stretch of the draft's tokens. */
typedef struct {
  Transaction *transaction;
  RegistryEntry *entry;
  uint64_t first, end;
  bool is_scratch; /* the files are not to be published, and the entry is made to name them */
} DraftPart;

/* The argument of -S, -V or -L for a structure. */
char *structure_declaration(const TagTable *tags, uint32_t number);
/* "-S", "-V" or "-L". */
const char *structure_flag(const TagTable *tags, uint32_t number);

/* Adds the columns, or the structures, to an entry. */
void store_list_columns(const EncodedText *encoded, RegistryEntry *entry);
void store_list_structures(const TagTable *tags, RegistryEntry *entry);

/* Stages the regions of consecutive parts whose entries list the structures. A region that spans
 * several is cut. With `lexicons` it also stages those of the one part, and ends its outputs. */
CHECKED bool store_files(const EncodedText *encoded, const DraftPart *parts, size_t count,
                         bool lexicons, GError **error);

/* Stages one of a column's files. */
CHECKED Output *store_create(const DraftPart *part, size_t column, Component component,
                             GError **error);

#endif

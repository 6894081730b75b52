/* The schema of several sources in a row: what one build over all their texts would have. */
#ifndef CWBC_WRITE_JOINT_SCHEMA_H
#define CWBC_WRITE_JOINT_SCHEMA_H

#include "write/source.h"

/* One of the sources, and which of its attributes each one of the joint schema continues. */
typedef struct {
  Source *source;
  uint64_t start;           /* the position of its first token in the whole */
  GHashTable *counterparts; /* from an item of the joint schema to its own item, if it has one */
  /* Its lone structures that the joint schema has as tag attributes: from the name to its
   * Element. */
  GHashTable *demoted;
} JoinedSource;

/* Fills in both tables of each input. Columns and charsets must agree. Elements and tag attributes
 * add up, in the order in which they first appear, and keep the names that they first get. */
CHECKED Schema *join_schemas(CwbcContext *context, JoinedSource *inputs, size_t count,
                             GError **error);

/* Whether the element's tags, and not empty lines, are what makes it flat. */
static inline bool has_flat_tags(const Element *element) {
  return element->flat && !element->by_empty_lines;
}

#endif

/* Turns the marks that a draft has logged into regions. */
#ifndef CWBC_ENCODE_TAGS_TO_REGIONS_H
#define CWBC_ENCODE_TAGS_TO_REGIONS_H

#include "encode/encoded_text.h"

typedef struct {
  uint64_t first, end; /* it has tokens, up to but not including `end` */
  uint32_t level;
  uint32_t value; /* an id of the attribute's vocabulary */
} Region;

typedef bool (*RegionFunc)(void *data, const Region *region, GError **error);

/* Calls `func` with each region of the structure, at the depth that the schema now gives it. Those
 * of one level come in order. `attribute` may be CWBC_NONE. */
CHECKED bool tags_to_regions(const EncodedText *encoded, uint32_t structure, uint32_t attribute,
                             RegionFunc func, void *data, GError **error);

#endif

/* Sorts regions, and settles their overlaps as CWB does. */
#ifndef CWBC_EDIT_OVERLAPS_H
#define CWBC_EDIT_OVERLAPS_H

#include "base/context.h"
#include "base/memory.h"

typedef struct {
  CwbcRange range;
  uint32_t value;
} GivenRegion;

/* Replaces the GivenRegions in `regions` by those that remain, in corpus order.
 *
 * They are taken as given, one by one. A region is ignored if it starts within an earlier-starting
 * one, or where a longer one does. Otherwise it displaces all that start within it. What has been
 * ignored or displaced never returns, so the result depends on the order. */
CHECKED bool overlaps_resolve(const CwbcContext *context, Buffer *regions, GError **error);

#endif

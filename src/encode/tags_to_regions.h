/* Turns the tag events of an encoded text into regions. */
#ifndef CWBC_ENCODE_TAGS_TO_REGIONS_H
#define CWBC_ENCODE_TAGS_TO_REGIONS_H

#include "encode/encoded_text.h"
#include "encode/region_writer.h"

/* Goes through the events of one tag, from the start of the text towards its end. */
typedef struct RegionMaker RegionMaker;

/* The regions get the values of `attribute`, or empty ones for CWBC_NONE. They have the depth that
 * the tag table now gives the tag, unless they are to be flattened. */
RegionMaker *region_maker_new(const EncodedText *encoded, uint32_t tag, uint32_t attribute,
                              bool flatten);
void region_maker_free(RegionMaker *maker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RegionMaker, region_maker_free)

/* Goes on to the position `end`, and calls `func` with each region on the way. Those of one level
 * come in order. One that is still open at `end` is given up to there, and again in the next
 * run. */
CHECKED bool region_maker_run(RegionMaker *maker, uint64_t end, RegionFunc func, void *data,
                              GError **error);

/* Whether it was made with these arguments, and has not gone past `position`. */
bool region_maker_can_resume(const RegionMaker *maker, uint32_t attribute, bool flatten,
                             uint64_t position);

#endif

/* Where to split a corpus. */
#ifndef CWBC_WRITE_CUTS_H
#define CWBC_WRITE_CUTS_H

#include "base/context.h"

/* Positions in the whole, from `first` up to but without `end`. */
typedef struct {
  uint64_t first, end;
} Stretch;

/* One level of a structure. */
typedef struct {
  const char *tag;
  bool flat;
} CutLayer;

typedef struct {
  const char *label; /* for messages */
  uint64_t tokens;
  const CutLayer *layers;
  size_t count;
  /* Gives the layer's region that holds `position`, or else an empty one. */
  bool (*region_at)(const void *data, size_t layer, uint64_t position, Stretch *region,
                    GError **error);
  const void *data;
} CutSource;

/* The stretches of at most `size` tokens, each as long as it can be. They end where no region is
 * open, leaving aside those that wrap the whole. If need be, flat ones are cut, with a warning. */
CHECKED GArray *cuts_choose(CwbcContext *context, const CutSource *source, uint32_t size,
                            GError **error);

#endif

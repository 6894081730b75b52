/* Reads the Golomb-coded positions of one type from .crc. Nothing in it is trusted. */
#ifndef CWBC_FORMAT_GOLOMB_DECODE_H
#define CWBC_FORMAT_GOLOMB_DECODE_H

#include "base/error.h"
#include "format/golomb.h"

/* Start with the first five members set. */
typedef struct {
  GolombCode code;
  uint32_t tokens;
  const uint8_t *bytes; /* the type's run */
  size_t size;
  size_t readable; /* `size` or more: bytes after the run let its end be read by whole words */

  uint64_t bit;
  uint32_t position; /* the last one given */
} GolombRun;

/* Gives the next `count` positions. Fails unless they ascend, are below `tokens`, and come from
 * within the run. */
CHECKED bool golomb_decode(GolombRun *run, size_t count, uint32_t *positions);
/* Whether nothing but zero padding is left. */
bool golomb_run_is_used_up(const GolombRun *run);

#endif

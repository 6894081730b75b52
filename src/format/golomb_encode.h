/* Golomb-codes the positions of a type. */
#ifndef CWBC_FORMAT_GOLOMB_ENCODE_H
#define CWBC_FORMAT_GOLOMB_ENCODE_H

#include <stddef.h>

#include "base/cpu.h"
#include "format/bit_writer.h"
#include "format/golomb.h"

/* The most bytes that `count` gaps which add up to `span` take, with padding and slack. */
static inline size_t golomb_bound(GolombCode code, size_t count, uint32_t span) {
  const uint64_t bits = (uint64_t)count * (code.bits + 1) + (span >> (code.bits - 1));
  return (size_t)(bits / 8) + 2 + BIT_WRITER_SLACK;
}

/* Appends the gap from `previous` to the first position, and those between the positions. */
void golomb_write(Kernels kernels, BitWriter *writer, GolombCode code, uint32_t previous,
                  const uint32_t *positions, size_t count);

#endif

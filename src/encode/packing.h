/* Numbers in one to four bytes each, least significant first. */
#ifndef CWBC_ENCODE_PACKING_H
#define CWBC_ENCODE_PACKING_H

#include "base/cpu.h"

/* `bytes` may start where `numbers` does. */
void pack_numbers(Kernels kernels, const uint32_t *numbers, size_t count, size_t width,
                  uint8_t *bytes);
/* `bytes` may end where `numbers` does. */
void unpack_numbers(Kernels kernels, const uint8_t *bytes, size_t count, size_t width,
                    uint32_t *numbers);

#endif

/* Loops over tokens work in bursts: first all loads of a few tokens, then all their stores.
 *
 * Where the address of a store depends on a load, later loads wait for it: always under the
 * mitigation for Spectre v4, which is usual on virtual machines, and elsewhere once they have
 * collided. A burst pays for that wait once and not for each token. */
#ifndef CWBC_BASE_BURST_H
#define CWBC_BASE_BURST_H

#include "base/bytes.h"

enum { BURST = 8 };

/* A loop over a burst, unrolled so that its arrays stay in registers. `size` is a constant. */
#define FOR_BURST(k, size) _Pragma("GCC unroll 8") for (size_t k = 0; (k) < (size); (k)++)

/* Calls `step(..., i, size)`, an inline function, for all indexes below `count`: in bursts while
 * they last, and then one by one. */
#define IN_BURSTS(count, step, ...)                                         \
  do {                                                                      \
    const size_t count_ = (count);                                          \
    size_t i_ = 0;                                                          \
    for (; i_ + BURST <= count_; i_ += BURST) step(__VA_ARGS__, i_, BURST); \
    for (; i_ < count_; i_++) step(__VA_ARGS__, i_, 1);                     \
  } while (0)

#endif

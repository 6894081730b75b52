/* Lets Criterion run under ThreadSanitizer.
 *
 * Criterion maps the memory that it shares with a test at 0x200000000000 + (rand_r() << 24), where
 * the sanitizer keeps its shadow. This rand_r() steers it to 0x560000000000, which is left to the
 * program. */
#include <stdlib.h>

#if defined(THREAD_SANITIZER) && defined(__x86_64__)
__attribute__((visibility("default"))) int rand_r(unsigned *seed) {
  return 0x360000 + (int)(++*seed % 0x1000);
}
#endif

#include "input/scan.h"
#include "support/support.h"

static void assert_scanned(Kernels kernels, const char *text, size_t size) {
  g_autofree uint32_t *ends = g_new(uint32_t, size + SCAN_STRIDE);
  const size_t lines = scan_field_ends(kernels, text, size, ends);
  size_t count = 0;
  size_t expected_lines = 0;
  for (size_t at = 0; at < size; at++) {
    if (text[at] != '\t' && text[at] != '\n') continue;
    if (ends[count++] != at) cr_assert_fail("%s: byte %zu of %zu", kernels_name(kernels), at, size);
    expected_lines += text[at] == '\n';
  }
  cr_assert_eq(lines, expected_lines);
}

Test(scan, every_kernel_finds_what_a_plain_loop_does) {
  /* With the neighbours of tab and LF, and the same with the top bit, which trip word tricks. */
  static const char BYTES[] = "\t\n\t\n\x08\x0B\x89\x8A\0a\xFF";
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  char text[400 + SCAN_STRIDE];
  for (size_t size = 0; size < 400; size++) {
    const int32_t kinds = g_rand_int_range(random, 1, sizeof BYTES);
    for (size_t i = 0; i < sizeof text; i++) text[i] = BYTES[g_rand_int_range(random, 0, kinds)];
    for (Kernels kernels = 0; kernels < KERNELS_COUNT; kernels++) {
      if (kernels_usable(kernels)) assert_scanned(kernels, text, size);
    }
  }
}

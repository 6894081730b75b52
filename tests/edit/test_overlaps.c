#include "edit/overlaps.h"
#include "support/support.h"

/* The rule as the manual has it, on a sorted array. */
static void offer_slowly(GArray *kept, GivenRegion region) {
  guint at = 0;
  for (; at < kept->len; at++) {
    const CwbcRange old = g_array_index(kept, GivenRegion, at).range;
    if (old.first == region.range.first && old.last > region.range.last) return;
    if (old.first >= region.range.first) break;
    if (old.last >= region.range.first) return;
  }
  while (at < kept->len && g_array_index(kept, GivenRegion, at).range.first <= region.range.last) {
    g_array_remove_index(kept, at);
  }
  g_array_insert_vals(kept, at, &region, 1);
}

Test(overlaps, are_resolved_one_by_one) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  GError *error = NULL;
  for (uint32_t seed = 0; seed < 60; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GArray) expected = g_array_new(FALSE, FALSE, sizeof(GivenRegion));
    g_auto(Buffer) regions = {0};
    /* Past 64 and 4096 regions, the tree of bits gains a level. */
    const uint32_t count = seed < 55 ? 1 + 3 * seed : 5000;
    const int32_t positions = 4 << seed % 12;
    for (uint32_t i = 0; i < count; i++) {
      const uint32_t first = (uint32_t)g_rand_int_range(random, 0, positions);
      const uint32_t length = (uint32_t)g_rand_int_range(random, 0, 1 + (int32_t)(seed % 9));
      const GivenRegion region = {{first, first + length}, i};
      BUFFER_PUSH(&regions, region);
      offer_slowly(expected, region);
    }
    assert_ok(overlaps_resolve(context, &regions, &error));
    cr_assert_eq(BUFFER_COUNT(&regions, GivenRegion), expected->len, "seed %u", seed);
    cr_assert(memcmp(regions.data, expected->data, regions.size) == 0, "seed %u", seed);
  }
}

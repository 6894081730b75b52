#include <glib/gstdio.h>

#include "support/support.h"

SCRATCH_SUITE(cpu);

Test(cpu, the_tightest_quota_of_a_group_and_its_parents_counts) {
  cr_assert_eq(g_mkdir_with_parents("root/a/b", 0777), 0);
  put_text_file("root/a/b/cpu.max", "max 100000\n");
  cr_assert_eq(cpu_quota("root", "/a/b"), SIZE_MAX);
  put_text_file("root/a/cpu.max", "250000 100000\n");
  cr_assert_eq(cpu_quota("root", "/a/b"), 3);
  put_text_file("root/a/b/cpu.max", "5000 100000\n");
  cr_assert_eq(cpu_quota("root", "/a/b"), 1);
}

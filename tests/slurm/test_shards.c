#include "slurm/shards.h"
#include "support/support.h"

static const char *const NOTHING[] = {NULL};

/* As in "2 [1] 3": the number of files in each shard, in brackets if it is finished. */
static void assert_shards(const GArray *shards, const char *expected) {
  g_autoptr(GString) shown = g_string_new(NULL);
  size_t next = 0;
  for (size_t i = 0; i < shards->len; i++) {
    const Shard *shard = &g_array_index(shards, Shard, i);
    cr_assert_eq(shard->first, next);
    next += shard->count;
    g_string_append_printf(shown, shard->finished ? "%s[%zu]" : "%s%zu", i ? " " : "",
                           shard->count);
  }
  cr_assert_str_eq(shown->str, expected);
}

Test(shards, follow_the_sizes) {
  const ShardFile files[] = {{"a", 90, 0}, {"b", 30, 0}, {"c", 30, 0},
                             {"d", 30, 0}, {"e", 10, 0}, {"f", 80, 0}};
  const struct {
    size_t tasks;
    const char *shards;
  } CASES[] = {{1, "6"}, {3, "1 3 2"}, {6, "1 1 1 1 1 1"}, {99, "1 1 1 1 1 1"}};
  for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
    g_autoptr(GArray) shards = shards_plan(files, 6, "", NOTHING, CASES[i].tasks);
    assert_shards(shards, CASES[i].shards);
  }
}

Test(shards, finished_ones_serve_until_their_files_or_settings_change) {
  ShardFile files[] = {{"a", 5, 0}, {"b", 5, 0}, {"c", 5, 0},
                       {"d", 5, 0}, {"e", 5, 0}, {"f", 5, 0}};
  g_autoptr(GArray) first = shards_plan(files, 6, "", NOTHING, 3);
  assert_shards(first, "2 2 2");
  const char *const finished[] = {g_array_index(first, Shard, 2).name, "p_9999999999_",
                                  g_array_index(first, Shard, 0).name, NULL};
  files[2].size = 1000;
  g_autoptr(GArray) mended = shards_plan(files, 6, "", finished, 3);
  assert_shards(mended, "[2] 2 [2]");
  g_autoptr(GArray) shortened = shards_plan(files + 1, 5, "", finished, 3);
  assert_shards(shortened, "2 1 [2]");
  g_autoptr(GArray) other_flags = shards_plan(files, 6, "--header", finished, 1);
  assert_shards(other_flags, "6");
  files[5].changed++;
  g_autoptr(GArray) touched = shards_plan(files, 6, "", finished, 2);
  assert_shards(touched, "[2] 4");
}

#include "base/memory.h"
#include "index/index.h"
#include "support/support.h"

/* The bytes of the lexicon end where their block does, so that reading on would be noticed. */
static uint32_t *sort_strings(CwbcContext *context, char *const *strings, uint32_t count) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GString) text = g_string_new("");
  g_autofree uint32_t *offsets = g_new(uint32_t, count + 1);
  for (uint32_t id = 0; id < count; id++) {
    store_be32(&offsets[id], (uint32_t)text->len);
    g_string_append_c(g_string_append(text, strings[id]), 0);
  }
  g_autofree char *exact = g_memdup2(text->str, text->len);
  uint32_t *sorted = sort_lexicon(context, &(Lexicon){exact, text->len, offsets, count}, &error);
  assert_ok(sorted);
  return sorted;
}

Test(sort, high_bytes_come_first_even_before_the_end) {
  char *const strings[] = {"caf", "cafe", "caf\xC3\xA9", "", "\x7F", "\x80", "\xFF", "Caf"};
  const uint32_t expected[] = {5, 6, 3, 7, 2, 0, 1, 4};
  g_autoptr(CwbcContext) context = cwbc_context_new();
  auto_array uint32_t *sorted = sort_strings(context, strings, G_N_ELEMENTS(strings));
  cr_assert_arr_eq(sorted, expected, sizeof expected);
}

static int compare_slowly(const char *a, const char *b) {
  for (;; a++, b++) {
    if (*a != *b || !*a) return (signed char)*a - (signed char)*b;
  }
}

/* Strictly ascending pairs of string and id are a permutation, and the only stable one. */
static void assert_sorts(CwbcContext *context, const GPtrArray *list) {
  char *const *strings = (char *const *)list->pdata;
  auto_array uint32_t *sorted = sort_strings(context, strings, list->len);
  for (uint32_t i = 1; i < list->len; i++) {
    const int order = compare_slowly(strings[sorted[i - 1]], strings[sorted[i]]);
    if (order < 0 || (order == 0 && sorted[i - 1] < sorted[i])) continue;
    cr_assert_fail("entry %u of %u is out of order", i, list->len);
  }
}

/* Strings grow out of earlier ones, which gives common prefixes of all lengths, and duplicates. */
static GPtrArray *random_strings(GRand *random, uint32_t count, uint32_t letters, size_t prefix) {
  GPtrArray *list = g_ptr_array_new_with_free_func(g_free);
  for (uint32_t i = 0; i < count; i++) {
    g_autofree char *start = g_strnfill(prefix, 'p');
    GString *string = g_string_new(i % 3 ? list->pdata[g_rand_int(random) % i] : start);
    if (i % 97 == 96) g_string_truncate(string, g_rand_int(random) % (string->len + 1));
    for (uint32_t more = g_rand_int(random) % 11; more > 0; more--) {
      g_string_append_c(string, (char)(1 + (126 + g_rand_int(random) % letters) % 255));
    }
    g_ptr_array_add(list, g_string_free(string, false));
  }
  return list;
}

Test(sort, property_any_strings_with_any_threads_and_range_sizes) {
  static const uint32_t LETTERS[] = {1, 2, 20, 255};
  static const size_t PREFIXES[] = {0, 1, 7, 8, 1000};
  g_autoptr(CwbcContext) context = cwbc_context_new();
  for (uint32_t seed = 0; seed < 60; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    const uint32_t count = seed < 4 ? seed : g_rand_int(random) % 3000;
    g_autoptr(GPtrArray) list =
        random_strings(random, count, LETTERS[seed % 4], PREFIXES[seed % 5]);
    context->threads = 1 + g_rand_int(random) % 4;
    context->block_size = (size_t)512 << 3 * (seed % 3);
    assert_sorts(context, list);
  }
}

Test(sort, a_lexicon_beyond_the_cache) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(GPtrArray) list = random_strings(random, 150000, 255, 3);
  assert_sorts(context, list);
}

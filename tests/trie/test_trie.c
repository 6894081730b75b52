#include "base/bytes.h"
#include "support/random_words.h"
#include "support/support.h"
#include "trie/sectioned_file.h"

SCRATCH_SUITE(trie);

static uint32_t value_for(const char *word) { return g_str_hash(word) * 2654435761U; }

static CwbcTrie *freeze(const char *const *words, size_t count, uint64_t fingerprint) {
  GError *error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(CwbcTrieBuilder) builder = cwbc_trie_builder_new();
  for (size_t i = 0; i < count; i++) {
    assert_ok(cwbc_trie_builder_add(builder, words[i], value_for(words[i]), &error));
  }
  CwbcTrie *trie = cwbc_trie_freeze(context, builder, fingerprint, &error);
  assert_ok(trie);
  return trie;
}

static CwbcTrie *freeze_all(const GPtrArray *words) {
  return freeze((const char *const *)words->pdata, words->len, 0);
}

static const char *const SAMPLE[] = {"porte", "portes", "porter",
                                     "café",  "caf",    "anticonstitution"};

static bool note_key(const char *key, size_t length, uint32_t value, void *notes) {
  g_string_append_printf(notes, "%.*s=%u\n", (int)length, key, value);
  return true;
}

/* `sorted` holds the keys. */
static void compare_with_search(const CwbcTrie *trie, const GPtrArray *sorted, const char *text) {
  g_autoptr(GString) longer = g_string_new(NULL);
  g_autoptr(GString) shorter = g_string_new(NULL);
  CwbcRange expected = {CWBC_NONE, 0};
  bool is_key = false;
  for (uint32_t rank = 0; rank < sorted->len; rank++) {
    const char *key = g_ptr_array_index(sorted, rank);
    is_key |= strcmp(key, text) == 0;
    if (g_str_has_prefix(text, key)) note_key(key, strlen(key), value_for(key), shorter);
    if (!g_str_has_prefix(key, text)) continue;
    note_key(key, strlen(key), value_for(key), longer);
    expected = (CwbcRange){MIN(expected.first, rank), rank};
  }
  uint32_t value = value_for(text);
  CwbcRange range = expected;
  cr_assert(cwbc_trie_contains(trie, text) == is_key &&
                cwbc_trie_value(trie, text, &value) == is_key && value == value_for(text) &&
                cwbc_trie_contains_prefix(trie, text) == (longer->len > 0) &&
                cwbc_trie_range(trie, text, &range.first, &range.last) == (longer->len > 0) &&
                range.first == expected.first && range.last == expected.last,
            "'%s'", text);
  g_autoptr(GString) listed = g_string_new(NULL);
  g_autoptr(GString) matched = g_string_new(NULL);
  cwbc_trie_prefixes_of(trie, text, note_key, matched);
  cr_assert(cwbc_trie_list(trie, text, note_key, listed, NULL) && g_string_equal(listed, longer) &&
                g_string_equal(matched, shorter),
            "'%s'", text);
}

Test(trie, property_queries_agree_with_a_linear_search) {
  for (uint32_t seed = 0; seed < 60; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GPtrArray) words = random_words(random, seed * seed / 8);
    if (seed % 3 == 1) g_ptr_array_add(words, g_strdup(""));
    g_autoptr(CwbcTrie) trie = freeze_all(words);
    g_ptr_array_sort(words, by_code_point);
    cr_assert_eq(cwbc_trie_keys(trie), words->len);
    for (size_t i = 0; i < 50; i++) {
      g_autofree char *text = random_prefix(random, words);
      compare_with_search(trie, words, text);
      if (*text) text[strlen(text) - 1] = '\0'; /* keys are bytes */
      compare_with_search(trie, words, text);
    }
  }
}

Test(trie, large_ones_hold_every_key_at_its_rank) {
  for (uint32_t seed = 0; seed < 6; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GPtrArray) words = random_words(random, 30000);
    g_autoptr(CwbcTrie) trie = freeze_all(words);
    g_ptr_array_sort(words, by_code_point);
    for (uint32_t rank = 0; rank < words->len; rank++) {
      const char *word = g_ptr_array_index(words, rank);
      uint32_t value = 0;
      CwbcRange range;
      if (!cwbc_trie_value(trie, word, &value) || value != value_for(word) ||
          !cwbc_trie_range(trie, word, &range.first, &range.last) || range.first != rank) {
        cr_assert_fail("seed %u: '%s'", seed, word);
      }
    }
    compare_with_search(trie, words, "");
  }
}

Test(trie, takes_every_byte_and_long_common_prefixes) {
  g_autoptr(GPtrArray) words = g_ptr_array_new_with_free_func(g_free);
  g_autofree char *start = g_strnfill(100000, 'x');
  for (int a = 1; a < 256; a++) {
    for (int b = 0; b < 256; b++) g_ptr_array_add(words, g_strdup_printf("%c%c", a, b));
    if (a % 50 == 0) g_ptr_array_add(words, g_strdup_printf("%s%c%s", start, a, start));
  }
  g_autoptr(CwbcTrie) trie = freeze_all(words);
  g_ptr_array_sort(words, by_code_point);
  compare_with_search(trie, words, "");
  compare_with_search(trie, words, "\xFF");
  compare_with_search(trie, words, start);
}

Test(trie, counts_keys_and_nodes) {
  g_autoptr(CwbcTrie) empty = freeze(NULL, 0, 0);
  cr_assert(cwbc_trie_keys(empty) == 0 && cwbc_trie_nodes(empty) == 1);
  cr_assert_not(cwbc_trie_contains_prefix(empty, ""));
  g_autoptr(CwbcTrie) trie = freeze(SAMPLE, G_N_ELEMENTS(SAMPLE), 0);
  cr_assert_eq(cwbc_trie_keys(trie), 6);
  cr_assert_eq(cwbc_trie_nodes(trie), 1 + strlen("porte") + strlen("caf") + 6);
}

static bool stop_at_once(const char *key, size_t length, uint32_t value, void *notes) {
  return !note_key(key, length, value, notes);
}

Test(trie, a_repeated_word_takes_its_last_value_and_visits_can_stop) {
  GError *error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(CwbcTrieBuilder) builder = cwbc_trie_builder_new();
  assert_ok(cwbc_trie_builder_add(builder, "a", 1, &error));
  assert_ok(cwbc_trie_builder_add(builder, "ab", 2, &error));
  assert_ok(cwbc_trie_builder_add(builder, "a", 3, &error));
  g_autoptr(CwbcTrie) trie = cwbc_trie_freeze(context, builder, 0, &error);
  g_autoptr(GString) notes = g_string_new(NULL);
  assert_ok(cwbc_trie_list(trie, "", stop_at_once, notes, &error));
  cwbc_trie_prefixes_of(trie, "abc", stop_at_once, notes);
  cr_assert_str_eq(notes->str, "a=3\na=3\n");
}

Test(trie, repeats_and_the_order_of_adding_change_no_byte) {
  GError *error = NULL;
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(GPtrArray) words = random_words(random, 2000);
  const guint distinct = words->len;
  for (size_t i = 0; i < distinct; i += 3) g_ptr_array_add(words, g_strdup(words->pdata[i]));
  g_autoptr(CwbcTrie) shuffled = freeze_all(words);
  g_ptr_array_set_size(words, (gint)distinct);
  g_ptr_array_sort(words, by_signed_bytes);
  g_autoptr(CwbcTrie) sorted = freeze_all(words);
  assert_ok(cwbc_trie_save(shuffled, "data/trie", &error));
  assert_ok(cwbc_trie_save(sorted, "registry/trie", &error));
  assert_same_files("data", "registry");
  g_ptr_array_remove_index(words, 0);
  g_autoptr(CwbcTrie) other = freeze_all(words);
  cr_assert_neq(cwbc_trie_fingerprint(other), cwbc_trie_fingerprint(sorted));
}

Test(trie, a_stale_file_is_refused) {
  GError *error = NULL;
  const uint64_t fingerprint = cwbc_fingerprint("source", 6);
  g_autoptr(CwbcTrie) trie = freeze(SAMPLE, G_N_ELEMENTS(SAMPLE), fingerprint);
  assert_ok(cwbc_trie_save(trie, "trie", &error));
  g_autoptr(CwbcTrie) current = cwbc_trie_open("trie", fingerprint, &error);
  assert_ok(current && cwbc_trie_contains(current, "café"));
  assert_refused(cwbc_trie_open("trie", cwbc_fingerprint("sourcf", 6), &error), "stale");
  assert_refused(cwbc_trie_open("absent", 0, &error), "absent");
}

Test(trie, version_1_opens_and_is_what_we_write) {
  GError *error = NULL;
  g_autofree char *path = testdata_path("formats/v1/words.trie");
  g_autoptr(CwbcTrie) stored = cwbc_trie_open(path, 0, &error);
  uint32_t value = 0;
  assert_ok(stored && cwbc_trie_value(stored, "anticonstitution", &value));
  cr_assert_eq(value, value_for("anticonstitution"));
  g_autoptr(CwbcTrie) fresh = freeze(SAMPLE, G_N_ELEMENTS(SAMPLE), 0);
  assert_ok(cwbc_trie_save(stored, "data/trie", &error));
  assert_ok(cwbc_trie_save(fresh, "registry/trie", &error));
  assert_same_files("data", "registry");
}

static char *sample_bytes(size_t *size) {
  g_autofree char *path = testdata_path("formats/v1/words.trie");
  return get_file(path, size);
}

Test(trie, any_changed_byte_or_cut_is_refused) {
  GError *error = NULL;
  size_t size = 0;
  g_autofree char *bytes = sample_bytes(&size);
  for (size_t at = 0; at < size; at++) {
    bytes[at] ^= (char)(1 << at % 8);
    put_file("trie", bytes, size);
    assert_refused(cwbc_trie_open("trie", 0, &error), "Build it again");
    bytes[at] ^= (char)(1 << at % 8);
    if (at % 50 != 0) continue;
    put_file("trie", bytes, at);
    assert_refused(cwbc_trie_open("trie", 0, &error), "damaged");
  }
}

Test(trie, units_that_form_a_loop_are_refused_despite_their_checksum) {
  enum { UNITS = 24 + 256, UNITS_SIZE_FROM_END = 32, KIND = 1, BRANCH = 1 };
  GError *error = NULL;
  size_t size = 0;
  g_autofree char *bytes = sample_bytes(&size);
  const char *root = bytes + UNITS + load_le64(bytes + size - UNITS_SIZE_FROM_END) - 8;
  char *unit = bytes + UNITS;
  while (unit[KIND] != BRANCH) unit += 8;
  memcpy(unit + 2, root + 2, 6);
  store_le64(bytes + size - 8, section_sum_of(bytes, size - 8, 0));
  put_file("trie", bytes, size);
  assert_refused(cwbc_trie_open("trie", 0, &error), "do not form a tree");
}

Test(trie, a_checksum_does_not_depend_on_the_pieces) {
  uint8_t bytes[200];
  for (size_t i = 0; i < sizeof bytes; i++) bytes[i] = (uint8_t)(i * i);
  for (size_t piece = 1; piece < 80; piece++) {
    SectionSum checksum = {0};
    const size_t size = sizeof bytes / piece * piece;
    for (size_t at = 0; at < size; at += piece) section_sum_add(&checksum, bytes + at, piece);
    cr_assert_eq(section_sum_value(&checksum), section_sum_of(bytes, size, 0));
  }
}

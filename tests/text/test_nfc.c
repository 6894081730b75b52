#include "support/support.h"
#include "text/nfc.h"

static void assert_as_glib(NfcCache *cache, const gunichar *characters, size_t count) {
  g_autofree char *text = g_ucs4_to_utf8(characters, (glong)count, NULL, NULL, NULL);
  g_autofree char *expected = g_utf8_normalize(text, -1, G_NORMALIZE_NFC);
  g_auto(Buffer) composed = {0};
  buffer_append(&composed, text, strlen(text));
  nfc_compose(cache, &composed, 0);
  buffer_append_byte(&composed, '\0');
  if (strcmp(composed.data, expected) != 0) cr_assert_fail("differs for \"%s\"", text);
}

/* Each character that decomposes or is a mark, and the parts of each. */
static GArray *lively_characters(void) {
  GArray *lively = g_array_new(FALSE, FALSE, sizeof(gunichar));
  for (gunichar character = 1; character < 0x20000; character++) {
    gunichar parts[3] = {character, 0, 0};
    const bool is_rare_syllable = character > 0xAC40 && character <= 0xD7A3;
    if (!g_unichar_validate(character) || is_rare_syllable) continue;
    if (g_unichar_decompose(character, &parts[1], &parts[2])) {
      g_array_append_vals(lively, parts, parts[2] ? 3 : 2);
    } else if (g_unichar_ismark(character) || (character >= 0x1100 && character <= 0x11FF)) {
      g_array_append_val(lively, character);
    }
  }
  return lively;
}

Test(nfc, each_character_and_each_pair_of_parts) {
  g_autofree NfcCache *cache = g_new0(NfcCache, 1);
  for (gunichar character = 1; character < 0x30000; character++) {
    gunichar parts[2];
    if (!g_unichar_validate(character)) continue;
    assert_as_glib(cache, &character, 1);
    if (g_unichar_decompose(character, &parts[0], &parts[1]) && parts[1]) {
      assert_as_glib(cache, parts, 2);
    }
  }
}

Test(nfc, random_clusters) {
  g_autofree NfcCache *cache = g_new0(NfcCache, 1);
  g_autoptr(GArray) lively = lively_characters();
  g_autoptr(GRand) random = g_rand_new_with_seed(2);
  for (size_t round = 0; round < 100000; round++) {
    /* Neighbours in the list belong to one script, and so interact. */
    const int32_t first = g_rand_int_range(random, 0, (int32_t)lively->len - 40);
    gunichar characters[5];
    for (size_t i = 0; i < G_N_ELEMENTS(characters); i++) {
      characters[i] =
          g_rand_int_range(random, 0, 5) == 0
              ? (gunichar)g_rand_int_range(random, 0x300, 0x346)
              : g_array_index(lively, gunichar, first + g_rand_int_range(random, 0, 40));
    }
    assert_as_glib(round % 8 ? cache : NULL, characters, 2 + round % 4);
  }
}

Test(nfc, ordinary_words_of_any_script_need_no_work) {
  const char *const words[] = {"Straße", "καλημέρα", "здравствуйте", "नमस्ते",
                               "สวัสดี",   "한국어",   "中文"};
  for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
    cr_assert(nfc_is_certain(NULL, words[i], strlen(words[i])), "%s", words[i]);
  }
}

Test(nfc, a_long_run_of_marks_is_sorted) {
  enum { PAIRS = 200000 };
  g_auto(Buffer) text = {0};
  for (size_t i = 0; i < PAIRS; i++) buffer_append(&text, "\u0301\u0323", 4);
  nfc_compose(NULL, &text, 0);
  cr_assert_eq(text.size, 4 * (size_t)PAIRS);
  cr_assert_arr_eq(text.data + 2 * (size_t)PAIRS - 2, "\u0323\u0301", 4);
}

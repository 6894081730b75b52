#include "support/random_words.h"

#include "format/column.h"

/* Of every length, and in pairs that differ only in their last byte. */
static const gunichar CHARACTERS[] = {'a',   0xE9,   'b',    0xE8,   'z',     0x1,    0x7F,
                                      0x430, 0x4E2D, 0x4E2E, 0xFFFD, 0x1F600, 0x1F601};

static void append_characters(GRand *random, GString *word, int kinds, int most) {
  for (int left = g_rand_int_range(random, 0, most + 1); left > 0; left--) {
    const int kind = g_rand_int_range(random, 0, kinds);
    const bool listed = (size_t)kind < G_N_ELEMENTS(CHARACTERS);
    g_string_append_unichar(word, listed ? CHARACTERS[kind] : (gunichar)(0x4E00 + kind));
  }
}

static GString *start_of_any(GRand *random, const GPtrArray *words) {
  if (words->len == 0) return g_string_new(NULL);
  const char *word = g_ptr_array_index(words, g_rand_int_range(random, 0, (int)words->len));
  const int characters = (int)g_utf8_strlen(word, -1);
  const int kept = g_rand_int_range(random, 0, characters + 3);
  return g_string_new_len(word, g_utf8_offset_to_pointer(word, MIN(kept, characters)) - word);
}

GPtrArray *random_words(GRand *random, size_t most) {
  static const int KINDS[] = {2, 4, G_N_ELEMENTS(CHARACTERS), 300};
  const int kinds = KINDS[g_rand_int_range(random, 0, G_N_ELEMENTS(KINDS))];
  GPtrArray *words = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
  for (size_t i = 0; i < most; i++) {
    GString *start = start_of_any(random, words);
    append_characters(random, start, kinds, g_rand_int_range(random, 0, 20) ? 4 : 30);
    char *word = g_string_free(start, FALSE);
    if (*word && !g_hash_table_contains(seen, word)) {
      g_hash_table_add(seen, word);
      g_ptr_array_add(words, word);
    } else {
      g_free(word);
    }
  }
  return words;
}

char *random_prefix(GRand *random, const GPtrArray *words) {
  GString *prefix = start_of_any(random, words);
  if (g_rand_boolean(random)) append_characters(random, prefix, G_N_ELEMENTS(CHARACTERS), 2);
  return g_string_free(prefix, FALSE);
}

int by_code_point(const void *a, const void *b) {
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

int by_signed_bytes(const void *a, const void *b) {
  return signed_compare(*(const char *const *)a, *(const char *const *)b);
}

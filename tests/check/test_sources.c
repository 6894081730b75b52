/* Which files the check believes when the sources and the derived files disagree. */
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/checking.h"

SCRATCH_SUITE(sources);

/* A repair finds so many faults, says these words, and changes nothing. */
static void assert_left_alone(uint32_t faults, const char *words) {
  copy_data("damaged");
  cr_assert_eq(repair_corpus(), faults, "%s", said);
  assert_said(words);
  assert_same_files("data", "damaged");
}

/* ---- Stale files ---- */

static void set_age(const char *path, time_t seconds) {
  const struct timespec times[2] = {{.tv_nsec = UTIME_OMIT}, {.tv_sec = time(NULL) - seconds}};
  cr_assert_eq(utimensat(AT_FDCWD, path, times, 0), 0);
}

/* Encodes as CWB does, which leaves the derived files, and gives them this age in seconds. */
static void encode_over_index(const char *text, time_t age) {
  copy_data("old");
  g_auto(GStrv) paths = list_data();
  corpus_encode("data", "-c latin1", text);
  for (char **path = paths; *path; path++) {
    if (access(*path, F_OK) == 0) continue;
    g_autofree char *old = g_strconcat("old", strchr(*path, '/'), NULL);
    cr_assert_eq(rename(old, *path), 0);
    set_age(*path, age);
  }
}

static void assert_stale_is_repaired(const char *text, time_t age) {
  corpus_encode("data", "-c latin1", text);
  if (*text) index_as(SIDE_BY_SIDE);
  copy_data("sound");
  corpus_encode("data", "-c latin1", "a\nb\nc\nc\nc\nc\nb\n");
  index_as(SIDE_BY_SIDE);
  encode_over_index(text, age);
  cr_assert(check_corpus() > 0 && strstr(said, "stale") && !strstr(said, "data/word.corpus "), "%s",
            said);
  cr_assert_eq(repair_corpus(), 0, "%s", said);
  if (*text) assert_same_files("data", "sound");
}

static const char *const WITH_SAME_TYPES[] = {
    "a\nb\nc\nb\nc\nc\nc\n",       /* the same counts */
    "a\nb\nc\nc\nc\nc\nb\nb\nb\n", /* more tokens */
    "a\nb\nb\nb\nb\nb\nc\n",       /* many other tokens */
};

Test(sources, an_index_of_other_types_is_stale_whatever_its_age) {
  for (time_t age = -60; age <= 60; age += 120) {
    assert_stale_is_repaired("x\ny\n", age);
    assert_stale_is_repaired("", age);
  }
}

Test(sources, an_index_of_the_same_types_is_stale_only_if_it_is_older) {
  for (size_t i = 0; i < G_N_ELEMENTS(WITH_SAME_TYPES); i++) {
    assert_stale_is_repaired(WITH_SAME_TYPES[i], 60);
    encode_over_index("a\nb\nc\nc\nc\nc\nb\n", -60);
    assert_left_alone(1, "If word.corpus is right, because the column was encoded again: rm ");
  }
}

Test(sources, one_corrected_token_is_told_from_damage_by_the_times) {
  assert_stale_is_repaired("a\nb\nc\nc\nc\nc\nc\n", 60);
  assert_said("word.crc is stale: position 6 is `b` in it, but `c` in word.corpus");
}

/* ---- Damage to the sources ---- */

Test(sources, damaged_tokens_never_replace_a_sound_index) {
  for (Layout layout = PLAIN; layout < LAYOUTS; layout += SIDE_BY_SIDE) {
    make_random_corpus(140, 7, layout);
    copy_data("sound");
    for (size_t bit = 0; bit < 8 * file_size_of("data/word.corpus");
         bit += 1 + (bit % 32 < 24) * 5) {
      flip_bit("data/word.corpus", bit);
      assert_blamed_alone("data/word.corpus", "bit", bit);
      flip_bit("data/word.corpus", bit);
    }
    patch_int("data/word.corpus", 100, 7);
    assert_repaired("an id beyond the lexicon");
  }
}

Test(sources, the_user_decides_what_the_files_cannot) {
  corpus_encode("data", "-c latin1", "a\nb\nc\nc\nc\nc\nb\n");
  corpus_index(CWBC_INDEX_PLAIN);
  copy_data("sound");
  patch_int("data/word.corpus", 6, 0);
  /* As after a copy, in which the lexicon's files came last. */
  set_age("data/word.corpus.cnt", 60);
  set_age("data/word.corpus.rdx", 60);
  set_age("data/word.corpus.rev", 60);
  copy_data("doubtful");
  cr_assert_eq(repair_corpus(), 1);
  assert_said("position 6 is `a` in it, but `b` in word.corpus.rev");
  assert_same_files("data", "doubtful");
  cr_assert_eq(unlink("data/word.corpus"), 0);
  assert_repaired("removed tokens");
}

Test(sources, two_tables_keep_cut_tokens_from_being_believed) {
  corpus_encode("data", "-c latin1", "a\nb\nb\na\n");
  corpus_index(CWBC_INDEX_PLAIN);
  cr_assert(truncate("data/word.corpus", 12) == 0 && unlink("data/word.corpus.rev") == 0);
  assert_left_alone(3, "No other file bears out word.corpus");
}

Test(sources, huffman_codes_need_the_counts_to_overrule_an_index) {
  corpus_encode("data", "-c latin1", "a\nb\na\nb\na\nb\n");
  corpus_index(CWBC_INDEX_COMPLETE);
  copy_data("sound");
  flip_bit("data/word.crc", 1);
  flip_bit("data/word.corpus.cnt", 20);
  assert_left_alone(2, "rm data/word.corpus.cnt data/word.crc; then run cwbc check --repair");
  cr_assert(unlink("data/word.corpus.cnt") == 0 && unlink("data/word.crc") == 0);
  assert_repaired("index and counts");
  flip_bit("data/word.huf", 3);
  flip_bit("data/word.corpus.cnt", 20);
  copy_data("damaged");
  cr_assert_gt(repair_corpus(), 0);
  assert_same_files("data", "damaged");
}

Test(sources, tokens_that_nothing_bears_out_replace_no_index) {
  corpus_encode("data", "-c latin1", "a\nb\nc\nc\nc\nc\nb\n");
  corpus_index(CWBC_INDEX_PLAIN);
  patch_int("data/word.corpus", 6, 0);
  cr_assert(truncate("data/word.corpus.cnt", 4) == 0 && unlink("data/word.corpus.rdx") == 0);
  copy_data("damaged");
  cr_assert_gt(repair_corpus(), 0, "%s", said);
  assert_said("No other file bears out word.corpus");
  assert_same_files("data", "damaged");
}

Test(sources, times_prove_nothing_without_the_sorted_lexicon) {
  corpus_encode("data", "-c latin1", "a\nb\nc\nc\nc\nc\nb\n");
  corpus_index(CWBC_INDEX_PLAIN);
  cr_assert(truncate("data/word.corpus", 24) == 0 && unlink("data/word.lexicon.srt") == 0);
  set_age("data/word.corpus.cnt", 60);
  set_age("data/word.corpus.rdx", 60);
  set_age("data/word.corpus.rev", 60);
  assert_left_alone(2, "it has 6 tokens, but word.corpus.rev has 7");
}

static void make_seven_tokens(Layout layout) {
  corpus_encode("data", "-c latin1", "a\nb\nc\nc\nc\nc\nb\n");
  index_as(layout);
  copy_data("sound");
}

Test(sources, swapped_tokens_replace_no_copy) {
  make_seven_tokens(SIDE_BY_SIDE);
  put_ints("data/word.corpus", (const uint32_t[]){0, 1, 2, 2, 2, 1, 2}, 7);
  assert_left_alone(1, "If word.huf is right: rm data/word.corpus; then run cwbc check --repair");
  put_ints("data/word.corpus", (const uint32_t[]){1, 0, 2, 2, 2, 2, 1}, 7);
  assert_repaired("types out of order");
}

Test(sources, the_offsets_of_a_lost_index_still_speak_against_the_tokens) {
  g_autoptr(GString) text = g_string_new("a\n");
  for (int i = 0; i < 99; i++) g_string_append(text, i < 9 ? "b\n" : "c\n");
  corpus_encode("data", "-c latin1", text->str);
  index_as(SIDE_BY_SIDE);
  static const char *const LOST[] = {"data/word.huf", "data/word.crc", "data/word.corpus.rev"};
  for (size_t i = 0; i < G_N_ELEMENTS(LOST); i++) cr_assert_eq(unlink(LOST[i]), 0);
  patch_int("data/word.corpus", 9, 2);
  patch_int("data/word.corpus", 99, 1);
  assert_left_alone(3, "data/word.crx has ");
}

Test(sources, offsets_that_could_be_right_are_not_rebuilt_from_the_lexicon) {
  corpus_encode("data", "-c latin1", "ab\ncd\nef\n");
  corpus_index(CWBC_INDEX_COMPLETE);
  put_file("data/word.lexicon", "a\0bcd\0ef", 9);
  assert_left_alone(1, "has 3 at byte 4, where 2 belongs, unless word.lexicon has been altered");
  assert_said("rm data/word.lexicon.idx; then run cwbc check --repair");
  cr_assert_eq(unlink("data/word.lexicon.idx"), 0);
  cr_assert_eq(repair_corpus(), 0, "%s", said);
}

Test(sources, a_prefix_index_speaks_for_or_against_the_lexicon) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GError) error = NULL;
  make_seven_tokens(COMPRESSED);
  put_ints("data/word.lexicon.srt", (const uint32_t[]){1, 0, 2}, 3);
  assert_left_alone(1, "or else word.lexicon.srt is damaged");
  put_ints("data/word.lexicon.srt", (const uint32_t[]){0, 1, 2}, 3);
  assert_ok(cwbc_store_prefixes(context, "registry", "c", NULL, &error));
  copy_data("sound");
  put_ints("data/word.lexicon.srt", (const uint32_t[]){1, 0, 2}, 3);
  assert_repaired("the order");
  put_file("data/word.lexicon", "a\0b\0d", 6);
  flip_bit("data/word.lexicon.trie", 300);
  assert_left_alone(1, "its prefix index no longer fits");
}

Test(sources, padding_does_not_bear_out_cut_tokens) {
  corpus_encode("data", "-c latin1", "a\na\na\n");
  index_as(SIDE_BY_SIDE);
  cr_assert_eq(truncate("data/word.corpus", 8), 0);
  copy_data("damaged");
  cr_assert_eq(repair_corpus(), 1, "%s", said);
  assert_same_files("data", "damaged");
}

Test(sources, an_index_bears_out_nothing_against_its_own_offsets) {
  corpus_encode("data", "-c latin1", "a\na\nb\n");
  corpus_index(CWBC_INDEX_PLAIN);
  patch_int("data/word.corpus", 1, 1);
  copy_data("damaged");
  cr_assert_eq(repair_corpus(), 1, "%s", said);
  assert_same_files("data", "damaged");
}

Test(sources, nothing_is_rebuilt_if_no_copy_of_the_tokens_is_sound) {
  make_random_corpus(700, 40, COMPRESSED);
  flip_bit("data/word.huf", 1000);
  flip_bit("data/word.crc", 1000);
  copy_data("damaged");
  cr_assert_eq(repair_corpus(), 2, "%s", said);
  assert_said("Restore from a backup");
  assert_same_files("data", "damaged");
}

Test(sources, types_are_unique_and_validly_encoded) {
  corpus_encode("data", "-c utf8", "ab\ncd\n");
  put_file("data/word.lexicon", "ab\0ab", 6);
  assert_one_fault("word.lexicon has the type `ab` twice, with the ids 0 and 1");
  put_file("data/word.lexicon", "ab\0c\xe9", 6);
  assert_one_fault("word.lexicon has types that are not valid utf8, first `c\\xE9` at byte 3");
}

Test(sources, an_altered_type_is_not_hidden_by_a_new_order) {
  corpus_encode("data", "-c latin1", "a\nb\nc\nd\ne\nf\ng\nh\ni\n");
  corpus_index(CWBC_INDEX_PLAIN);
  flip_bit("data/word.lexicon", 16 + 3);
  copy_data("damaged");
  cr_assert_eq(repair_corpus(), 1);
  assert_said("word.lexicon has been altered");
  assert_same_files("data", "damaged");
}

Test(sources, columns_have_one_size) {
  corpus_encode("data", "-P pos", "a\tx\nb\ty\na\tx\n");
  cr_assert_eq(truncate("data/word.corpus", 8), 0);
  assert_one_fault("word.corpus is cut short or of another text: it has 2 tokens, but pos has 3");
}

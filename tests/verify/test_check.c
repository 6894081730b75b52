#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/random_vrt.h"
#include "support/stored_corpus.h"

SCRATCH_SUITE(check);

typedef enum { PLAIN, COMPRESSED, SIDE_BY_SIDE, LAYOUTS } Layout;

/* The findings of the last check. */
static char said[1 << 14];

static uint32_t run_check(CwbcContext *context, bool repair) {
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(GError) error = NULL;
  const CwbcCheckOptions options = {.registry = "registry", .repair = repair};
  uint32_t faults = 0;
  assert_ok(cwbc_check(context, "c", &options, gather_text, text, &faults, &error));
  g_strlcpy(said, text->str, sizeof said);
  return faults;
}

static uint32_t check_with(uint32_t threads, bool repair) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  cwbc_context_set_threads(context, threads);
  return run_check(context, repair);
}

static uint32_t check(void) { return check_with(1, false); }
static uint32_t repair(void) { return check_with(1, true); }

#define assert_sound() cr_assert_eq(check(), 0, "%s", said)
#define assert_said(words) cr_assert(strstr(said, words), "'%s' lacks '%s'", said, words)
#define assert_one_fault(words)           \
  do {                                    \
    cr_assert_eq(check(), 1, "%s", said); \
    assert_said(words);                   \
  } while (0)

static void index_as(Layout layout) {
  corpus_index(layout == COMPRESSED ? CWBC_INDEX_COMPLETE : CWBC_INDEX_PLAIN);
  if (layout != SIDE_BY_SIDE) return;
  corpus_index(CWBC_INDEX_TOKENS);
  corpus_index(CWBC_INDEX_POSITIONS);
}

static void store_prefixes(void) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GError) error = NULL;
  assert_ok(cwbc_store_prefixes(context, "registry", "c", NULL, &error));
}

/* Low numbers are the common words. */
static void make_corpus(uint32_t tokens, int32_t words, Layout layout) {
  g_autoptr(GRand) random = g_rand_new_with_seed(tokens);
  g_autoptr(GString) text = g_string_new(NULL);
  for (uint32_t i = 0; i < tokens; i++) {
    const int32_t word = g_rand_int_range(random, 0, 1 + g_rand_int_range(random, 0, words));
    g_string_append_printf(text, "w%d\n", word);
  }
  corpus_encode("data", "-c utf8", text->str);
  index_as(layout);
}

static GStrv list_data(void) {
  g_autoptr(GDir) folder = g_dir_open("data", 0, NULL);
  GPtrArray *paths = g_ptr_array_new();
  for (const char *name; (name = g_dir_read_name(folder));) {
    g_ptr_array_add(paths, g_build_filename("data", name, NULL));
  }
  g_ptr_array_add(paths, NULL);
  return (GStrv)g_ptr_array_free(paths, FALSE);
}

static void copy_data(const char *folder) {
  g_auto(GStrv) paths = list_data();
  remove_tree(folder);
  cr_assert_eq(mkdir(folder, 0777), 0);
  for (char **path = paths; *path; path++) {
    size_t size = 0;
    g_autofree char *content = get_file(*path, &size);
    g_autofree char *copy = g_strconcat(folder, strchr(*path, '/'), NULL);
    put_file(copy, content, size);
  }
}

static void flip(const char *path, size_t bit) {
  const int fd = open(path, O_RDWR);
  uint8_t byte = 0;
  cr_assert_eq(pread(fd, &byte, 1, (off_t)(bit / 8)), 1);
  byte ^= (uint8_t)(0x80 >> bit % 8);
  cr_assert(pwrite(fd, &byte, 1, (off_t)(bit / 8)) == 1 && close(fd) == 0);
}

static size_t size_of(const char *path) {
  struct stat status;
  cr_assert_eq(stat(path, &status), 0);
  return (size_t)status.st_size;
}

static bool is_derived(const char *path) {
  return !g_str_has_suffix(path, ".lexicon") && !g_str_has_suffix(path, ".corpus");
}

static void assert_blamed_alone(const char *path, const char *damage, size_t where) {
  g_autofree char *named = g_strconcat(path, " ", NULL);
  cr_assert(check() == 1 && strstr(said, named), "%s, %s %zu:\n%s", path, damage, where, said);
}

static void assert_repaired(const char *path) {
  cr_assert_eq(repair(), 0, "%s:\n%s", path, said);
  assert_said("Repaired");
  assert_same_files("data", "sound");
}

/* ---- Sound corpora ---- */

static void encode_sample(CwbcContext *context, const RandomVrt *sample, uint32_t *tokens) {
  g_autoptr(CwbcEncoder) encoder = cwbc_encoder_new();
  g_autoptr(GError) error = NULL;
  for (guint i = 0; i < sample->declarations->len; i++) {
    const RandomDeclaration *declared = &g_array_index(sample->declarations, RandomDeclaration, i);
    assert_ok(cwbc_encoder_declare(encoder, declared->kind, declared->text, &error));
  }
  const GString *text = sample->files->pdata[0];
  put_file("in.vrt", text->str, text->len);
  cwbc_encoder_add_input(encoder, "in.vrt");
  CwbcEncodeOptions options = sample->options;
  CwbcEncodeResult result;
  options.folder = "data";
  options.registry_file = "registry/c";
  assert_ok(cwbc_encoder_run(encoder, context, &options, &result, &error));
  *tokens = result.tokens;
}

Test(check, property_whatever_we_write_is_sound) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  for (uint32_t seed = 1; seed <= 24; seed++) {
    g_autoptr(RandomVrt) sample = random_vrt_new(seed, RANDOM_VRT_BEYOND_CWB);
    uint32_t tokens = 0;
    encode_sample(context, sample, &tokens);
    cr_assert_eq(run_check(context, false), 0, "seed %u:\n%s", seed, said);
    if (tokens > 0 && access("data/word.corpus", F_OK) == 0) {
      index_as((Layout)(seed % LAYOUTS));
      store_prefixes();
      cr_assert_eq(run_check(context, false), 0, "seed %u:\n%s", seed, said);
    }
    remove_tree("data");
    cr_assert_eq(mkdir("data", 0777), 0);
  }
}

Test(check, an_empty_corpus_is_sound) {
  corpus_encode("data", "-P pos -V s", "");
  assert_sound();
  assert_said("3 attributes, 0 tokens");
}

Test(check, one_type_and_whole_blocks_are_sound) {
  static const uint32_t SIZES[] = {1, 127, 128, 129, 1024};
  for (size_t i = 0; i < G_N_ELEMENTS(SIZES); i++) {
    make_corpus(SIZES[i], 1, SIDE_BY_SIDE);
    assert_sound();
  }
}

Test(check, types_may_be_numbered_freely_once_they_are_indexed) {
  corpus_encode("data", "-c latin1", "a\nb\nc\nd\n");
  put_ints("data/word.corpus", (const uint32_t[]){2, 0, 2, 3}, 4);
  assert_one_fault("word.corpus is cut short or damaged: some types never occur");
  corpus_index(CWBC_INDEX_COMPLETE);
  assert_sound();
}

/* ---- Damage to derived files ---- */

static void flip_every_bit(Layout layout) {
  make_corpus(140, 7, layout);
  g_auto(GStrv) paths = list_data();
  for (char **path = paths; *path; path++) {
    /* The other layouts have tried the long plain files. */
    if (!is_derived(*path) || (layout == SIDE_BY_SIDE && size_of(*path) > 400)) continue;
    for (size_t bit = 0; bit < 8 * size_of(*path); bit++) {
      flip(*path, bit);
      assert_blamed_alone(*path, "bit", bit);
      flip(*path, bit);
    }
  }
}

Test(check, blames_every_flipped_bit_in_a_plain_corpus) { flip_every_bit(PLAIN); }
Test(check, blames_every_flipped_bit_in_a_compressed_corpus) { flip_every_bit(COMPRESSED); }
Test(check, blames_every_flipped_bit_beside_the_other_form) { flip_every_bit(SIDE_BY_SIDE); }

Test(check, blames_every_cut) {
  for (Layout layout = PLAIN; layout < SIDE_BY_SIDE; layout++) {
    make_corpus(140, 7, layout);
    g_auto(GStrv) paths = list_data();
    for (char **path = paths; *path; path++) {
      size_t size = 0;
      g_autofree char *content = get_file(*path, &size);
      for (size_t kept = size; kept-- > 0;) {
        cr_assert_eq(truncate(*path, (off_t)kept), 0);
        assert_blamed_alone(*path, "cut to", kept);
      }
      put_file(*path, content, size + 1);
      assert_blamed_alone(*path, "grown to", size + 1);
      put_file(*path, content, size);
    }
  }
}

Test(check, repair_restores_each_derived_file) {
  for (Layout layout = PLAIN; layout < LAYOUTS; layout++) {
    make_corpus(700, 40, layout);
    store_prefixes();
    copy_data("sound");
    g_auto(GStrv) paths = list_data();
    for (char **path = paths; *path; path++) {
      if (!is_derived(*path)) continue;
      flip(*path, 4 * size_of(*path) + 3);
      assert_blamed_alone(*path, "bit", 4 * size_of(*path) + 3);
      assert_said("To repair: cwbc check --repair -r registry c");
      assert_repaired(*path);
      if (layout == SIDE_BY_SIDE) continue; /* where a plain file may be deleted */
      cr_assert_eq(unlink(*path), 0);
      assert_repaired(*path);
    }
  }
}

Test(check, threads_find_and_repair_damage_in_any_stretch) {
  static const char *const PATHS[] = {"data/word.huf", "data/word.crc", "data/word.huf.syn"};
  make_corpus(600000, 40000, COMPRESSED);
  copy_data("sound");
  cr_assert_eq(check_with(7, false), 0, "%s", said);
  for (size_t i = 0; i < G_N_ELEMENTS(PATHS); i++) {
    flip(PATHS[i], 7 * size_of(PATHS[i]));
    cr_assert_eq(check_with(3, true), 0, "%s", said);
    assert_said(PATHS[i]);
    assert_same_files("data", "sound");
  }
}

Test(check, counts_with_the_right_sum_do_not_outvote_tokens_and_index) {
  corpus_encode("data", "-c latin1", "a\nb\nb\nc\nc\nc\n");
  corpus_index(CWBC_INDEX_COMPLETE);
  copy_data("sound");
  put_ints("data/word.corpus.cnt", (const uint32_t[]){3, 2, 1}, 3);
  assert_one_fault(
      "word.corpus.cnt is damaged or stale: it counts 3 tokens of id 0, but there are 1");
  assert_repaired("counts");
}

Test(check, offsets_beyond_the_format_give_way_to_the_plain_index) {
  make_corpus(700, 40, COMPRESSED);
  g_autoptr(CwbcContext) context = cwbc_context_new();
  context->limits.golomb_offset = 100;
  cr_assert_eq(run_check(context, true), 0, "%s", said);
  assert_said("word.crc is too large");
  cr_assert(access("data/word.corpus.rev", F_OK) == 0 && access("data/word.crx", F_OK) != 0);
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
  cr_assert(check() > 0 && strstr(said, "stale") && !strstr(said, "data/word.corpus "), "%s", said);
  cr_assert_eq(repair(), 0, "%s", said);
  if (*text) assert_same_files("data", "sound");
}

Test(check, a_stale_index_is_found_whatever_its_age) {
  static const char *const TEXTS[] = {
      "x\ny\n",                      /* other types */
      "a\nb\nc\nb\nc\nc\nc\n",       /* the same counts */
      "a\nb\nc\nc\nc\nc\nb\nb\nb\n", /* more tokens */
      "a\nb\nb\nb\nb\nb\nc\n",       /* many other tokens */
      "",
  };
  for (size_t i = 0; i < G_N_ELEMENTS(TEXTS); i++) {
    assert_stale_is_repaired(TEXTS[i], 60);
    assert_stale_is_repaired(TEXTS[i], -60);
  }
}

Test(check, one_corrected_token_is_told_from_damage_by_the_times) {
  assert_stale_is_repaired("a\nb\nc\nc\nc\nc\nc\n", 60);
  assert_said("word.crc is stale: position 6 is `b` in it, but `c` in word.corpus");
}

/* ---- Damage to the sources ---- */

Test(check, damaged_tokens_never_replace_a_sound_index) {
  for (Layout layout = PLAIN; layout < LAYOUTS; layout += SIDE_BY_SIDE) {
    make_corpus(140, 7, layout);
    copy_data("sound");
    for (size_t bit = 0; bit < 8 * size_of("data/word.corpus"); bit += 1 + (bit % 32 < 24) * 5) {
      flip("data/word.corpus", bit);
      assert_blamed_alone("data/word.corpus", "bit", bit);
      flip("data/word.corpus", bit);
    }
    patch_int("data/word.corpus", 100, 7);
    assert_repaired("an id beyond the lexicon");
  }
}

Test(check, the_user_decides_what_the_files_cannot) {
  corpus_encode("data", "-c latin1", "a\nb\nc\nc\nc\nc\nb\n");
  corpus_index(CWBC_INDEX_PLAIN);
  copy_data("sound");
  patch_int("data/word.corpus", 6, 0);
  /* As after a copy, in which the lexicon's files came last. */
  set_age("data/word.corpus.cnt", 60);
  set_age("data/word.corpus.rdx", 60);
  set_age("data/word.corpus.rev", 60);
  copy_data("doubtful");
  cr_assert_eq(repair(), 1);
  assert_said("position 6 is `a` in it, but `b` in word.corpus.rev");
  assert_same_files("data", "doubtful");
  cr_assert_eq(unlink("data/word.corpus"), 0);
  assert_repaired("removed tokens");
}

Test(check, two_tables_keep_cut_tokens_from_being_believed) {
  corpus_encode("data", "-c latin1", "a\nb\nb\na\n");
  corpus_index(CWBC_INDEX_PLAIN);
  cr_assert(truncate("data/word.corpus", 12) == 0 && unlink("data/word.corpus.rev") == 0);
  copy_data("damaged");
  cr_assert_eq(repair(), 2, "%s", said);
  assert_same_files("data", "damaged");
}

Test(check, nothing_is_rebuilt_if_no_copy_of_the_tokens_is_sound) {
  make_corpus(700, 40, COMPRESSED);
  flip("data/word.huf", 1000);
  flip("data/word.crc", 1000);
  copy_data("damaged");
  cr_assert_eq(repair(), 2, "%s", said);
  assert_said("Restore from a backup");
  assert_same_files("data", "damaged");
}

Test(check, types_are_unique_and_validly_encoded) {
  corpus_encode("data", "-c utf8", "ab\ncd\n");
  put_file("data/word.lexicon", "ab\0ab", 6);
  assert_one_fault("word.lexicon has the type `ab` twice, with the ids 0 and 1");
  put_file("data/word.lexicon", "ab\0c\xe9", 6);
  assert_one_fault("word.lexicon has types that are not valid utf8, first `c\\xE9` at byte 3");
}

Test(check, an_altered_type_is_not_hidden_by_a_new_order) {
  corpus_encode("data", "-c latin1", "a\nb\nc\nd\ne\nf\ng\nh\ni\n");
  corpus_index(CWBC_INDEX_PLAIN);
  flip("data/word.lexicon", 16 + 3);
  copy_data("damaged");
  cr_assert_eq(repair(), 1);
  assert_said("word.lexicon has been altered");
  assert_same_files("data", "damaged");
}

Test(check, columns_have_one_size) {
  corpus_encode("data", "-P pos", "a\tx\nb\ty\na\tx\n");
  cr_assert_eq(truncate("data/word.corpus", 8), 0);
  assert_one_fault("word.corpus is cut short or of another text: it has 2 tokens, but pos has 3");
}

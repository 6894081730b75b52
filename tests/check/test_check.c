#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/checking.h"
#include "support/random_vrt.h"

SCRATCH_SUITE(check);

static void store_prefixes(void) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GError) error = NULL;
  assert_ok(cwbc_store_prefixes(context, "registry", "c", NULL, &error));
}

static bool is_derived(const char *path) {
  return !g_str_has_suffix(path, ".lexicon") && !g_str_has_suffix(path, ".corpus");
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
    make_random_corpus(SIZES[i], 1, SIDE_BY_SIDE);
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
  make_random_corpus(140, 7, layout);
  g_auto(GStrv) paths = list_data();
  for (char **path = paths; *path; path++) {
    /* The other layouts have tried the long plain files. */
    if (!is_derived(*path) || (layout == SIDE_BY_SIDE && file_size_of(*path) > 400)) continue;
    for (size_t bit = 0; bit < 8 * file_size_of(*path); bit++) {
      flip_bit(*path, bit);
      assert_blamed_alone(*path, "bit", bit);
      flip_bit(*path, bit);
    }
  }
}

Test(check, blames_every_flipped_bit_in_a_plain_corpus) { flip_every_bit(PLAIN); }
Test(check, blames_every_flipped_bit_in_a_compressed_corpus) { flip_every_bit(COMPRESSED); }
Test(check, blames_every_flipped_bit_beside_the_other_form) { flip_every_bit(SIDE_BY_SIDE); }

Test(check, blames_every_cut) {
  for (Layout layout = PLAIN; layout < SIDE_BY_SIDE; layout++) {
    make_random_corpus(140, 7, layout);
    g_auto(GStrv) paths = list_data();
    for (char **path = paths; *path; path++) {
      size_t size = 0;
      g_autofree char *content = get_file(*path, &size);
      struct stat old;
      cr_assert_eq(stat(*path, &old), 0);
      for (size_t kept = size; kept-- > 0;) {
        cr_assert_eq(truncate(*path, (off_t)kept), 0);
        assert_blamed_alone(*path, "cut to", kept);
      }
      put_file(*path, content, size + 1);
      assert_blamed_alone(*path, "grown to", size + 1);
      put_file(*path, content, size);
      /* Else the files that have had their turn might look like a new encoding. */
      cr_assert_eq(utimensat(AT_FDCWD, *path, (struct timespec[]){old.st_atim, old.st_mtim}, 0), 0);
    }
  }
}

Test(check, repair_restores_each_derived_file) {
  for (Layout layout = PLAIN; layout < LAYOUTS; layout++) {
    make_random_corpus(700, 40, layout);
    store_prefixes();
    copy_data("sound");
    g_auto(GStrv) paths = list_data();
    for (char **path = paths; *path; path++) {
      if (!is_derived(*path)) continue;
      flip_bit(*path, 4 * file_size_of(*path) + 3);
      assert_blamed_alone(*path, "bit", 4 * file_size_of(*path) + 3);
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
  make_random_corpus(600000, 40000, COMPRESSED);
  copy_data("sound");
  cr_assert_eq(check_with(7, false), 0, "%s", said);
  for (size_t i = 0; i < G_N_ELEMENTS(PATHS); i++) {
    flip_bit(PATHS[i], 7 * file_size_of(PATHS[i]));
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
  make_random_corpus(700, 40, COMPRESSED);
  g_autoptr(CwbcContext) context = cwbc_context_new();
  context->limits.golomb_offset = 100;
  cr_assert_eq(run_check(context, true), 0, "%s", said);
  assert_said("word.crc is too large");
  cr_assert(access("data/word.corpus.rev", F_OK) == 0 && access("data/word.crx", F_OK) != 0);
}

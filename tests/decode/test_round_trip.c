#include <glib/gstdio.h>

#include "support/random_vrt.h"
#include "support/stored_corpus.h"

SCRATCH_SUITE(round_trip);

static char *decode(GString *warnings) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(CwbcCorpus) corpus = corpus_open();
  collect_warnings(context, warnings);
  GString *text = g_string_new(NULL);
  const CwbcDecodeOptions options = {.form = CWBC_FORM_ROUND_TRIP};
  assert_ok(cwbc_decode(context, corpus, &options, gather_text, text, &error));
  return g_string_free(text, FALSE);
}

static char *flags_in(const char *text) {
  static const char START[] = "<!-- cwb-encode ";
  cr_assert(g_str_has_prefix(text, START));
  const char *flags = text + strlen(START);
  return g_strndup(flags, (size_t)(strstr(flags, " -->\n") - flags));
}

static void assert_encodes_back(const char *text) {
  g_autofree char *flags = flags_in(text);
  cr_assert_eq(g_mkdir("again", 0777), 0);
  corpus_encode("again", flags, text);
  assert_same_files("data", "again");
  remove_tree("again");
}

/* False for a sample without columns, of which no text can be made. */
static bool encode_random(uint32_t seed) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(CwbcEncoder) encoder = cwbc_encoder_new();
  g_autoptr(RandomVrt) sample = random_vrt_new(seed, RANDOM_VRT_ACCEPTED);
  for (guint i = 0; i < sample->declarations->len; i++) {
    const RandomDeclaration *flag = &g_array_index(sample->declarations, RandomDeclaration, i);
    assert_ok(cwbc_encoder_declare(encoder, flag->kind, flag->text, &error));
  }
  const GString *text = sample->files->pdata[0];
  put_file("random.vrt", text->str, text->len);
  cwbc_encoder_add_input(encoder, "random.vrt");
  sample->options.folder = "data";
  sample->options.registry_file = "registry/c";
  assert_ok(cwbc_encoder_run(encoder, context, &sample->options, NULL, &error));
  g_autofree char *entry = get_file("registry/c", NULL);
  return strstr(entry, "\nATTRIBUTE ") != NULL;
}

Test(round_trip, property_decoding_and_encoding_again_is_the_identity) {
  for (uint32_t seed = 1; seed <= 80; seed++) {
    if (encode_random(seed)) {
      g_autoptr(GString) warnings = g_string_new(NULL);
      g_autofree char *text = decode(warnings);
      cr_assert_str_empty(warnings->str, "seed %u: %s", seed, warnings->str);
      assert_encodes_back(text);
    }
    remove_tree("data");
    cr_assert_eq(g_mkdir("data", 0777), 0);
  }
}

static void assert_round_trip(const char *flags, const char *input, const char *expected_flags,
                              const char *expected) {
  g_autoptr(GString) warnings = g_string_new(NULL);
  corpus_encode("data", flags, input);
  g_autofree char *text = decode(warnings);
  g_autofree char *told = flags_in(text);
  cr_assert_str_eq(told, expected_flags, "%s", told);
  cr_assert_str_eq(strchr(strchr(text, '\n') + 1, '\n') + 1, expected, "%s", text);
  cr_assert_str_empty(warnings->str);
  assert_encodes_back(text);
}

Test(round_trip, levels_and_tag_attributes_become_elements_again) {
  static const char TEXT[] =
      "<np h=\" &lt;&quot;\">\n<np h=\"\">\n&lt;s&gt;\t&amp;amp;\n</np>\n<s>\nb\tB\n</s>\n</np>\n";
  assert_round_trip("-x -P pos -S s -S np:1+h", TEXT, "-x -c latin1 -P pos -S s:0 -S np:1+h", TEXT);
}

Test(round_trip, a_tags_text_keeps_its_attributes) {
  static const char TEXT[] = "<s n=' &amp;' >\na\n</s>\n<s>\nb\n</s>\n<s a//>\nc\n</s>\n";
  assert_round_trip("-V s+n", TEXT, "-x -c latin1 -V s:0+n", TEXT);
}

Test(round_trip, names_alone_do_not_make_an_element) {
  static const char TEXT[] = "<h>\n<h_n 1>\na\n</h_n>\n<h1>\nb\n</h>\nc\n</h1>\n";
  assert_round_trip("-S h -S h1 -V h_n", TEXT, "-x -c latin1 -S h:0 -S h1:0 -V h_n:0", TEXT);
}

Test(round_trip, tokens_that_a_line_would_lose_are_kept) {
  static const char TEXT[] = "\xEF\xBB\xBF\xEF\xBB\xBFz\n\n a \nb\r\t\n__UNDEF__\n\x01\n";
  assert_round_trip("-c utf8 -U '' -p a--b", TEXT, "-x -c utf8 -U '' -p a-''-b", TEXT);
}

Test(round_trip, what_cannot_be_expressed_is_told) {
  static const char *const CASES[][3] = {
      {"word.lexicon", "a\tb", "word: vertical text cannot express 1 of its values"},
      {"word.lexicon", "a\nb", "holds a line break"},
      {"word.lexicon", "e\xCC\x81", "composed form"},
      {"word.lexicon", "\xFF", "'\\xFF', holds a byte"},
      {"s.avs", " x", "' x', starts with a blank"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
    corpus_encode("data", "-c utf8 -V s", "<s x>\na\n");
    g_autofree char *path = g_build_filename("data", CASES[i][0], NULL);
    put_file(path, CASES[i][1], strlen(CASES[i][1]) + 1);
    g_autoptr(GString) warnings = g_string_new(NULL);
    g_autofree char *text = decode(warnings);
    cr_assert_not_null(strstr(warnings->str, CASES[i][2]), "%s", warnings->str);
    g_auto(GStrv) lines = g_strsplit_set(text, "\n\t", -1);
    cr_assert_eq(g_strv_length(lines), 6, "no value may add a line or a field");
  }
}

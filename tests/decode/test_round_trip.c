#include <glib/gstdio.h>

#include "corpus/corpus.h"
#include "support/random_vrt.h"
#include "support/stored_corpus.h"

SCRATCH_SUITE(round_trip);

static char *decode(GString *warnings) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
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

/* The same attributes, the same charset, and the same bytes in the encoder's files. */
static void assert_builds_back(const char *text) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  if (cwbc_column_tokens(
          cwbc_corpus_column(corpus, cwbc_corpus_attribute(corpus, 0, NULL), NULL)) == 0)
    return;
  context->block_size = (size_t)1 << strlen(text) % 14;
  put_text_file("decoded.vrt", text);
  const CwbcBuildOptions options = {
      .output = {.name = "built", .folder = "built", .registry = "registry", .no_compress = true}};
  g_autofree char *summary =
      cwbc_build(context, (const char *[]){"decoded.vrt", NULL}, &options, &error);
  cr_assert(summary, "%s\n%s", error ? error->message : "", text);
  g_autoptr(CwbcCorpus) built = cwbc_corpus_open("registry", "built", &error);
  assert_ok(built);
  cr_assert_str_eq(cwbc_corpus_property(built, "charset"), cwbc_corpus_property(corpus, "charset"),
                   "%s", text);
  cr_assert_eq(corpus_entry(built)->attributes->len, corpus_entry(corpus)->attributes->len, "%s",
               text);
  g_autoptr(GDir) folder = g_dir_open("data", 0, NULL);
  for (const char *name; (name = g_dir_read_name(folder));) {
    g_autofree char *path = g_build_filename("data", name, NULL);
    g_autofree char *built_path = g_build_filename("built", name, NULL);
    size_t size = 0;
    size_t built_size = 0;
    g_autofree char *bytes = get_file(path, &size);
    g_autofree char *built_bytes = get_file(built_path, &built_size);
    cr_assert(size == built_size && memcmp(bytes, built_bytes, size) == 0, "%s differs:\n%s", name,
              text);
  }
}

/* Adds <div> and <div1>, as two elements or as one with two levels, at random places. */
static void add_divisions(uint32_t seed, CwbcEncoder *encoder, GString *text) {
  static const char *const DECLARATIONS[][2] = {
      {"div", "div1"}, {"div:0+n", "div1:0+n"}, {"div1+n", "div"}, {"div+n/", "div1:1"},
      {"div:1+n"},     {"div:0", "div1:0+n/"},
  };
  static const char *const TAGS[] = {"<div n=\"a\">\n<div1 n=\"c|b\">\n",
                                     "</div1>\n</div>\n",
                                     "<div>\n",
                                     "</div>\n",
                                     "<div1>\n",
                                     "</div1>\n"};
  g_autoptr(GError) error = NULL;
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);
  const char *const *declarations = DECLARATIONS[seed % G_N_ELEMENTS(DECLARATIONS)];
  for (size_t i = 0; i < 2 && declarations[i]; i++) {
    const bool valued = g_rand_int_range(random, 0, 4) == 0;
    assert_ok(cwbc_encoder_declare(encoder, valued ? CWBC_DECLARE_VALUED : CWBC_DECLARE_STRUCTURE,
                                   declarations[i], &error));
  }
  /* With the first two tags alone, <div1> lies within <div> as a level would. */
  const int32_t choices = g_rand_boolean(random) ? 2 : G_N_ELEMENTS(TAGS);
  for (size_t at = text->len; at > 0; at--) {
    if (text->str[at - 1] != '\n' || g_rand_int_range(random, 0, 4) != 0) continue;
    g_string_insert(text, (gssize)at, TAGS[g_rand_int_range(random, 0, choices)]);
  }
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
  GString *text = sample->files->pdata[0];
  add_divisions(seed, encoder, text);
  put_file("random.vrt", text->str, text->len);
  cwbc_encoder_add_input(encoder, "random.vrt");
  sample->options.folder = "data";
  sample->options.registry_file = "registry/c";
  assert_ok(cwbc_encoder_run(encoder, context, &sample->options, NULL, &error));
  g_autofree char *entry = get_file("registry/c", NULL);
  return strstr(entry, "\nATTRIBUTE ") != NULL;
}

static void assert_identity(uint32_t seed, const char *entry) {
  g_autoptr(GString) warnings = g_string_new(NULL);
  put_text_file("registry/c", entry);
  g_autofree char *text = decode(warnings);
  cr_assert_str_empty(warnings->str, "seed %u: %s", seed, warnings->str);
  assert_builds_back(text);
  assert_encodes_back(text);
}

Test(round_trip, property_decoding_and_encoding_or_building_again_is_the_identity) {
  g_autoptr(GRegex) comment = g_regex_new("^# .*\n", G_REGEX_MULTILINE, 0, NULL);
  for (uint32_t seed = 1; seed <= 80; seed++) {
    if (encode_random(seed)) {
      /* Without our comments, the elements are guessed as for a corpus by anyone. */
      g_autofree char *entry = get_file("registry/c", NULL);
      g_autofree char *bare = g_regex_replace_literal(comment, entry, -1, 0, "", 0, NULL);
      assert_identity(seed, entry);
      assert_identity(seed, bare);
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
  const char *body = text;
  while (g_str_has_prefix(body, "<!-- ")) body = strchr(body, '\n') + 1;
  cr_assert_str_eq(body, expected, "%s", text);
  cr_assert_str_empty(warnings->str);
  assert_builds_back(text);
  assert_encodes_back(text);
}

Test(round_trip, levels_and_tag_attributes_become_elements_again) {
  static const char TEXT[] =
      "<np h=\" &lt;&quot;\">\n<np h=\"\">\n&lt;s&gt;\t&amp;amp;\n</np>\n<s>\nb\tB\n</s>\n</np>\n";
  assert_round_trip("-x -P pos -S s -S np:1+h", TEXT, "-x -c latin1 -P pos -S s -S np:1+h", TEXT);
}

Test(round_trip, a_tags_text_keeps_its_attributes) {
  static const char TEXT[] = "<s n=' &amp;' >\na\n</s>\n<s>\nb\n</s>\n<s a//>\nc\n</s>\n";
  assert_round_trip("-V s+n", TEXT, "-x -c latin1 -V s+n", TEXT);
}

Test(round_trip, names_alone_do_not_make_an_element) {
  static const char TEXT[] = "<h>\n<h_n 1>\na\n</h_n>\n<h1>\nb\n</h>\nc\n</h1>\n";
  assert_round_trip("-S h -S h1 -V h_n", TEXT, "-x -c latin1 -S h -S h1 -V h_n", TEXT);
}

Test(round_trip, feature_sets_are_declared) {
  static const char INPUT[] = "<s t=\"b|a\">\n<x b|a>\n<v t='b|a'>\na\tb|a\n<v>\nb\t_\n";
  static const char TEXT[] =
      "<s t=\"|a|b|\">\n<x |a|b|>\n<v t='b|a'>\na\t|a|b|\n</v>\n<v>\nb\t|\n</v>\n</x>\n</s>\n";
  assert_round_trip("-P f/ -S s:0+t/ -V x/:0 -V v+t/", INPUT,
                    "-x -c latin1 -P f/ -S s:0+t/ -V x/:0 -V v+t/", TEXT);
}

Test(round_trip, one_value_that_is_no_set_keeps_an_attribute_from_being_declared_as_sets) {
  static const char VALUES[] = "|a|\0|c|b|";
  g_autoptr(GString) warnings = g_string_new(NULL);
  corpus_encode("data", "-P f/ -S s+t/ -V x/",
                "<s t=a>\n<x a>\na\ta\n<s t=\"b|c\">\n<x b|c>\nb\tb|c\n");
  put_file("data/f.lexicon", VALUES, sizeof VALUES);
  put_file("data/s_t.avs", VALUES, sizeof VALUES);
  put_file("data/x.avs", VALUES, sizeof VALUES);
  g_autofree char *text = decode(warnings);
  g_autofree char *flags = flags_in(text);
  cr_assert_str_eq(flags, "-x -c latin1 -P f -S s+t -V x");
  assert_builds_back(text);
  assert_encodes_back(text);
}

Test(round_trip, a_tag_attribute_that_its_tags_text_does_not_give_is_an_element) {
  static const char VALUES[] = "3";
  g_autoptr(GString) warnings = g_string_new(NULL);
  corpus_encode("data", "-V s:1+n+m", "<s n=1 m=1>\n<s n=2 m=2>\na\n");
  put_file("data/s_n1.avs", VALUES, sizeof VALUES);
  g_autofree char *text = decode(warnings);
  g_autofree char *flags = flags_in(text);
  cr_assert_str_eq(flags, "-x -c latin1 -V s:1+m -V s_n:1");
  assert_builds_back(text);
  assert_encodes_back(text);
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

#include <glib/gstdio.h>

#include "corpus/stored_schema.h"
#include "support/stored_corpus.h"

SCRATCH_SUITE(stored_schema);

static const char NESTED[] = "<np h=a>\n<np h=b>\nx\n</np>\ny\n</np>\n";
static const char DIVISIONS[] = "<div n=a>\n<div1 n=b>\nx\n</div1>\ny\n</div>\n";

static Schema *read_schema(void) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  Schema *schema = corpus_schema(corpus, NULL, &error);
  assert_ok(schema != NULL);
  return schema;
}

static void assert_flags_of(const Schema *schema, const char *expected) {
  g_autoptr(GString) flags = g_string_new(NULL);
  schema_append_flags(schema, flags);
  cr_assert_str_eq(flags->str, expected, "'%s' is not '%s'", flags->str, expected);
}

static void assert_flags(const char *expected) {
  g_autoptr(Schema) schema = read_schema();
  assert_flags_of(schema, expected);
}

static Element *element_in(const Schema *schema, const char *name) {
  Element *element = schema_item_find(schema->elements, name);
  cr_assert_not_null(element, "%s", name);
  return element;
}

static TagAttribute *attribute_in(const Schema *schema, const char *element, const char *name) {
  TagAttribute *attribute = schema_item_find(element_in(schema, element)->attributes, name);
  cr_assert_not_null(attribute, "%s_%s", element, name);
  return attribute;
}

/* `pattern` must match; ^ matches at the start of each line. */
static void edit_entry(const char *pattern, const char *replacement) {
  g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_MULTILINE, 0, NULL);
  g_autofree char *entry = get_file("registry/c", NULL);
  g_autofree char *edited = g_regex_replace(regex, entry, -1, 0, replacement, 0, NULL);
  cr_assert_str_neq(entry, edited, "%s", pattern);
  put_text_file("registry/c", edited);
}

static void drop_comments(void) { edit_entry("^#(?!#::).*\n", ""); }

static void add_to_entry(const char *lines) { edit_entry("\\z", lines); }

/* As another program would, without a change to the entry or the manifest. */
static void encode_anew(const char *flags, const char *text) {
  g_autofree char *entry = get_file("registry/c", NULL);
  cr_assert_eq(g_mkdir("anew", 0777), 0);
  corpus_encode("anew", flags, text);
  g_autoptr(GDir) folder = g_dir_open("anew", 0, NULL);
  for (const char *name; (name = g_dir_read_name(folder));) {
    g_autofree char *from = g_build_filename("anew", name, NULL);
    g_autofree char *to = g_build_filename("data", name, NULL);
    size_t size = 0;
    g_autofree char *bytes = get_file(from, &size);
    put_file(to, bytes, size);
  }
  remove_tree("anew");
  put_text_file("registry/c", entry);
}

static void store_manifest(const Schema *schema, uint32_t tokens) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(Transaction) transaction = transaction_begin(context, "data", &error);
  g_autoptr(Manifest) manifest = manifest_new(schema, tokens);
  assert_ok(transaction && manifest_commit(manifest, transaction, &error));
}

/* ---- Declared ---- */

Test(stored_schema, our_comments_give_the_declarations_back) {
  static const char FLAGS[] = "-p form -P f/ -S np:1+h/ -S s -V x/:0 -V v+n -S div:0 -S div1:0";
  corpus_encode("data", FLAGS, NESTED);
  g_autoptr(Schema) schema = read_schema();
  assert_flags_of(schema, FLAGS);
  cr_assert_str_eq(schema->charset, "latin1");
  cr_assert_not(schema->entities_decoded);
  cr_assert_not(((const Column *)schema->columns->pdata[1])->guessed);
  const SchemaItem *np = &element_in(schema, "np")->tag;
  cr_assert(!np->guessed && !np->added_later && !np->source_name);
}

Test(stored_schema, a_structure_that_was_added_to_a_declared_corpus_is_marked) {
  corpus_encode("data", "-S s+n", "<s n=1>\na\nb\n");
  encode_anew("-S s+m -S chunk", "<s m=1>\n<chunk>\na\nb\n");
  add_to_entry("STRUCTURE s_m\nSTRUCTURE chunk\n");
  g_autoptr(Schema) schema = read_schema();
  assert_flags_of(schema, "-S s+n+m -S chunk:0");
  cr_assert_not(attribute_in(schema, "s", "n")->added_later);
  cr_assert(attribute_in(schema, "s", "m")->added_later && attribute_in(schema, "s", "m")->guessed);
  cr_assert(element_in(schema, "chunk")->tag.added_later);
}

/* ---- Guessed ---- */

Test(stored_schema, names_and_regions_make_an_element) {
  static const char *const CASES[][3] = {
      {"-S np:1+h", NESTED, "-S np:1+h"},
      {"-V np:2+h", NESTED, "-V np:2+h"},
      {"-S div+n -S div1+n", DIVISIONS, "-S div:0+n -S div1:0+n"},
      {"-S div -S div1+n", DIVISIONS, "-S div:0 -S div1:0+n"},
      {"-S div -S div1", DIVISIONS, "-S div:1"},
      {"-S div -V div1", DIVISIONS, "-S div:0 -V div1:0"},
      {"-S h -S h1", "<h>\n<h1>\na\n</h>\nb\n", "-S h:0 -S h1:0"},
      {"-S s -V s_n", "<s>\na\n<s_n 1>\nb\n", "-S s:0 -V s_n:0"},
      {"-V s_n -S s", "<s>\n<s_n 1>\na\n", "-S s:0+n"},
      {"-S s -S s_n", "<s>\n<s_n>\na\n", "-S s:0 -S s_n:0"},
      {"-S a+b_d -S a_b+c", "<a b_d=1>\nx\n<a_b c=1>\ny\n", "-S a:0+b_d -S a_b:0+c"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
    corpus_encode("data", CASES[i][0], CASES[i][1]);
    drop_comments();
    assert_flags(CASES[i][2]);
    remove_tree("data");
    cr_assert_eq(g_mkdir("data", 0777), 0);
  }
}

Test(stored_schema, without_any_note_only_values_outside_an_element_count_as_added) {
  corpus_encode("data", "-S s+n -V ne", "<s n=1>\na\n<ne PER>\nb\n");
  drop_comments();
  g_autoptr(Schema) schema = read_schema();
  cr_assert(element_in(schema, "s")->tag.guessed && !element_in(schema, "s")->tag.added_later);
  cr_assert_not(attribute_in(schema, "s", "n")->added_later);
  cr_assert(element_in(schema, "ne")->tag.added_later);
}

Test(stored_schema, cwbs_comments_tell_tags_from_levels_and_from_later_annotations) {
  corpus_encode("data", "-S div -S div1 -S np:1+h+late -V ne -V extra", DIVISIONS);
  drop_comments();
  edit_entry("^STRUCTURE div$", "## s-attributes (structural markup)\n\\0");
  edit_entry("^STRUCTURE (div|div1|ne)\\b", "# <\\1> ... </\\1>\n\\0");
  edit_entry("^STRUCTURE np$",
             "# <np h=\"..\"> ... </np>\n# (1 levels of embedding: <np>, <np1>).\n\\0");
  g_autoptr(Schema) schema = read_schema();
  assert_flags_of(schema, "-S div:0 -S div1:0 -S np:1+h+late -V ne:0 -V extra:0");
  cr_assert_not(attribute_in(schema, "np", "h")->added_later);
  cr_assert(attribute_in(schema, "np", "late")->added_later);
  cr_assert_not(element_in(schema, "ne")->tag.added_later);
  cr_assert(element_in(schema, "extra")->tag.added_later);
}

/* ---- Feature sets ---- */

Test(stored_schema, sets_are_known_by_all_their_values) {
  corpus_encode("data", "-P f/ -P unsorted -P mixed -S s+t/+u -V x/ -V none/",
                "<s t=\"b|a\" u=\"|a|\">\n<x a>\na\tb|a\t|b|a|\t|a|\n<s u=b>\nb\t_\t|\tb\n");
  drop_comments();
  assert_flags("-P f/ -P unsorted -P mixed -S s:0+t/+u -V x/:0 -V none:0");
}

Test(stored_schema, sets_are_judged_at_every_level) {
  corpus_encode("data", "-S np:1+outer+inner+both/",
                "<np outer=\"|a|\">\n<np outer=b inner=\"|a|\" both=a>\nx\n");
  drop_comments();
  assert_flags("-S np:1+outer+inner+both/");
  encode_anew("-S np:1+outer+inner+both", "<np outer=\"|a|\" inner=\"|b|\" both=\"|\">\nx\n");
  assert_flags("-S np:1+outer/+inner/+both");
}

Test(stored_schema, a_bar_alone_is_no_set) {
  corpus_encode("data", "-P f -P g", "|\t|\t|\n|\t|\t|a|\n");
  assert_flags("-P f -P g");
  drop_comments();
  assert_flags("-P f -P g/");
}

/* ---- Changed since ---- */

Test(stored_schema, what_the_owner_takes_out_of_the_entry_leaves_the_element) {
  corpus_encode("data", "-S np:1+h+k", NESTED);
  edit_entry("^STRUCTURE np_k1.*\n", "");
  assert_flags("-S np:1+h -V np_k:0");
  edit_entry("^STRUCTURE np1.*\n", "");
  assert_flags("-S np:0+h+k -V np_h1:0");
}

Test(stored_schema, a_comment_whose_attribute_is_gone_does_not_pass_to_the_next) {
  corpus_encode("data", "-P f/ -P pos -S p:0 -S s:0", "<p>\n<s>\na\tb\t|\nc\td\tN\n");
  edit_entry("^ATTRIBUTE f\n[^A]*", "");
  edit_entry("^STRUCTURE p\n[^S]*S s:0\n[^S]*", "");
  g_autoptr(Schema) schema = read_schema();
  assert_flags_of(schema, "-P pos -S s:0");
  cr_assert(element_in(schema, "s")->tag.guessed);
  cr_assert(((const Column *)schema->columns->pdata[1])->guessed);
}

Test(stored_schema, an_attribute_that_was_encoded_anew_is_what_its_files_show) {
  corpus_encode("data", "-P f/ -S np:1+h/+k -S s", NESTED);
  encode_anew("-P f -S np:1+h -V s", "<np h=a>\n<np h=b>\nx\tN\n</np>\ny\tV\n</np>\n");
  assert_flags("-P f -S np:1+h+k -V s:0");
  encode_anew("-V np_k", "x\n<np_k c>\ny\n");
  assert_flags("-P f -S np:1+h -V np_k:0 -V np_k1:0 -V s:0");

  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  g_autoptr(Schema) claimed = corpus_claimed_schema(corpus, &error);
  assert_ok(claimed != NULL);
  assert_flags_of(claimed, "-P f/ -S np:1+h/+k -V s:0");
}

Test(stored_schema, a_structure_without_sound_regions_is_an_element_by_itself) {
  corpus_encode("data", "-P f/ -S s+n+m -S p+id", "<p id=1>\n<s n=1 m=2>\na\tb\n");
  cr_assert(g_remove("data/s_n.rng") == 0 && g_remove("data/p.rng") == 0 &&
            g_remove("data/f.lexicon") == 0);
  assert_flags("-P f/ -S s+m -V s_n:0 -S p -V p_id:0");
  put_text_file("data/s_m.rng", "cut");
  assert_flags("-P f/ -S s -V s_n:0 -V s_m:0 -S p -V p_id:0");
}

Test(stored_schema, one_file_of_values_is_enough_to_have_them) {
  corpus_encode("data", "-V s+n", "<s n=1>\na\n");
  cr_assert_eq(g_remove("data/s.avs"), 0);
  assert_flags("-V s+n");
}

/* ---- The manifest ---- */

/* Two tokens, whose manifest says more than the entry does, and for `tokens` of them. */
static void encode_with_manifest(uint32_t tokens) {
  corpus_encode("data", "-P f -S div -S div1+n", DIVISIONS);
  g_autoptr(Schema) schema = read_schema();
  schema->entities_decoded = true;
  Column *column = schema->columns->pdata[1];
  column->source_name = g_strdup("F");
  column->added_later = true;
  attribute_in(schema, "div1", "n")->source_name = g_strdup("标题");
  element_in(schema, "div")->flat = false;
  store_manifest(schema, tokens);
}

Test(stored_schema, the_manifest_comes_before_the_comments) {
  encode_with_manifest(2);
  g_autoptr(Schema) schema = read_schema();
  assert_flags_of(schema, "-P f -S div:0 -S div1+n");
  const Column *column = schema->columns->pdata[1];
  cr_assert(schema->entities_decoded && column->added_later && !column->guessed);
  cr_assert_str_eq(column->source_name, "F");
  cr_assert_str_eq(attribute_in(schema, "div1", "n")->source_name, "标题");

  edit_entry("^(ATTRIBUTE f|STRUCTURE div1_n).*\n", "");
  assert_flags("-S div:0 -S div1");
}

Test(stored_schema, the_manifest_of_an_earlier_corpus_is_passed_over) {
  encode_with_manifest(3);
  g_autoptr(Schema) schema = read_schema();
  assert_flags_of(schema, "-P f -S div -S div1+n");
  cr_assert(!schema->entities_decoded && !attribute_in(schema, "div1", "n")->source_name);
}

Test(stored_schema, a_damaged_manifest_is_an_error_unless_the_caller_takes_the_fault) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GError) fault = NULL;
  encode_with_manifest(2);
  size_t size = 0;
  g_autofree char *text = get_file("data/" MANIFEST_NAME, &size);
  put_file("data/" MANIFEST_NAME, text, size / 2);
  g_autoptr(CwbcCorpus) corpus = open_stored_corpus();
  assert_refused(corpus_schema(corpus, NULL, &error) != NULL, "the manifest is damaged");

  g_autoptr(Schema) schema = corpus_schema(corpus, &fault, &error);
  assert_ok(schema != NULL);
  cr_assert(fault && fault->code == CWBC_ERROR_DAMAGED);
  assert_flags_of(schema, "-P f -S div -S div1+n");
  g_autoptr(Schema) claimed = corpus_claimed_schema(corpus, &error);
  assert_ok(claimed != NULL);
  assert_flags_of(claimed, "-P f -S div -S div1+n");
}

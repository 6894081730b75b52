#include <glib/gstdio.h>

#include "format/registry.h"
#include "support/support.h"

SCRATCH_SUITE(registry);

#define HEAD "NAME \"\"\nHOME /data\n"

static RegistryEntry *parse(const char *text) {
  g_autoptr(GError) error = NULL;
  RegistryEntry *entry = registry_entry_parse("reg/c", text, strlen(text), &error);
  assert_ok(entry != NULL);
  return entry;
}

static const char *path_of(const RegistryEntry *entry, const char *name, Component component) {
  const RegistryAttribute *attribute =
      registry_entry_attribute(entry, component_info(component)->kind, name);
  cr_assert_not_null(attribute, "no attribute %s", name);
  return attribute->paths.of[component];
}

Test(registry, layout_quotes_and_comments_are_free) {
  g_autoptr(RegistryEntry) entry = parse(
      "## notes\r\nNAME\r\n\"A \\\"b\\\" # c\" ID x # why\r\nHOME \"my data\" INFO /i\n"
      "##:: charset = utf8 # a comment\n##:: charset = \"latin2\"\n##:: language = \"e n\"\n"
      "STRUCTURE s # [annotations]\nATTRIBUTE word ATTRIBUTE s ALIGNED other");
  cr_assert_str_eq(entry->title, "A \"b\" # c");
  cr_assert_str_eq(entry->id, "x");
  cr_assert_str_eq(entry->info, "/i");
  cr_assert_str_eq(g_hash_table_lookup(entry->properties, "charset"), "utf8");
  cr_assert_str_eq(g_hash_table_lookup(entry->properties, "language"), "e n");
  cr_assert_eq(entry->attributes->len, 4);
  cr_assert(registry_entry_attribute(entry, CWBC_STRUCTURE, "s")->annotated);
  cr_assert_str_eq(path_of(entry, "s", COMPONENT_CORPUS), "my data/s.corpus");
  cr_assert_str_eq(path_of(entry, "other", COMPONENT_XALIGN), "my data/other.alx");
}

Test(registry, the_id_and_the_charset_have_defaults) {
  g_autoptr(RegistryEntry) entry = parse(HEAD);
  cr_assert_str_eq(entry->id, "c");
  cr_assert(entry->lacks_id);
  cr_assert_null(entry->info);
  cr_assert_str_eq(g_hash_table_lookup(entry->properties, "charset"), "latin1");
}

Test(registry, files_may_be_kept_elsewhere) {
  g_autoptr(RegistryEntry) entry =
      parse(HEAD
            "ATTRIBUTE a /far STRUCTURE s \"/a b\"\n"
            "ATTRIBUTE b { DIR /d CORPUS $DIR/t FREQS $CORPUS.n LEXICON /l }");
  cr_assert_str_eq(path_of(entry, "a", COMPONENT_CIS), "/far/a.huf");
  cr_assert_str_eq(path_of(entry, "s", COMPONENT_STRAVS), "/a b/s.avs");
  cr_assert_str_eq(path_of(entry, "b", COMPONENT_CORPUS), "/d/t");
  cr_assert_str_eq(path_of(entry, "b", COMPONENT_FREQS), "/d/t.n");
  cr_assert_str_eq(path_of(entry, "b", COMPONENT_REVCORP), "/d/t.rev");
  cr_assert_str_eq(path_of(entry, "b", COMPONENT_LEXSRT), "/l.srt");
  cr_assert_str_eq(path_of(entry, "b", COMPONENT_CRC), "/d/b.crc");
}

Test(registry, home_may_be_left_out_if_no_attribute_needs_it) {
  g_autoptr(RegistryEntry) entry = parse("NAME \"\" ATTRIBUTE word /a STRUCTURE s /b");
  cr_assert_str_eq(entry->home, "/a");
  cr_assert_str_eq(path_of(entry, "s", COMPONENT_STRUC), "/b/s.rng");
}

Test(registry, obsolete_items_are_skipped) {
  g_autoptr(RegistryEntry) entry =
      parse(HEAD
            "ADMIN root HOST { a b } USER { c } GROUP { d }\nATTRIBUTE word\n"
            "DYNAMIC f(STRING, INT):INT \"touch ran\"\nMAPTABLE a b NGRAM a b STRUCTURE s");
  cr_assert_eq(entry->attributes->len, 2);
  cr_assert_not(g_file_test("ran", G_FILE_TEST_EXISTS));
}

Test(registry, a_mistake_is_reported_with_its_line) {
  static const char *const CASES[][2] = {
      {"", "c:1: the entry ends where NAME"},
      {"HOME /d", "c:1: found 'HOME' in place of NAME"},
      {"NAME \"\"", "c:1: the entry ends where HOME"},
      {"NAME \"\"\nATTRIBUTE word", "c:2: no HOME"},
      {"NAME x", "c:1: found 'x' in place of a text in quotes"},
      {"NAME \"x\nHOME /d", "c:1: a quotation mark is not closed"},
      {"NAME \"\"\r\n\r\nHOME ./d", "c:3: CWB cannot read './d' without quotes"},
      {"\xEF\xBB\xBF" HEAD, "byte order mark"},
      {HEAD "##:: charset=utf8", "c:3: found 'charset=utf8' in place of a key"},
      {HEAD "attribute word", "Write keywords in capitals"},
      {HEAD "ATTRIBUTE a\nINFO /i", "c:4: found 'INFO'"},
      {HEAD "ATTRIBUTE a\nATTRIBUTE a", "c:4: ATTRIBUTE a is declared twice"},
      {HEAD "ATTRIBUTE a/b", "holds a slash"},
      {HEAD "ATTRIBUTE a { CORPUS $NOWHERE }", "no other variables"},
      {HEAD "ATTRIBUTE a { CORPUS /x", "the entry ends where a component"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
    g_autoptr(GError) error = NULL;
    const char *text = CASES[i][0];
    assert_refused(registry_entry_parse("c", text, strlen(text), &error), CASES[i][1]);
  }
}

Test(registry, what_is_written_is_read_back) {
  static const char *const HOMES[] = {"/a/b.c", "a b", "q\"\\x", ".d", "HOME", "é#1", "a:b", "$x"};
  for (size_t i = 0; i < G_N_ELEMENTS(HOMES); i++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(RegistryEntry) entry = registry_entry_new("reg/c", HOMES[i], "utf8");
    registry_entry_add(entry, CWBC_STRUCTURE, "np")->declaration = g_strdup("-S np:0");
    g_autofree char *text = registry_entry_format(entry, &error);
    assert_ok(text != NULL);
    g_autoptr(RegistryEntry) again = parse(text);
    cr_assert_str_eq(again->home, HOMES[i]);
    cr_assert_str_eq(registry_entry_attribute(again, CWBC_STRUCTURE, "np")->declaration, "-S np:0");
  }
}

Test(registry, what_an_entry_cannot_hold_is_refused) {
  g_autoptr(GError) error = NULL;
  g_autoptr(RegistryEntry) broken = registry_entry_new("c", "a\nATTRIBUTE b", "utf8");
  assert_refused(registry_entry_format(broken, &error), "line break");
  g_autoptr(RegistryEntry) open_ended = registry_entry_new("c", "a b\\", "utf8");
  assert_refused(registry_entry_format(open_ended, &error), "ends in a backslash");
  assert_refused(registry_check_attribute_name("HOME", &error), "keyword");
  assert_refused(registry_check_corpus_name("1st", &error), "Start with a letter");
  cr_assert(registry_name_suits_cqp("text_id") && !registry_name_suits_cqp("size"));
}

Test(registry, the_first_folder_with_the_entry_counts) {
  g_autoptr(GError) error = NULL;
  cr_assert_eq(g_mkdir("second", 0777), 0);
  put_text_file("registry/novels", "NAME \"first\" HOME data");
  put_text_file("second/novels", "NAME \"second\" HOME data");
  put_text_file("second/poems", "NAME \"poems\" HOME data");
  put_text_file("second/poems~", "");
  g_autoptr(RegistryEntry) entry = registry_lookup("?absent:registry:second", "Novels", &error);
  assert_ok(entry != NULL);
  cr_assert_str_eq(entry->title, "first");
  g_auto(GStrv) names = registry_names("second:registry");
  cr_assert(g_strv_equal((const char **)names, (const char *[]){"novels", "poems", NULL}));
  assert_refused(registry_lookup("registry:second", "POEM", &error), "Did you mean 'poems'?");
  assert_refused(registry_lookup("registry", "../second/poems", &error), "no corpus");
}

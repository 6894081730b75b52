#include <jansson.h>

#include "describe/profile.h"
#include "support/stored_corpus.h"

SCRATCH_SUITE(describe);

static json_t *describe(const char *corpus) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(GError) error = NULL;
  const CwbcDescribeOptions options = {.registry = "registry", .format = CWBC_DESCRIBE_JSON};
  assert_ok(cwbc_describe(context, corpus, &options, gather_text, text, &error));
  json_t *json = json_loads(text->str, 0, NULL);
  cr_assert(json, "no JSON: %s", text->str);
  return json;
}

/* The first item of the list `member` has all that `expected` has, in which ' stands for ". */
static void assert_first(const char *corpus, const char *member, const char *expected) {
  g_autofree char *quoted = g_strdelimit(g_strdup(expected), "'", '"');
  json_t *wanted = json_loads(quoted, 0, NULL);
  json_t *whole = describe(corpus);
  const json_t *item = json_array_get(json_object_get(whole, member), 0);
  const char *key = NULL;
  json_t *value = NULL;
  cr_assert(wanted && item);
  json_object_foreach(wanted, key, value) {
    cr_assert(json_equal(json_object_get(item, key), value), "%s differs", key);
  }
  json_decref(wanted);
  json_decref(whole);
}

Test(describe, a_column_has_the_same_figures_in_every_form) {
  static const char FIGURES[] =
      "{'name': 'word', 'tokens': 5, 'types': 3, 'hapaxes': 1, 'commonest': [{'value': 'b', "
      "'tokens': 2}, {'value': 'c', 'tokens': 2}, {'value': 'a', 'tokens': 1}]}";
  corpus_encode("data", "-c latin1", "a\nb\nc\nc\nb\n");
  assert_first("c", "columns", FIGURES);
  assert_first("c", "columns", "{'indexed': false, 'compressed': false, 'bytes': 38}");
  corpus_index(CWBC_INDEX_PLAIN);
  assert_first("c", "columns", "{'indexed': true, 'compressed': false}");
  corpus_index(CWBC_INDEX_COMPLETE);
  assert_first("c", "columns", FIGURES);
  assert_first("c", "columns", "{'indexed': true, 'compressed': true, 'prefixes': false}");
}

Test(describe, a_structure_counts_tokens_by_value) {
  corpus_encode("data", "-V s", "<s x>\na\n<s y>\nb\nc\nd\ne\n<s x>\nf\n</s>\ng\nh\n");
  assert_first("c", "structures",
               "{'regions': 3, 'tokens': 6, 'mean_length': 2.0, 'shortest': 1, 'longest': 4, "
               "'coverage': 0.75, 'values': 2, 'commonest': [{'value': 'y', 'tokens': 4, "
               "'regions': 1}, {'value': 'x', 'tokens': 2, 'regions': 2}]}");
}

Test(describe, other_charsets_become_utf8) {
  corpus_encode("data", "-c greek", "\xe1\"\\\n");
  assert_first("c", "columns", "{'commonest': [{'value': '\\u03b1\\'\\\\', 'tokens': 1}]}");
  corpus_encode("data", "-c utf8", "ab\n");
  put_file("data/word.lexicon", "a\xff", 3);
  assert_first("c", "columns", "{'commonest': [{'value': 'a\\ufffd', 'tokens': 1}]}");
}

Test(describe, the_registry_is_listed) {
  corpus_encode("data", "-c latin1", "a\nb\n");
  assert_first(NULL, "corpora",
               "{'name': 'c', 'tokens': 2, 'charset': 'latin1', 'language': null}");
}

Test(describe, curves_and_bins_follow_the_text) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GError) error = NULL;
  g_auto(Profile) profile = {0};
  corpus_encode("data", "-S s", "<s>\na\n<s>\nb\nb\nb\n<s>\nc\n");
  assert_ok(profile_measure(&profile, context, "registry", "c", PROFILE_CURVES, &error));
  const Curve ranks = {3, {{1, 3}, {2, 1}, {3, 1}}};
  const Curve growth = {6, {{0, 0}, {1, 1}, {2, 2}, {3, 2}, {4, 2}, {5, 3}}};
  const Histogram *lengths = &profile.attributes[1].lengths;
  cr_assert(memcmp(&profile.attributes[0].ranks, &ranks, sizeof ranks) == 0);
  cr_assert(memcmp(&profile.attributes[0].growth, &growth, sizeof growth) == 0);
  cr_assert(lengths->width == 1 && lengths->count == 3);
  cr_assert(lengths->bins[0] == 2 && lengths->bins[1] == 0 && lengths->bins[2] == 1);
}

Test(describe, figures_are_rounded_as_people_expect) {
  cr_assert_str_eq(grouped(999).text, "999");
  cr_assert_str_eq(grouped(UINT64_MAX).text, "18,446,744,073,709,551,615");
  cr_assert_str_eq(grouped_tenths(999.96).text, "1,000.0");
  cr_assert_str_eq(byte_size(999).text, "999 B");
  cr_assert_str_eq(byte_size(999960).text, "1.0 MB");
  cr_assert_str_eq(percentage(1, 3).text, "33.3%");
}

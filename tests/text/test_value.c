#include "support/support.h"
#include "text/value.h"

static void assert_value(ValueRules rules, const char *raw, const char *expected, unsigned faults) {
  g_auto(Buffer) value = {0};
  if (!rules.charset) rules.charset = charset_named("utf8");
  buffer_append(&value, "kept", 4);
  cr_assert_eq(value_append(&rules, NULL, raw, strlen(raw), &value), faults, "%s", raw);
  buffer_append_byte(&value, '\0');
  cr_assert_arr_eq(value.data, "kept", 4);
  cr_assert_str_eq(value.data + 4, expected);
}

Test(value, entities_are_decoded_once) {
  assert_value((ValueRules){0}, "&lt;", "&lt;", 0);
  assert_value((ValueRules){.entities = ENTITIES_NAMED}, "&amp;lt;&gt&#65;", "&lt;&gt&#65;", 0);
}

Test(value, character_references) {
  const ValueRules rules = {.entities = ENTITIES_NUMERIC};
  assert_value(rules, "&#65;&#x1F600;&amp;#65;", "A😀&#65;", 0);
  assert_value(rules, "e&#x301;", "é", 0);
  assert_value(rules, "a&#10;b&#9;c", "a b c", 0);
  assert_value(rules, "&#0;&#xD800;&#x110000;&#;&#x;&#65", "&#0;&#xD800;&#x110000;&#;&#x;&#65", 0);
  assert_value(rules, "&#4294967361;", "&#4294967361;", 0);
}

Test(value, blanks_and_empty_fields) {
  assert_value((ValueRules){.trimming = TRIM_SPACES, .undefined = "&amp;"}, "  ", "&amp;", 0);
  assert_value((ValueRules){.trimming = TRIM_BLANKS_LAST}, " a \t", " a", 0);
}

Test(value, feature_sets) {
  const ValueRules rules = {.feature_set = true};
  assert_value(rules, "b|é|a|a", "|é|a|a|b|", 0);
  assert_value(rules, "||", "||", 0);
  assert_value(rules, "_", "|", 0);
  assert_value(rules, "a|", "|", VALUE_BAD_SET);
}

Test(value, refused_bytes) {
  assert_value((ValueRules){0}, "a\xE9", "", VALUE_REFUSED);
  assert_value((ValueRules){.clean = true}, "a\xE2\x82\x01", "a???", 0);
  assert_value((ValueRules){.charset = charset_named("Greek")}, "\xD2", "", VALUE_REFUSED);
  assert_value((ValueRules){.charset = charset_named("latin1")}, "\xD2", "\xD2", 0);
}

Test(value, a_cut_splits_no_character) {
  g_autofree char *filler = g_strnfill(LIMIT_VALUE - 2, 'a');
  g_autofree char *fits = g_strconcat(filler, "é", NULL);
  g_autofree char *raw = g_strconcat(filler, "€", NULL);
  g_autofree char *cut = g_strconcat(filler, "$", NULL);
  assert_value((ValueRules){0}, fits, fits, 0);
  assert_value((ValueRules){0}, raw, cut, VALUE_CUT);
}

#include "input/markup.h"
#include "input/table_rows.h"
#include "support/support.h"

Test(markup, lines_are_told_apart) {
  static const struct {
    const char *line;
    MarkupKind kind;
  } CASES[] = {
      {"<s>", MARKUP_START},
      {"<tei:s a='>' b=\"\t\">", MARKUP_START},
      {"<s\tn=\"1\">", MARKUP_START},
      {"<pb n=\"1\" />", MARKUP_LONE},
      {"</s></p> <p>", MARKUP_END},
      {"<!-- a\tb --><s>", MARKUP_COMMENT},
      {"<?xml version=\"1.0\"", MARKUP_COMMENT},
      {"<s>\tTAG", MARKUP_TOKEN},
      {"<s>\t<s>", MARKUP_TOKEN},
      {"<a\tSYM\t>", MARKUP_TOKEN},
      {"<?php\tNOUN", MARKUP_TOKEN},
      {"<3>", MARKUP_TOKEN},
      {"<", MARKUP_TOKEN},
      {"<!", MARKUP_TOKEN},
      {"<…>", MARKUP_TOKEN},
      {"<a@b.org>", MARKUP_TOKEN},
      {"<http://x>", MARKUP_TOKEN},
      {"<b>bold</b>", MARKUP_MIXED},
      {"<text id=\"a\"", MARKUP_SPLIT},
      {"</p><text id=\"a", MARKUP_SPLIT},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
    const char *line = CASES[i].line;
    cr_expect_eq(markup_first(line, line + strlen(line)).kind, CASES[i].kind, "%s", line);
  }
}

Test(markup, a_declaration_ends_after_its_subset) {
  const char *const lines[] = {" PUBLIC \"a>b\" [", "<!ENTITY x \"]\">", "] >rest"};
  OpenComment aside = COMMENT_DECLARATION;
  const char *rest = NULL;
  for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
    cr_assert_neq(aside, COMMENT_NONE);
    rest = comment_skip(&aside, lines[i], lines[i] + strlen(lines[i]));
  }
  cr_assert_eq(aside, COMMENT_NONE);
  cr_assert_str_eq(rest, "rest");
}

static void assert_row(char separator, const char *line, const char *expected) {
  g_auto(Buffer) row = {0};
  const bool sound = table_row_to_tabs(separator, separator != ' ', line, strchr(line, '\0'), &row);
  buffer_append_byte(&row, '\0');
  cr_assert_eq(sound, expected != NULL, "%s", line);
  if (sound) cr_assert_str_eq(row.data, expected);
}

Test(table, cells) {
  assert_row(',', "a,\"b,\"\"c\"\"\", \"\" ,5\" nail,", "a\tb,\"c\"\t\t5\" nail\t");
  assert_row(';', "\"a\tb\";c", "a b\tc");
  assert_row(' ', "  \"  b \t c ", "\"\tb\tc");
  assert_row(',', "\"open,b", NULL);
  assert_row(',', "\"a\"b,c", NULL);
}

#include "io/lines.h"
#include "support/support.h"

SCRATCH_SUITE(lines);

/* Each line is followed by "|". */
static char *join_lines(const char *name, GError **error) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(LineReader) reader =
      line_reader_open(context, name, &(TextStreamOptions){.commands = true}, error);
  g_autoptr(GString) joined = g_string_new(NULL);
  char *line = NULL;
  size_t length = 0;
  while (reader && line_reader_next(reader, &line, &length, error)) {
    if (!line) return g_strdup(joined->str);
    cr_assert_eq(length, strlen(line));
    g_string_append_len(joined, line, (gssize)length);
    g_string_append_c(joined, '|');
  }
  return NULL;
}

Test(lines, ends_and_marks_are_dropped) {
  static const char *const CASES[][2] = {
      {"", ""},
      {"\n", "|"},
      {"\xEF\xBB\xBFx\r\r\n\ny\rz\n\xEF\xBB\xBFw", "x||y\rz|w|"},
      {"a\rb\r", "a|b|"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
    put_text_file("in", CASES[i][0]);
    g_autofree char *joined = join_lines("in", NULL);
    cr_assert_str_eq(joined, CASES[i][1]);
  }
}

Test(lines, a_nul_is_refused_with_its_line) {
  g_autoptr(GError) error = NULL;
  put_file("in", "a\nb\0c\n", 6);
  assert_refused(join_lines("in", &error), "in:2: the line holds a NUL");
}

Test(lines, the_limit_is_exact) {
  g_autoptr(GError) error = NULL;
  g_autofree char *text = g_strnfill(LIMIT_LINE + 3, 'x');
  text[0] = text[LIMIT_LINE + 2] = '\n';
  put_text_file("in", text);
  assert_refused(join_lines("in", &error), "in:2: the line is longer than the limit of 16 MiB");
  text[LIMIT_LINE + 1] = '\r';
  put_text_file("in", text);
  g_autofree char *joined = join_lines("in", &error);
  assert_ok(joined);
  cr_assert_eq(strlen(joined), LIMIT_LINE + 2);
  assert_refused(join_lines("| tr '\\0' x </dev/zero", &error), ":1: the line is longer");
}

Test(lines, a_line_does_not_wait_for_the_next) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(LineReader) reader = line_reader_open(context, "| printf 'a\\nb\\nc'; exec sleep 600",
                                                  &(TextStreamOptions){.commands = true}, &error);
  char *line = NULL;
  size_t length = 0;
  assert_ok(reader && line_reader_next(reader, &line, &length, &error));
  cr_assert(line_reader_ready(reader));
  assert_ok(line_reader_next(reader, &line, &length, &error));
  cr_assert_str_eq(line, "b");
  cr_assert_not(line_reader_ready(reader));
  assert_refused(line_reader_fail(reader, &error, "no %s", "good"), ":2: no good");
}

/* The wording of each problem, and the choice of the lines that are shown as its examples. */
#include "input/problem.h"

#include <inttypes.h>

typedef struct {
  const char *cause;
  const char *remedy;
  const char *remedy_in_build; /* NULL if it is the same */
} Wording;

static const Wording WORDINGS[PROBLEM_COUNT] = {
    [PROBLEM_FEW_FIELDS] = {"fewer fields than there are columns; the others are left undefined",
                            "Fields are separated by tabs, not by spaces. Declare only the columns "
                            "that the text has.",
                            "Complete these lines, or check --separator and --columns."},
    [PROBLEM_MANY_FIELDS] = {"more fields than there are columns; the surplus is dropped",
                             "Declare a column for each field with -P NAME.",
                             "Name a column for each field with --columns to keep them all."},
    [PROBLEM_EMPTY_LINE] = {"an empty line is taken for a token",
                            "Add -s to skip empty lines, or -L s to end sentences at them.", NULL},
    [PROBLEM_UNDECLARED_TAG] = {"an undeclared tag is taken for a token",
                                "Declare it with -S NAME, or drop it with -0 NAME or -9.", NULL},
    [PROBLEM_MIXED_LINE] = {"a line that has text beside a tag is taken for a token",
                            "Put tags and tokens on lines of their own.", NULL},
    [PROBLEM_OPEN_TAG] = {"a start tag does not end in '>', so its attributes are dropped",
                          "Put each tag, whole, on a line of its own.", NULL},
    [PROBLEM_BAD_ATTRIBUTES] = {"a tag's attributes are malformed; those from here on are dropped",
                                "Write each as name=\"value\", with &quot; for a quote in a value.",
                                NULL},
    [PROBLEM_UNDECLARED_ATTRIBUTE] = {"an undeclared tag attribute is dropped",
                                      "Declare it as in -S text:0+id+year, or keep the whole text "
                                      "of the tag with -V.",
                                      NULL},
    [PROBLEM_REPEATED_ATTRIBUTE] = {"an attribute is given twice; the first value counts",
                                    "Remove or rename one of the two.", NULL},
    [PROBLEM_STRAY_END] = {"an end tag has no start tag, and is ignored",
                           "Add the start tag, or remove the end tag.", NULL},
    [PROBLEM_TOO_DEEP] = {"a region lies within too many of its kind, and is dropped",
                          "Close the one before it; or declare more levels, as in -S np:2; or no "
                          "depth at all, if each start tag is to end the region before.",
                          NULL},
    [PROBLEM_BAD_SET] = {"a feature set has a bar at one end only, and is stored as empty",
                         "Write sets as |a|b| or as a|b.", NULL},
    [PROBLEM_CUT] = {"a value is longer than 4095 bytes; it is cut, and ends in '$'",
                     "CWB holds no longer values: shorten or divide it.", NULL},
    [PROBLEM_UNHEEDED_DECLARATION] =
        {"decoded text declares its attributes here, but only the first lines of the first input "
         "can; values may be lost or go to other attributes",
         "Remove any lines above these comments. Of several texts, build the first alone, and add "
         "each further one with --append.",
         NULL},
    [PROBLEM_OTHER_COLUMNS] =
        {"this comment names other columns than the input's first one, whose order still counts",
         "If texts have been joined here, give them as separate files.", NULL},
    [PROBLEM_LIKE_UTF8] = {"the text looks like UTF-8, but is stored as an 8-bit character set",
                           "If it is UTF-8, add -c utf8; otherwise queries will miss such words.",
                           NULL},
    [PROBLEM_NUL] =
        {"a NUL byte, which text does not hold",
         "If the file is UTF-16 without a mark, convert it with iconv. -C turns such "
         "bytes into '?'.",
         "If the file is UTF-16 without a mark, add --from utf-16le or --from utf-16be. "
         "Otherwise it is damaged, or no text."},
    [PROBLEM_LONG_LINE] = {"the line is longer than the limit of 16 MiB",
                           "Vertical text has one token or tag a line: check that this is such a "
                           "file.",
                           NULL},
    [PROBLEM_NO_NUMBER] = {"the line does not start with a token number and a tab",
                           "With -n or -N every token line must. For empty lines add -s or -L s.",
                           "In CoNLL-U every token line must: correct or remove it."},
    [PROBLEM_MALFORMED_TAG] = {"the line is neither a well-formed tag nor a numbered token",
                               "Correct the tag, or put a number and a tab before the token.",
                               NULL},
    [PROBLEM_SPLIT_TAG] = {"a start tag does not end on its line",
                           "Put the whole tag, up to its '>', on one line.", NULL},
    [PROBLEM_OPEN_COMMENT] = {"a comment or declaration starts here and never ends",
                              "Close it; or, if it is a token, write &lt; for its '<'.", NULL},
    [PROBLEM_OPEN_QUOTE] = {"a quoted cell does not end where its field does",
                            "Write a quote within a cell as \"\", and the quote as a token as "
                            "\"\"\"\". A cell cannot hold a line break.",
                            NULL},
    [PROBLEM_MANY_STRUCTURES] = {"there are more tags and tag attributes than the limit of 4096",
                                 "Leave some tags out with --ignore. If these are tokens, write "
                                 "&lt; for their '<'.",
                                 NULL},
    [PROBLEM_UNEXPECTED_TOKEN] = {"the columns of this text could not be told",
                                  "Name them with --columns.", NULL},
};

void problems_reset(Problems *problems) {
  problems->extensions = 0;
  for (size_t i = 0; i < PROBLEM_COUNT; i++) problems->of[i].count = problems->of[i].kept = 0;
}

static int compare_lines(SourceLine a, SourceLine b) {
  if (a.input != b.input) return a.input < b.input ? -1 : 1;
  return (a.line > b.line) - (a.line < b.line);
}

/* Examples from one line are ordered by their text, so that the order of work on columns is
 * hidden. */
static bool precedes(const Example *a, const Example *b) {
  const int order = compare_lines(a->where, b->where);
  return order != 0 ? order < 0 : strcmp(a->text, b->text) < 0;
}

static void keep_example(ProblemRecord *record, const Example *example) {
  Example *kept = record->examples;
  size_t at = 0; /* the one to replace */
  while (at < record->kept && strcmp(kept[at].text, example->text) != 0) at++;
  at = MIN(at, EXAMPLES_KEPT - 1);
  if (at < record->kept && !precedes(example, &kept[at])) return;
  record->kept = MAX(record->kept, at + 1);
  for (; at > 0 && precedes(example, &kept[at - 1]); at--) kept[at] = kept[at - 1];
  kept[at] = *example;
}

void problem_note(Problems *problems, Problem problem, SourceLine where, const char *text,
                  size_t length) {
  ProblemRecord *record = &problems->of[problem];
  record->count++;
  const bool is_full = record->kept == EXAMPLES_KEPT;
  if (is_full && compare_lines(where, record->examples[EXAMPLES_KEPT - 1].where) > 0) return;
  Example example = {.where = where};
  if (length > 0) memcpy(example.text, text, MIN(length, EXAMPLE_BYTES));
  keep_example(record, &example);
}

void problem_note_refused(Problems *problems, const Charset *charset, SourceLine where,
                          const char *text, size_t length) {
  enum { BEFORE = 24 };
  const size_t refused = charset_valid_length(charset, text, length);
  size_t start = refused - MIN(refused, BEFORE);
  while (start > 0 && start + BEFORE + 3 > refused && (text[start] & 0xC0) == 0x80) start--;
  length = MIN(length - start, EXAMPLE_BYTES);
  problem_note(problems, PROBLEM_REFUSED_BYTE, where, text + start, length);
}

void problems_merge(Problems *all, const Problems *block) {
  all->extensions |= block->extensions;
  for (size_t i = 0; i < PROBLEM_COUNT; i++) {
    const ProblemRecord *record = &block->of[i];
    all->of[i].count += record->count;
    for (size_t k = 0; k < record->kept; k++) keep_example(&all->of[i], &record->examples[k]);
  }
}

/* ---- Messages ---- */

static const char *remedy_for(Problem problem, const Example *example) {
  const Wording *wording = &WORDINGS[problem];
  const bool in_build = example->where.input->dialect.inferred && wording->remedy_in_build;
  return in_build ? wording->remedy_in_build : wording->remedy;
}

static void append_example(GString *message, const Example *example, const char *cause) {
  g_string_append_printf(message, "%s:%" PRIu64, example->where.input->name, example->where.line);
  if (cause) g_string_append_printf(message, ": %s", cause);
  g_autofree char *shown = excerpt(example->text, strlen(example->text));
  if (*shown) g_string_append_printf(message, ": %s", shown);
}

/* Western text has its high bytes singly among letters; other alphabets have them in runs. */
static const char *likely_encoding(const char *text) {
  size_t longest = 0;
  bool all_letters = true;
  for (size_t run = 0; *text; text++) {
    const uint8_t byte = (uint8_t)*text;
    run = byte >= 0x80 ? run + 1 : 0;
    longest = MAX(longest, run);
    all_letters &= byte < 0x80 || byte >= 0xC0;
  }
  if (longest < 3) return "windows-1252";
  return all_letters ? "windows-1251" : "gb18030";
}

/* The example may end within a character. */
static bool is_like_utf8(const char *text) {
  const char *end = text;
  if (g_utf8_validate(text, -1, &end)) return true;
  return strlen(text) == EXAMPLE_BYTES && strlen(end) < 4;
}

static bool fail_refused_byte(const Example *example, GError **error) {
  const Dialect *dialect = &example->where.input->dialect;
  const bool utf8 = charset_is_utf8(dialect->charset);
  const char *likely = likely_encoding(example->text);
  g_autofree char *cause = NULL;
  if (dialect->inferred) {
    cause = g_strdup_printf("the text is not UTF-8 (perhaps %s: try --from %s)", likely, likely);
  } else {
    const size_t at = charset_valid_length(dialect->charset, example->text, strlen(example->text));
    cause = g_strdup_printf("byte %02X is not valid in %s%s", (uint8_t)example->text[at],
                            utf8 ? "UTF-8" : dialect->charset->name,
                            !utf8 && is_like_utf8(example->text) ? " (try -c utf8)" : "");
  }
  g_autoptr(GString) message = g_string_new(NULL);
  append_example(message, example, cause);
  return fail(error, CWBC_ERROR_INPUT, "%s\n%s", message->str,
              dialect->inferred
                  ? "Name its encoding with --from, and look at the result. Other usual ones are "
                    "windows-1250 (Central Europe), macintosh, koi8-r, shift_jis and euc-kr; "
                    "'iconv -l' lists all."
                  : "Name the text's character set with -c, or convert it with iconv, or add -C "
                    "to turn such bytes into '?'.");
}

bool problems_check(const Problems *problems, GError **error) {
  const Example *first = NULL;
  Problem problem = PROBLEM_COUNT;
  for (Problem kind = PROBLEM_NUL; kind < PROBLEM_COUNT; kind++) {
    const Example *example = problems->of[kind].examples;
    if (problems->of[kind].kept == 0) continue;
    if (first && compare_lines(example->where, first->where) >= 0) continue;
    first = example;
    problem = kind;
  }
  if (!first) return true;
  if (problem == PROBLEM_REFUSED_BYTE) return fail_refused_byte(first, error);
  g_autoptr(GString) message = g_string_new(NULL);
  append_example(message, first, WORDINGS[problem].cause);
  const bool is_limit = problem == PROBLEM_LONG_LINE || problem == PROBLEM_MANY_STRUCTURES;
  return fail(error, is_limit ? CWBC_ERROR_LIMIT : CWBC_ERROR_INPUT, "%s\n%s", message->str,
              remedy_for(problem, first));
}

static void warn(const ProblemRecord *record, Problem problem, CwbcContext *context) {
  g_autoptr(GString) message = g_string_new(NULL);
  append_example(message, record->examples, WORDINGS[problem].cause);
  if (record->count > 1 && problem != PROBLEM_LIKE_UTF8) {
    g_string_append_printf(message, "\nThis happens %" PRIu64 " times%s", record->count,
                           record->kept > 1 ? ", also at" : ".");
    for (size_t i = 1; i < record->kept; i++) {
      g_string_append(message, "\n  ");
      append_example(message, &record->examples[i], NULL);
    }
  }
  context_warn(context, "%s\n%s", message->str, remedy_for(problem, record->examples));
}

void problems_warn(const Problems *problems, CwbcContext *context) {
  const bool is_utf8 = problems->of[PROBLEM_UNLIKE_UTF8].count == 0;
  for (Problem problem = 0; problem < (is_utf8 ? PROBLEM_UNLIKE_UTF8 : PROBLEM_LIKE_UTF8);
       problem++) {
    if (problems->of[problem].count > 0) warn(&problems->of[problem], problem, context);
  }
}

/* What can be wrong with a line. Problems are counted by kind, and told with their first lines. */
#ifndef CWBC_INPUT_PROBLEM_H
#define CWBC_INPUT_PROBLEM_H

#include "base/context.h"
#include "input/dialect.h"
#include "input/extension.h"

typedef enum {
  /* Warnings */
  PROBLEM_FEW_FIELDS,
  PROBLEM_MANY_FIELDS,
  PROBLEM_EMPTY_LINE,
  PROBLEM_UNDECLARED_TAG,
  PROBLEM_MIXED_LINE,
  PROBLEM_OPEN_TAG,
  PROBLEM_BAD_ATTRIBUTES,
  PROBLEM_UNDECLARED_ATTRIBUTE,
  PROBLEM_REPEATED_ATTRIBUTE,
  PROBLEM_STRAY_END,
  PROBLEM_TOO_DEEP,
  PROBLEM_BAD_SET,
  PROBLEM_CUT,
  PROBLEM_UNHEEDED_DECLARATION,
  PROBLEM_OTHER_COLUMNS,
  /* Signs of what an 8-bit text really is. A type is looked at once, so their counts mean
   * little. */
  PROBLEM_LIKE_UTF8,
  PROBLEM_UNLIKE_UTF8,
  /* Errors */
  PROBLEM_NUL,
  PROBLEM_LONG_LINE,
  PROBLEM_REFUSED_BYTE,
  PROBLEM_NO_NUMBER,
  PROBLEM_MALFORMED_TAG,
  PROBLEM_SPLIT_TAG,
  PROBLEM_OPEN_COMMENT,
  PROBLEM_OPEN_QUOTE,
  PROBLEM_MANY_STRUCTURES,
  PROBLEM_UNEXPECTED_TOKEN,
  PROBLEM_COUNT,
} Problem;

typedef struct {
  const Input *input; /* NULL while `line` counts from the start of a block */
  uint64_t line;
} SourceLine;

enum { EXAMPLES_KEPT = 3, EXAMPLE_BYTES = 120 };

typedef struct {
  SourceLine where;
  char text[EXAMPLE_BYTES + 1];
} Example;

typedef struct {
  uint64_t count;
  size_t kept;
  Example examples[EXAMPLES_KEPT]; /* the first ones that differ in their text */
} ProblemRecord;

typedef struct {
  ProblemRecord of[PROBLEM_COUNT];
  unsigned extensions; /* those that were used: no problem for build, but one for cwb-encode */
} Problems;

void problems_reset(Problems *problems);

/* Counts a problem. Lines may come in any order, as long as their inputs are of one array. */
void problem_note(Problems *problems, Problem problem, SourceLine where, const char *text,
                  size_t length);
/* Notes PROBLEM_REFUSED_BYTE, with the part of `text` that holds the byte. */
void problem_note_refused(Problems *problems, const Charset *charset, SourceLine where,
                          const char *text, size_t length);

/* Adds a block's problems, whose lines now count from the start of their inputs, to those of all
 * before it. */
void problems_merge(Problems *all, const Problems *block);

/* Fails if there is an error among them, with the first. */
CHECKED bool problems_check(const Problems *problems, GError **error);
void problems_warn(const Problems *problems, CwbcContext *context);

#endif

/* Tells XML markup from tokens, in text whose tags are not declared. */
#ifndef CWBC_INPUT_MARKUP_H
#define CWBC_INPUT_MARKUP_H

#include "base/error.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

/* Markup that means nothing to a corpus, and may run over several lines. */
typedef enum {
  COMMENT_NONE,
  COMMENT_PLAIN,       /* up to --> */
  COMMENT_INSTRUCTION, /* up to ?> */
  COMMENT_DECLARATION, /* up to > */
  COMMENT_SUBSET,      /* the part of a declaration that is in brackets */
} OpenComment;

/* Passes over as much of an open comment as the text holds, and returns where that ends. */
const char *comment_skip(OpenComment *open_comment, const char *text, const char *end);

typedef enum {
  MARKUP_START,
  MARKUP_LONE,
  MARKUP_END,
  MARKUP_COMMENT,
  /* The line is not markup: */
  MARKUP_TOKEN,
  MARKUP_MIXED, /* a token, but it looks as if a tag was meant */
  MARKUP_SPLIT, /* a start tag that goes on in the next line */
} MarkupKind;

typedef struct {
  MarkupKind kind;
  const char *name, *name_end; /* of a tag; its attributes follow */
  const char *attributes_end;
  OpenComment open_comment; /* what stays open */
  const char *next;
} Markup;

/* The first item of a line that starts with "<", and has no blank at its end. If the line is
 * markup, all of it is, and markup_next() gives the item at each `next` before `end`. */
Markup markup_first(const char *text, const char *end);
Markup markup_next(const char *text, const char *end);

/* The kind of a whole line that has no blank at its end. It goes on from the comment that the lines
 * before have left open, and updates that. MARKUP_COMMENT also stands for a blank line. */
MarkupKind markup_classify_line(const char *text, const char *end, OpenComment *open_comment);

/* For a line such as "<!-- #vrt positional-attributes: word pos -->": returns where the names
 * start, just after the colon, and sets `names_end` to the "-->", or else to `end`. Otherwise
 * NULL. */
const char *markup_find_column_names(const char *text, const char *end, const char **names_end);

/* Whether a text that starts with "<" is markup throughout. */
bool is_markup_line(const char *text, const char *end);

typedef struct {
  const char *name, *name_end, *value, *value_end;
} TagPair;

/* Reads name="value" from a tag's text. Returns where the next pair starts, or NULL if this one is
 * malformed. */
const char *markup_read_pair(const char *text, const char *end, bool xml, TagPair *pair);

/* CWB's name characters; with `xml`, ":" and "." as well. */
static inline bool is_name_character(char character, bool xml) {
  const uint8_t byte = (uint8_t)character;
  return (uint8_t)((byte | 0x20) - 'a') < 26 || byte >= 0x80 || (uint8_t)(byte - '0') < 10 ||
         byte == '_' || byte == '-' || (xml && (byte == ':' || byte == '.'));
}

static inline const char *skip_name(const char *text, const char *end, bool xml) {
  while (text < end && is_name_character(*text, xml)) text++;
  return text;
}

static inline bool is_blank(char character) { return character == ' ' || character == '\t'; }

/* CWB takes a line for a tag if it starts with "<" or "</", a declared name, and a blank, ">" or
 * "/". Returns the end of such a name in a text that starts with "<", or NULL. */
static inline const char *find_cwb_tag_name(const char *text, const char *end, const char **name) {
  *name = text + 1 + (text + 1 < end && text[1] == '/');
  const char *after = skip_name(*name, end, false);
  const bool ends_well = after < end && (is_blank(*after) || *after == '>' || *after == '/');
  return after > *name && ends_well ? after : NULL;
}

static inline const char *skip_blanks(const char *text, const char *end) {
  while (text < end && is_blank(*text)) text++;
  return text;
}

static inline const char *skip_blanks_back(const char *text, const char *end) {
  while (end > text && is_blank(end[-1])) end--;
  return end;
}

static inline bool starts_with(const char *text, const char *end, const char *prefix) {
  const size_t length = strlen(prefix);
  return (size_t)(end - text) >= length && memcmp(text, prefix, length) == 0;
}

#endif

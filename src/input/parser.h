/* The state of parsing one block, shared by the files that read each kind of line. */
#ifndef CWBC_INPUT_PARSER_H
#define CWBC_INPUT_PARSER_H

#include "input/parse.h"

typedef struct Parser {
  const ParseSetting *setting;
  TagTable *tags;
  ParseScratch *scratch;
  Buffer *text;
  Parse *parse; /* its `lines` is the number of the current line */
  Segment *segment;
  const Dialect *dialect;
  bool excused; /* the line has had a warning that explains its missing fields */
  bool stopped;
} Parser;

static inline const char *parser_text(const Parser *parser, size_t offset) {
  return parser->text->data + offset;
}

static inline void parser_note_extension(const Parser *parser, Extension extension) {
  parser->parse->problems.extensions |= extension;
}

/* ---- parser.c: what all kinds of line need ---- */

/* Stops the parser if the problem is an error. */
void parser_note(Parser *parser, Problem problem, TextRange range);
/* Adds to the block's text; an empty span, and a stop, if memory runs out. */
TextRange parser_append(Parser *parser, const char *text, size_t length);
/* The same, with "&amp;" for each "&", for text whose entities are not to be decoded. */
TextRange parser_append_literal(Parser *parser, const char *text, size_t length);
/* Whether the charset takes this text, which is then dropped. */
bool parser_check(Parser *parser, TextRange range);
/* The same; and points `range` to the text as cleaned and composed. */
bool parser_prepare(Parser *parser, TextRange *range);

void parser_add_event(Parser *parser, uint32_t structure, TagEventKind kind);
/* Gives the structure's latest event a value, unless this block has given it one. */
void parser_value(Parser *parser, uint32_t attribute, TextRange value);

/* For inferred dialects: each finds the name, or adds it, or stops the parser. The result is
 * CWBC_NONE after a stop, and may be TAG_IGNORED. */
uint32_t parser_discover(Parser *parser, uint32_t owner, TextRange name);
bool parser_list(Parser *parser, uint32_t structure);

/* ---- tags.c. Both return false if the line is a token after all. ---- */

bool read_declared_tag(Parser *parser, TextRange line);
bool read_markup(Parser *parser, TextRange line);

#endif

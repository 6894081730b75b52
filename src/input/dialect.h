/* How the lines of one input are read. */
#ifndef CWBC_INPUT_DIALECT_H
#define CWBC_INPUT_DIALECT_H

#include "text/charset.h"

/* A part of a block's text. It has offsets, because the text moves when a line is added to it. */
typedef struct {
  size_t start, end;
} TextRange;

struct Parser;
typedef void (*CommentFunc)(struct Parser *parser, TextRange line);

typedef struct {
  const Charset *charset;
  uint32_t width; /* fields in a token line, counting those that go to no column */

  /* The flags of cwb-encode */
  bool clean;             /* -C */
  bool strip_blanks;      /* -B */
  bool skip_empty;        /* -s */
  bool skip_declarations; /* -x */
  bool numbered;          /* -n, -N */
  bool drop_unknown_tags; /* -9 */
  bool no_columns;        /* -p - alone: the one field is not meant to be all there is */

  /* What build has found out */
  bool inferred;  /* tags need no declaration, and are read as XML */
  char separator; /* a space stands for any run of blanks */
  bool quoted;    /* as in CSV, where entities are text like any other */
  /* Empty lines end sentences even among tags, and comments open paragraphs and documents. None of
   * these needs an end tag, and all end with the input. */
  bool implicit_regions;
  CommentFunc read_comment; /* for a "#" line among numbered ones; NULL drops it */
} Dialect;

typedef struct {
  char *name;
  Dialect dialect;
  /* NULL, or the row of four bytes or more that names the columns. It recurs in joined tables. */
  char *header;
  bool suits_cwb;       /* see text_stream_suits_cwb() */
  char *column_comment; /* the names in its first #vrt comment, as they stand there; or NULL */
  bool has_header;      /* also if it could be a token, in which case `header` is NULL */
  /* NULL if the fields come in the order that the text as a whole has. Otherwise, field i of the
   * text is field `field_order[i]` of this input's lines: {1, 2, 0} reads "lemma word pos" as
   * "word pos lemma". */
  uint32_t *field_order;
} Input;

#endif

/* What is to be printed: the options of decode, with their names resolved to attributes. All
 * threads share a Printout, and none changes it. */
#ifndef CWBC_DECODE_PRINTOUT_H
#define CWBC_DECODE_PRINTOUT_H

#include "corpus/corpus.h"
#include "text/escape.h"

typedef struct {
  const char *name;
  const CwbcColumn *column;
} ShownColumn;

/* A structure whose values are printed. */
typedef struct {
  const char *name; /* in the registry */
  const char *key;  /* in the output */
  const CwbcStructure *structure;
} ShownValue;

/* Ranges that start or end together are ordered by their kind, with later kinds further outside. */
typedef enum { RANGE_REGION, RANGE_BEAD, RANGE_BEFORE_BLANK_LINE } RangeKind;

/* A structure's regions or an alignment's beads, whose starts and ends are printed. */
typedef struct {
  RangeKind kind;
  const char *name; /* in the registry */
  const char *tag;  /* in the output */
  const CwbcStructure *structure;
  const CwbcAlignment *alignment;
  const Element *element;                /* NULL unless this is an element's outermost level */
  bool has_tag_text;                     /* a start tag holds the region's own value... */
  size_t first_attribute, end_attribute; /* ...or these of `tag_attributes` */
  size_t columns_before;                 /* how many columns were declared before it */
} RangeList;

typedef struct {
  const CwbcCorpus *corpus;
  CwbcDecodeOptions options;
  const Charset *charset;
  Escape field_escape, attribute_escape, text_escape;
  uint32_t tokens;
  CwbcRange extent; /* the positions to print if no file gives ranges; unset without tokens */

  GArray *columns;        /* of ShownColumn */
  GArray *range_lists;    /* of RangeList */
  GArray *tag_attributes; /* of ShownValue */
  GArray *match_values;   /* of ShownValue: what -V shows before each match */
  const CwbcStructure *context;
  Schema *printable;   /* for a round trip: see printable_schema() */
  GPtrArray *elements; /* owns those of the range lists */
  GStringChunk *strings;
} Printout;

/* Points to the first range of a list that does not end before some position. Start from
 * {.list = ...}. */
typedef struct {
  const RangeList *list;
  uint32_t number;
  CwbcRange range;  /* after the last range, both ends are CWBC_NONE */
  CwbcRange target; /* of a bead */
  /* The cursor need not move for a position with valid_from <= position < valid_below. */
  uint32_t valid_from, valid_below;
} RangeCursor;

#define SHOWN_COLUMN(printout, i) (&g_array_index((printout)->columns, const ShownColumn, i))
#define RANGE_LIST(printout, i) (&g_array_index((printout)->range_lists, const RangeList, i))
#define SHOWN_VALUE(array, i) (&g_array_index(array, const ShownValue, i))

CHECKED Printout *printout_new(CwbcContext *context, const CwbcCorpus *corpus,
                               const CwbcDecodeOptions *options, GError **error);
void printout_free(Printout *printout);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Printout, printout_free)

static inline bool printout_has_matches(const Printout *printout) {
  return printout->options.ranges && !printout->options.subcorpus;
}

/* Puts an attribute's name, which is escaped only in the XML form. */
static inline void put_name(Buffer *out, const Printout *printout, const char *name) {
  put_escaped(out, name, printout->options.form == CWBC_FORM_XML ? ESCAPE_XML : ESCAPE_NOTHING);
}

/* The standard and the Lisp form have no tags. Each token's line names the ranges around it. */
static inline bool printout_has_tags(const Printout *printout) {
  return printout->options.form != CWBC_FORM_STANDARD && printout->options.form != CWBC_FORM_LISP;
}

#endif

/* What is to be printed: the options, with their names resolved to attributes. */
#ifndef CWBC_DECODE_PLAN_H
#define CWBC_DECODE_PLAN_H

#include "corpus/corpus.h"
#include "text/charset.h"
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

typedef enum { TRACK_TAGS, TRACK_BEADS, TRACK_BLANK_LINES } TrackKind;

/* Ranges whose starts and ends show in the text. */
typedef struct {
  TrackKind kind;
  const char *name;    /* in the registry */
  const char *element; /* in the output */
  const CwbcStructure *structure;
  const CwbcAlignment *alignment;
  const Element *declared;               /* for tags: the element, if this is its outermost level */
  bool has_text;                         /* a start tag holds the region's own value... */
  size_t first_attribute, end_attribute; /* ...or these of the plan's `tag_attributes` */
  size_t columns_before;                 /* in the order of declaration */
} Track;

typedef struct {
  const CwbcCorpus *corpus;
  CwbcDecodeOptions options;
  const Charset *charset;
  Escape field_escape, attribute_escape, text_escape;
  uint32_t tokens;
  CwbcRange extent; /* the positions to print if no file gives ranges; unset without tokens */

  GArray *columns;        /* of ShownColumn */
  GArray *tracks;         /* of Track */
  GArray *tag_attributes; /* of ShownValue */
  GArray *surroundings;   /* of ShownValue: what -V shows before each match */
  const CwbcStructure *context;
  Schema *printable;   /* for a round trip: see printable_schema() */
  GPtrArray *elements; /* owns those of the tracks */
  GStringChunk *strings;
} Plan;

#define PLAN_COLUMN(plan, i) (&g_array_index((plan)->columns, const ShownColumn, i))
#define PLAN_TRACK(plan, i) (&g_array_index((plan)->tracks, const Track, i))
#define PLAN_VALUE(array, i) (&g_array_index(array, const ShownValue, i))

CHECKED Plan *plan_new(CwbcContext *context, const CwbcCorpus *corpus,
                       const CwbcDecodeOptions *options, GError **error);
void plan_free(Plan *plan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Plan, plan_free)

static inline bool plan_has_matches(const Plan *plan) {
  return plan->options.ranges && !plan->options.subcorpus;
}

/* An attribute's name, where the XML form has it between quotes. */
static inline void put_name(Buffer *out, const Plan *plan, const char *name) {
  put_escaped(out, name, plan->options.form == CWBC_FORM_XML ? ESCAPE_XML : ESCAPE_NOTHING);
}

/* The standard and the Lisp form have no tags; they name its regions on each token's line. */
static inline bool plan_has_tags(const Plan *plan) {
  return plan->options.form != CWBC_FORM_STANDARD && plan->options.form != CWBC_FORM_LISP;
}

#endif

/* From the text of a block to its fields, and to an event for each tag. */
#ifndef CWBC_INPUT_PARSE_H
#define CWBC_INPUT_PARSE_H

#include "input/block_reader.h"
#include "input/markup.h"
#include "input/problem.h"
#include "input/tag_cache.h"
#include "input/tag_table.h"
#include "text/nfc.h"

/* A part of the block's text, which is padded. */
typedef struct {
  uint32_t offset, length;
} Slice;

typedef enum {
  EVENT_START,
  EVENT_LONE, /* a self-closing tag */
  EVENT_END,
  EVENT_STOP,  /* ends a region if one is open */
  EVENT_JOIN,  /* adds values to a region that has just begun, or else begins the next */
  EVENT_BREAK, /* an empty line */
  EVENT_INPUT, /* the start of an input */
} TagEventKind;

enum { EVENT_KIND_BITS = 3 };

typedef struct {
  uint32_t word; /* high bits: the block's tokens before the event; low bits: its TagEventKind */
  uint32_t line;
} TagEvent;

static inline TagEventKind event_kind(uint32_t word) {
  return word & ((1U << EVENT_KIND_BITS) - 1);
}
static inline uint32_t event_position(uint32_t word) { return word >> EVENT_KIND_BITS; }

typedef struct {
  uint32_t events; /* how many the structure had in this block; the value is the latest one's */
  uint32_t line;
} ValueOwner;

typedef struct {
  Buffer fields;
  Buffer owners; /* one for each field */
} TagValues;

/* Start from {0}, and reuse it. Lines count from 0 at the start of the block. */
typedef struct {
  uint32_t lines, rows;
  Buffer cells; /* see parse_column() */
  size_t stride;
  Buffer row_lines;
  Buffer events[TAG_TABLE_ROOM];             /* by structure */
  bool alternate[TAG_TABLE_ROOM];            /* its events are just start and end tags in turn */
  TagValues values[TAG_TABLE_ROOM];          /* by tag attribute */
  uint32_t structures_used, attributes_used; /* none from these numbers on has anything */
  Problems problems;

  OpenComment open_comment;  /* what is open at the block's end */
  uint32_t comment_line;     /* where it began; CWBC_NONE if in an earlier block */
  bool comment_spans_inputs; /* it has stopped, because an input ended within a comment */
  bool needs_turn;           /* it has stopped at something that only `may_discover` allows */
} Parse;

void parse_clear(Parse *parse);

/* Field number `field` of each row. */
static inline const Slice *parse_column(const Parse *parse, size_t field) {
  return BUFFER_ITEMS(&parse->cells, Slice) + field * parse->stride;
}

/* What a thread needs for parsing. Start from {0}. */
typedef struct {
  Buffer ends;
  Buffer line;
  NfcCache nfc;
  CachedTag bare_tags[1 << TAG_CACHE_BITS]; /* whole lines, such as "</s>" */
  CachedTag first_pair[TAG_TABLE_ROOM]; /* by structure: how its first attribute began, as 'id="' */
  CachedTag next_pair[TAG_TABLE_ROOM];  /* by attribute: how the one after it did */
} ParseScratch;

void parse_scratch_clear(ParseScratch *scratch);

typedef struct {
  Kernels kernels;
  TagTable *tags;
  bool may_discover;        /* all blocks before this one have been through the ordered step */
  OpenComment open_comment; /* what they have left open */
} ParseSetting;

/* Adds to the block's text where a line has to be rewritten, but leaves what is there, so that it
 * can be parsed again. Stops at the first error among the problems. Fails only for lack of
 * memory. */
CHECKED bool parse_block(const ParseSetting *setting, ParseScratch *scratch, Block *block,
                         Parse *parse, GError **error);

#endif

/* A text that has been read, but is not yet a corpus. Both encode and build make one.
 *
 * Tags are only logged, and become regions afterwards: by then build knows which are balanced, what
 * attributes they have, and where the corpus is to be split. */
#ifndef CWBC_ENCODE_ENCODED_TEXT_H
#define CWBC_ENCODE_ENCODED_TEXT_H

#include "encode/interner.h"
#include "encode/spool.h"

typedef struct {
  char *name;
  uint32_t field; /* of each token line */
  ValueSet value_set;
  Output *output; /* gets the ids as .corpus holds them; if it is NULL, `ids` does */
  Spool ids;
} EncodedColumn;

typedef struct {
  Spool events; /* the words of its TagEvents; a piece's base is the position of its block */
  uint64_t event_count;

  /* How the tags balance, if each start tag is taken to go one level deeper. */
  uint64_t lone_tags, stray_ends;
  uint64_t open, deepest;
  SourceLine first_stray_end, first_too_deep;
  SourceLine outermost_open; /* the last start tag that came when none was open */
} EncodedTag;

typedef struct {
  ValueSet value_set;  /* id 0 is the value of a tag that lacks the attribute */
  Spool uses;          /* pairs: events of the tag since the piece's base, and an id */
  uint64_t last_owner; /* the tag's events before the latest value */
} EncodedKey;

typedef struct {
  CwbcContext *context;
  TagTable *tags;
  SpoolStore *store;     /* NULL if nothing is to be kept but counts and types */
  ValueRules tag_rules;  /* for all tag attributes, less `feature_set` */
  bool will_be_split;    /* so that the limits of one corpus do not apply */
  GArray *inputs;        /* of Input */
  bool *is_plain;        /* for each input: its empty lines end sentences */
  bool has_inner_breaks; /* one such input has an empty line between tokens */
  uint64_t tokens;
  double ordered_seconds; /* of CPU time in the ordered step */
  Problems problems;

  size_t column_count;
  EncodedColumn columns[LIMIT_COLUMNS];
  EncodedTag structures[TAG_TABLE_ROOM];
  EncodedKey attributes[TAG_TABLE_ROOM];
} EncodedText;

/* Borrows the tag table, and copies the names of the inputs. */
EncodedText *encoded_text_new(CwbcContext *context, TagTable *tags, const GPtrArray *inputs,
                              const Dialect *dialect);
void encoded_text_free(EncodedText *encoded);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EncodedText, encoded_text_free)

/* Columns come in the order of their fields, before the first block that has a token line. */
EncodedColumn *encoded_text_add_column(EncodedText *encoded, const char *name, uint32_t field,
                                       const ValueRules *rules);

/* Gives up the values of one tag attribute, to make room for indexing. */
void encoded_text_drop_values(EncodedText *encoded, uint32_t attribute);

/* Reads all inputs. Problems that are no errors are left in `problems` for the caller to tell. */
CHECKED bool encoded_text_read(EncodedText *encoded, const TextStreamOptions *options,
                               InspectFunc inspect, void *data, GError **error);

#endif

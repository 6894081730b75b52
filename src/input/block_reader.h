/* Cuts the inputs into blocks of whole lines. */
#ifndef CWBC_INPUT_BLOCK_READER_H
#define CWBC_INPUT_BLOCK_READER_H

#include "base/memory.h"
#include "input/dialect.h"
#include "io/text_stream.h"

/* The lines of a block that come from one input. Each ends in LF. */
typedef struct {
  const Input *input;
  bool starts_input;
  uint32_t start, end;
  /* Set by the parser; they count from the start of the block. */
  uint32_t first_line, first_row;
  uint32_t last_break; /* the number of rows before its last empty line, or CWBC_NONE */
  bool has_tags;
} Segment;

/* Start from {0}, and reuse it. Small inputs share a block; even an empty one has its segment. */
typedef struct {
  Buffer text;
  Buffer segments;
  uint32_t width;              /* of the last segment's dialect */
  uint64_t progress;           /* stored bytes of all inputs, up to this block's end */
  struct SharedStream *unread; /* holds the text until block_load() */
  uint64_t unread_offset;
} Block;

void block_clear(Block *block);
/* Fetches the text if block_reader_take() has left that to the workers. */
CHECKED bool block_load(Block *block, GError **error);

/* Sets the input's dialect from its first bytes, in which it may blank out lines. It may set
 * `wants_more` instead, unless the head is `whole`. */
typedef bool (*InspectFunc)(void *data, Input *input, char *head, size_t size, bool whole,
                            bool *wants_more, GError **error);

typedef struct BlockReader BlockReader;

/* Borrows the inputs, and renames each as messages should call it. `inspect` may be NULL. */
BlockReader *block_reader_new(const CwbcContext *context, Input *inputs, size_t count,
                              const TextStreamOptions *options, InspectFunc inspect, void *data);
void block_reader_free(BlockReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BlockReader, block_reader_free)

/* The stored size of all inputs, or 0 if it is not known. A missing input is an error now, rather
 * than after hours of work on those before it. */
CHECKED bool block_reader_measure(const BlockReader *reader, uint64_t *size, GError **error);

/* Fills the next block, or sets `end`. A line longer than LIMIT_LINE ends the input. Enough of
 * it is kept for the parser to see that it is too long. */
CHECKED bool block_reader_take(BlockReader *reader, Block *block, bool *end, GError **error);

#endif

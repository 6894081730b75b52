/* The part of the ordered step that follows lines and tags from block to block. */
#ifndef CWBC_ENCODE_TAG_BALANCE_H
#define CWBC_ENCODE_TAG_BALANCE_H

#include "encode/encoded_text.h"

/* Start from {.encoded = encoded}. */
typedef struct {
  EncodedText *encoded;
  uint64_t lines; /* of the current input, before the current block */
  OpenComment open_comment;
  SourceLine comment_start;
  uint64_t last_break; /* the position of the latest empty line */

  /* Of the current input */
  const Input *input;
  bool has_tags;
  uint64_t first_token;
  uint64_t first_break; /* the position after the first empty line that follows a token, or 0 */
} TagBalance;

/* The input, and the line in it, for a line that is counted from the current block's start. */
SourceLine tag_balance_line(const TagBalance *balance, const Block *block, uint64_t line);

/* Takes in the block's problems, and fails if one is an error. */
CHECKED bool tag_balance_check(TagBalance *balance, const Block *block, Parse *parse,
                               GError **error);
/* Takes in its tags and lines. The counts in `encoded` are still those from before the block. */
void tag_balance_enter(TagBalance *balance, const Block *block, const Parse *parse);
/* After the last block. */
CHECKED bool tag_balance_close(TagBalance *balance, GError **error);

#endif

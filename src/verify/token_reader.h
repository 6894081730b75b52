/* Gives the tokens of a sound view in their order, even if it is inverted. */
#ifndef CWBC_VERIFY_TOKEN_READER_H
#define CWBC_VERIFY_TOKEN_READER_H

#include "verify/token_view.h"

/* Start from {.view = VIEW}. */
typedef struct {
  const TokenView *view;
  uint32_t first; /* the window: `count` ids from position `first` on */
  size_t count;
  uint32_t *ids;
  RunCursor *runs; /* each has read the first position that is not yet in a window */
} TokenReader;

void token_reader_clear(TokenReader *reader);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(TokenReader, token_reader_clear)

/* Moves on to the next window, which is empty at the end. In all views of one column, the windows
 * start at the same positions. */
CHECKED bool token_reader_next(const CwbcContext *context, TokenReader *reader, GError **error);

#endif

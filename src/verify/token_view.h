/* A view is a column's tokens as one of its files has them.
 *
 * Up to four files each hold all the tokens: .corpus, .huf, .corpus.rev and .crc. Given the
 * frequencies, any of them can be read by itself, since the offsets and the code that go with it
 * can be derived. That is how this differs from corpus/, which needs those tables to be sound. */
#ifndef CWBC_VERIFY_TOKEN_VIEW_H
#define CWBC_VERIFY_TOKEN_VIEW_H

#include "base/memory.h"
#include "format/golomb.h"
#include "format/huffman.h"
#include "verify/examined_attribute.h"

typedef enum {
  VIEW_PLAIN_TOKENS,
  VIEW_HUFFMAN,
  VIEW_PLAIN_INDEX,
  VIEW_GOLOMB,
  VIEW_KIND_COUNT
} ViewKind;

typedef struct {
  Component data;
  Component offsets; /* into the data; COMPONENT_COUNT if there are none */
  ComponentSet files;
  bool inverted; /* it lists the positions of each type, not the type at each position */
} ViewKindInfo;

const ViewKindInfo *view_kind_info(ViewKind kind);

/* Start with the first five members set; in VIEW_HUFFMAN, go on with view_set_code(). Once in use,
 * it must not move. */
typedef struct {
  ViewKind kind;
  const MappedFile *data;
  uint32_t types, tokens;
  const uint32_t *frequencies; /* needed for an inverted view */

  MappedFile offsets; /* borrowed: the stored file, or `derived` */
  Buffer derived;
  HuffmanDecoder decoder;
} TokenView;

static inline void view_clear(TokenView *view) { buffer_clear(&view->derived); }

/* `code` is the content of an .hcd. Its bytes are borrowed. */
CHECKED bool view_set_code(TokenView *view, const MappedFile *code, GError **error);
/* How many offsets the view has: one for each Huffman block, or else for each type. */
size_t view_offset_count(const TokenView *view);
/* Borrows stored offsets, if they can reach all the data and their number and the first are right.
 * Reading verifies the others. */
bool view_adopt_offsets(const CwbcContext *context, TokenView *view, const MappedFile *stored);
/* Finds the offsets from the frequencies, or by going through the data. */
CHECKED bool view_derive_offsets(const CwbcContext *context, TokenView *view, GError **error);

/* For a view that is not inverted. What has been read does not stay resident. */
CHECKED bool view_read_tokens(const TokenView *view, uint32_t first, size_t count, uint32_t *ids,
                              GError **error);

/* For an inverted view: a place in the run of one type, that is, in the list of its positions. */
typedef struct {
  GolombRun at; /* in VIEW_PLAIN_INDEX only `bytes`, `bit` and `position` count */
  uint32_t id;
  uint32_t left; /* positions not yet read */
} RunCursor;

CHECKED bool view_start_run(const TokenView *view, GolombCache *codes, uint32_t id, RunCursor *run,
                            GError **error);
/* Gives the next `count` positions, at most `left`, which ascend and lie within the corpus. */
CHECKED bool view_read_run(const TokenView *view, RunCursor *run, size_t count, uint32_t *positions,
                           GError **error);

/* ---- Reading any sound view in the order of positions ---- */

/* Gives the ids a window at a time, even from an inverted view. Start from {.view = VIEW}. */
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

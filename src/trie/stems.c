/* Finds protostems, and the range of the words that start with each.
 *
 * The rule compares each word with its successor in the order of code points, from the fifth
 * character on unless the caller chooses otherwise. The stem ends where they first differ. If one
 * of them ends first, the stem is the whole word:
 *
 *   rank  word     against  stem     range of the stem
 *   0     jumped   jumping  jump     0 to 1
 *   1     jumping  walk     jumping  1 to 1
 *   2     walk     walked   walk     2 to 4
 *   3     walked   walking  walk
 *   4     walking
 *
 * One pass goes from the last word to the first. A stack holds the open prefixes of the current
 * word: those that are stems, and those at which it parts from the words already passed. At rank 3
 * "walk" is marked as a stem. Going from rank 2 to 1, the pass leaves that prefix, so its range is
 * complete and it is written, once. Stems thus come out in exactly descending order. Going
 * forwards, a stem would be complete only after the longer ones that follow it, and all would need
 * sorting. */
#include "trie/stems.h"

/* The current word's first `length` bytes, and the words passed so far that start with them. */
typedef struct {
  size_t length;
  uint32_t last;   /* by code point */
  uint32_t lowest; /* rank, not counting the longer prefixes on the stack */
  bool is_stem;
} OpenPrefix;

typedef struct {
  SortedWords words;     /* by code point */
  const uint32_t *ranks; /* by id, in the caller's order; NULL if that is the same */
  bool utf8;
  size_t min_length;
  Buffer stack; /* of OpenPrefix, by length, from the empty one */
  TextWriter records;
} StemPass;

static inline bool is_within_character(const StemPass *pass, char byte) {
  return pass->utf8 && continues_character(byte);
}

/* Drops the characters that are not compared; false if the word has fewer. */
static inline bool skip_start(const StemPass *pass, Word *word) {
  size_t at = 0, characters = 0;
  for (; characters < pass->min_length && at < word->length; characters++) {
    do at++;
    while (is_within_character(pass, word->text[at]));
  }
  *word = (Word){word->text + at, word->length - at};
  return characters == pass->min_length;
}

/* The rule itself: how many bytes of `word` are a protostem, or 0. */
static size_t stem_length(const StemPass *pass, Word word, Word successor) {
  Word rest = word;
  if (!skip_start(pass, &rest)) return 0;
  (void)skip_start(pass, &successor);
  size_t same = shared_bytes(&pass->words.lexicon, rest, successor);
  if (same == MIN(rest.length, successor.length)) return word.length;
  while (same > 0 && is_within_character(pass, rest.text[same])) same--;
  return word.length - rest.length + same;
}

/* Marks the prefix of `length` bytes as a stem, and inserts it into the stack if it is not there.
 * The top of the stack is longer than that, and there is room for one more. */
static void mark_stem(StemPass *pass, size_t length) {
  OpenPrefix *stack = BUFFER_ITEMS(&pass->stack, OpenPrefix);
  const size_t count = BUFFER_COUNT(&pass->stack, OpenPrefix);
  size_t at = count - 1;
  while (stack[at - 1].length >= length) at--;
  if (stack[at].length > length) {
    for (size_t i = count; i > at; i--) stack[i] = stack[i - 1];
    stack[at].length = length;
    pass->stack.size += sizeof *stack;
  }
  stack[at].is_stem = true;
}

/* Closes the prefixes that are longer than `shared`, the bytes that the word at `first` has in
 * common with the one before it. Their ranges start here. */
static void close_prefixes(StemPass *pass, uint32_t first, size_t shared) {
  OpenPrefix *stack = BUFFER_ITEMS(&pass->stack, OpenPrefix);
  size_t top = BUFFER_COUNT(&pass->stack, OpenPrefix) - 1;
  while (stack[top].length > shared) {
    const OpenPrefix closed = stack[top];
    if (closed.is_stem) {
      const CwbcRange range = {closed.lowest, closed.lowest + (closed.last - first)};
      stem_append(&pass->records.text, (Stem){range, (uint32_t)closed.length});
    }
    if (stack[top - 1].length < shared) {
      stack[top] = (OpenPrefix){shared, closed.last, closed.lowest, false};
    } else {
      top--;
      stack[top].lowest = MIN(stack[top].lowest, closed.lowest);
    }
  }
  pass->stack.size = (top + 1) * sizeof *stack;
}

static inline uint32_t rank_of(const StemPass *pass, uint32_t at) {
  enum { AHEAD = 16 };
  if (!pass->ranks) return at;
  if (at >= AHEAD) __builtin_prefetch(&pass->ranks[pass->words.ids[at - AHEAD]]);
  return pass->ranks[pass->words.ids[at]];
}

static bool run_pass(StemPass *pass, GError **error) {
  const uint32_t count = pass->words.lexicon.types;
  const OpenPrefix empty = {0};
  BUFFER_PUSH(&pass->stack, empty);
  Word word = sorted_word(&pass->words, count - 1), successor = word;
  for (uint32_t at = count; at-- > 0;) {
    if (!buffer_reserve(&pass->stack, 2 * sizeof(OpenPrefix))) return fail_memory(error);
    OpenPrefix *alone = (OpenPrefix *)(void *)(pass->stack.data + pass->stack.size);
    *alone = (OpenPrefix){word.length + 1, at, rank_of(pass, at), false}; /* with its NUL */
    pass->stack.size += sizeof *alone;
    const size_t length = at + 1 < count ? stem_length(pass, word, successor) : 0;
    if (length > 0) mark_stem(pass, length);

    successor = word;
    if (at > 0) word = sorted_word_in_pass(&pass->words, at - 1, -1);
    close_prefixes(pass, at, at > 0 ? shared_bytes(&pass->words.lexicon, word, successor) : 0);
    if (!text_writer_flush_if_full(&pass->records, error)) return false;
  }
  return text_writer_flush(&pass->records, error);
}

bool stems_find(CwbcContext *context, const SortedWords *words, const Converter *converter,
                size_t min_length, CwbcWriteFunc write, void *data, GError **error) {
  const uint32_t count = words->lexicon.types;
  if (count == 0) return true;
  StemPass pass = {.words = *words,
                   .utf8 = converter_is_utf8(converter),
                   .min_length = min_length,
                   .records = {.context = context, .write = write, .data = data}};
  auto_array uint32_t *ids = NULL;
  auto_array uint32_t *ranks = NULL;
  if (words->order == ORDER_SIGNED) {
    pass.words.ids = ids = sort_by_code_point(context, converter, words, error);
    pass.ranks = ranks = ids ? array_new(count, sizeof *ranks, error) : NULL;
    if (!ranks) return false;
    for (uint32_t rank = 0; rank < count; rank++) ranks[words->ids[rank]] = rank;
  }
  const bool found = run_pass(&pass, error);
  buffer_clear(&pass.stack);
  text_writer_clear(&pass.records);
  return found;
}

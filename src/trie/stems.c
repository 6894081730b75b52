/* One pass from the last word to the first, with a stack of the prefixes of the current word that
 * matter. A stem's range is complete when the pass leaves its prefix. Forwards, a stem would be
 * complete only after the longer ones that follow it, and all would have to be kept and sorted. */
#include "trie/stems.h"

/* The words, of those passed so far, that start with the first `length` bytes of the current one.
 */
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
  Buffer stack; /* of Prefix, by length, from the empty one */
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

/* The rule itself: the bytes of `word` that are a protostem, or 0. */
static size_t stem_length(const StemPass *pass, Word word, Word successor) {
  Word rest = word;
  if (!skip_start(pass, &rest)) return 0;
  (void)skip_start(pass, &successor);
  size_t same = shared_bytes(&pass->words.lexicon, rest, successor);
  if (same == MIN(rest.length, successor.length)) return word.length;
  while (same > 0 && is_within_character(pass, rest.text[same])) same--;
  return word.length - rest.length + same;
}

/* The top of the stack is longer than `length`, and there is room for one more. */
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

/* The word at `first` is the first with those of its prefixes that are longer than `shared`. */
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

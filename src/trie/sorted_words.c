/* Sorts words by bytes or by code points, and finds the range of a prefix by bisection.
 *
 * CWB's signed order has "café" before "caf" and "cafe"; byte order has it after them. One becomes
 * the other without sorting again: among the words with a common prefix, those that go on with a
 * byte from 0x80 up move from the front to the back. */
#include "trie/sorted_words.h"

#include "corpus/corpus.h"
#include "index/index.h"

/* The words from `first` on that share `length` bytes. In signed order, those that go on with a
 * byte from 0x80 up come before all others, which start at `split`. */
typedef struct {
  size_t length;
  size_t first, split;
} PrefixRun;

static void reverse(uint32_t *ids, size_t first, size_t end) {
  for (; first + 1 < end; first++, end--) {
    const uint32_t id = ids[first];
    ids[first] = ids[end - 1];
    ids[end - 1] = id;
  }
}

static void move_high_bytes_last(uint32_t *ids, PrefixRun run, size_t end) {
  if (run.split == run.first) return;
  reverse(ids, run.first, run.split);
  reverse(ids, run.split, end);
  reverse(ids, run.first, end);
}

static bool is_high(char byte) { return (uint8_t)byte >= 0x80; }

/* Turns ids in signed order into byte order, which for UTF-8 is that of code points. A word is
 * moved at most once for each of its prefixes, which makes the time linear. */
static bool signed_to_byte_order(const Lexicon *lexicon, uint32_t *ids, GError **error) {
  if (lexicon->types == 0) return true;
  const SortedWords words = {*lexicon, ids, ORDER_SIGNED};
  g_auto(Buffer) outer = {0};
  PrefixRun run = {0};
  Word previous = sorted_word(&words, 0);
  for (size_t rank = 1; rank < lexicon->types && !outer.failed; rank++) {
    const Word word = sorted_word_in_pass(&words, rank, 1);
    const size_t shared = shared_bytes(lexicon, previous, word);
    size_t first = rank - 1;
    while (run.length > shared) {
      move_high_bytes_last(ids, run, rank);
      first = run.first;
      BUFFER_POP(&outer, run);
    }
    if (run.length < shared) {
      BUFFER_PUSH(&outer, run);
      run = (PrefixRun){shared, first, first};
    }
    if (is_high(previous.text[shared]) && !is_high(word.text[shared])) run.split = rank;
    previous = word;
  }
  move_high_bytes_last(ids, run, lexicon->types);
  while (outer.size > 0) {
    BUFFER_POP(&outer, run);
    move_high_bytes_last(ids, run, lexicon->types);
  }
  return buffer_check(&outer, error);
}

uint32_t *sort_by_bytes(CwbcContext *context, const Lexicon *lexicon, GError **error) {
  auto_array uint32_t *ids = sort_lexicon(context, lexicon, error);
  return ids && signed_to_byte_order(lexicon, ids, error) ? g_steal_pointer(&ids) : NULL;
}

bool check_set_size(const StringSet *set, GError **error) {
  return string_set_bytes(set) <= INT32_MAX ||
         fail(error, CWBC_ERROR_LIMIT,
              "the distinct words or entries take more than 2 GiB\nDivide them into parts.");
}

bool owned_words_from_set(OwnedWords *owned, CwbcContext *context, const StringSet *set,
                          GError **error) {
  if (!check_set_size(set, error) || !string_set_export(set, &owned->strings, error)) return false;
  owned->ids = sort_by_bytes(context, &owned->strings.lexicon, error);
  owned->words = (SortedWords){owned->strings.lexicon, owned->ids, ORDER_BYTES};
  return owned->ids != NULL;
}

bool owned_words_from_column(OwnedWords *owned, const CwbcColumn *column, GError **error) {
  owned->ids = column_copy_table(column, COMPONENT_LEXSRT, error);
  owned->words = (SortedWords){*column_lexicon(column), owned->ids, ORDER_SIGNED};
  return owned->ids != NULL;
}

void owned_words_clear(OwnedWords *owned) {
  array_free(owned->ids);
  owned_lexicon_clear(&owned->strings);
  *owned = (OwnedWords){0};
}

/* 0 if `word` starts with `prefix`; else the side of such words on which it stands. */
static int compare_start(const char *word, const char *prefix, WordOrder order) {
  while (*prefix && *word == *prefix) {
    word++;
    prefix++;
  }
  return *prefix ? ((uint8_t)*word ^ (uint8_t)order) - ((uint8_t)*prefix ^ (uint8_t)order) : 0;
}

/* The number of words that compare below `bound`. */
static uint32_t count_below(const SortedWords *words, const char *prefix, int bound) {
  uint32_t low = 0, high = words->lexicon.types;
  while (low < high) {
    const uint32_t middle = low + (high - low) / 2;
    if (compare_start(sorted_word(words, middle).text, prefix, words->order) < bound) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

bool sorted_words_bisect(const SortedWords *words, const char *prefix, CwbcRange *range) {
  const uint32_t first = count_below(words, prefix, 0);
  const uint32_t end = count_below(words, prefix, 1);
  *range = (CwbcRange){first, end - 1};
  return first < end;
}

/* Gives each byte its place among all by code point, and tells whether any has moved. */
static bool rank_bytes(const Converter *converter, uint8_t *byte_ranks) {
  bool moved = false;
  for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
    size_t below = 0;
    for (size_t other = 0; other < BYTE_VALUES; other++) {
      below += converter->code_points[other] < converter->code_points[byte];
    }
    byte_ranks[byte] = (uint8_t)below;
    moved |= below != byte;
  }
  return moved;
}

static uint32_t *sort_by_byte_ranks(CwbcContext *context, Lexicon lexicon,
                                    const uint8_t *byte_ranks, GError **error) {
  auto_array uint8_t *strings = array_new(lexicon.size, 1, error);
  if (!strings) return NULL;
  for (size_t i = 0; i < lexicon.size; i++) strings[i] = byte_ranks[(uint8_t)lexicon.strings[i]];
  lexicon.strings = (const char *)strings;
  return sort_by_bytes(context, &lexicon, error);
}

uint32_t *sort_by_code_point(CwbcContext *context, const Converter *converter,
                             const SortedWords *words, GError **error) {
  uint8_t byte_ranks[BYTE_VALUES];
  if (!converter_is_utf8(converter) && rank_bytes(converter, byte_ranks)) {
    return sort_by_byte_ranks(context, words->lexicon, byte_ranks, error);
  }
  auto_array uint32_t *ids = array_new(words->lexicon.types, sizeof *ids, error);
  if (!ids) return NULL;
  memcpy(ids, words->ids, words->lexicon.types * sizeof *ids);
  return signed_to_byte_order(&words->lexicon, ids, error) ? g_steal_pointer(&ids) : NULL;
}

/* The words of a column that start with a prefix: their range, themselves, and their positions. */
#include <stdlib.h>

#include "base/text_writer.h"
#include "io/lines.h"
#include "text/nfc.h"
#include "trie/double_array.h"
#include "trie/prefix_index.h"
#include "trie/word_list.h"

/* A word that has been found. */
typedef struct {
  uint32_t rank, frequency;
} Hit;

/* Sorts positions without comparing them: a bit for each token, and a summary bit for each 64
 * tokens of which any is set. */
typedef struct {
  uint64_t *tokens, *summary;
  size_t summary_words;
} PositionSet;

typedef struct {
  const CwbcPrefixOptions *options;
  const CwbcColumn *column;
  WordList word_list;
  DoubleArray trie; /* `units` is NULL if there is none */
  PositionSet position_set;
  TextWriter writer;
  Buffer encoded, decoded, hits, positions;
} PrefixSearch;

static void search_clear(PrefixSearch *search) {
  word_list_clear(&search->word_list);
  array_free(search->position_set.tokens);
  array_free(search->position_set.summary);
  text_writer_clear(&search->writer);
  buffer_clear(&search->encoded);
  buffer_clear(&search->decoded);
  buffer_clear(&search->hits);
  buffer_clear(&search->positions);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(PrefixSearch, search_clear)

static bool open_trie(PrefixSearch *search, const PrefixIndexSetup *setup, GError **error) {
  SectionedFile sectioned;
  if (!prefix_index_open(setup, search->column, COMPONENT_TRIE, &sectioned, error)) return false;
  if (!sectioned.kind) return true;
  if (!double_array_open(&search->trie, &sectioned, error)) return false;
  search->trie.without_rests = true;
  const uint32_t types = cwbc_column_types(search->column);
  return (search->trie.keys == types && search->trie.value_bound == types) ||
         fail_sectioned_file(&sectioned, "its keys are not the types", error);
}

static bool search_open(PrefixSearch *search, CwbcContext *context, const CwbcCorpus *corpus,
                        GError **error) {
  const char *name = search->options->column;
  const PrefixIndexSetup setup = prefix_index_setup(context, corpus_entry(corpus));
  search->column = cwbc_corpus_column(corpus, name ? name : "word", error);
  if (!search->column ||
      !word_list_from_column(&search->word_list, search->column, corpus_charset(corpus), error) ||
      !open_trie(search, &setup, error)) {
    return false;
  }
  if (!search->options->positions) return true;
  PositionSet *set = &search->position_set;
  set->summary_words = cwbc_column_tokens(search->column) / (64 * 64) + 1;
  set->summary = array_new(set->summary_words, sizeof(uint64_t), error);
  set->tokens = array_new(set->summary_words * 64, sizeof(uint64_t), error);
  return set->summary && set->tokens;
}

/* ---- Finding ---- */

static bool find_bytes(const PrefixSearch *search, const char *prefix, CwbcRange *range) {
  const SortedWords *words = &search->word_list.sorted.words;
  if (!search->trie.units) return sorted_words_bisect(words, prefix, range);
  return double_array_range(&search->trie, prefix, range) &&
         g_str_has_prefix(sorted_word(words, range->first).text, prefix);
}

/* In an 8-bit corpus the prefix is first tried as it is, and then converted from UTF-8. */
static bool find_range(PrefixSearch *search, const char *prefix, CwbcRange *range) {
  const Converter *converter = &search->word_list.converter;
  const Word given = word_of(prefix);
  if (is_ascii(given.text, given.length)) return find_bytes(search, prefix, range);
  if (!converter_is_utf8(converter) && find_bytes(search, prefix, range)) return true;
  if (!g_utf8_validate(prefix, -1, NULL)) return false;
  search->decoded.size = search->encoded.size = 0;
  put_word(&search->decoded, given);
  nfc_compose(NULL, &search->decoded, 0);
  const bool complete = converter_encode(converter, word_in(&search->decoded), &search->encoded);
  buffer_append_byte(&search->encoded, '\0');
  return complete && !search->encoded.failed && find_bytes(search, search->encoded.data, range);
}

static int commonest_first(const void *a, const void *b) {
  const Hit *x = a, *y = b;
  if (x->frequency != y->frequency) return x->frequency > y->frequency ? -1 : 1;
  return (x->rank > y->rank) - (x->rank < y->rank);
}

static void keep_commonest(Buffer *hits, size_t most) {
  const size_t count = BUFFER_COUNT(hits, Hit);
  if (count > 0) qsort(hits->data, count, sizeof(Hit), commonest_first);
  hits->size = MIN(count, most) * sizeof(Hit);
}

static void gather_hits(PrefixSearch *search, CwbcRange range) {
  const size_t top = search->options->top;
  uint32_t threshold = 0; /* what a word needs to get among the commonest */
  for (uint32_t rank = range.first; rank <= range.last; rank++) {
    const Hit hit = {rank,
                     (uint32_t)word_list_frequency(&search->word_list, (CwbcRange){rank, rank})};
    if (hit.frequency < threshold) continue;
    BUFFER_PUSH(&search->hits, hit);
    if (BUFFER_COUNT(&search->hits, Hit) != 2 * top || top == 0) continue;
    keep_commonest(&search->hits, top);
    threshold = BUFFER_ITEMS(&search->hits, Hit)[top - 1].frequency + 1;
  }
  if (top > 0) keep_commonest(&search->hits, top);
}

/* ---- Printing ---- */

static bool collect_positions(PrefixSearch *search, Hit hit, GError **error) {
  const uint32_t id = search->word_list.sorted.ids[hit.rank];
  uint32_t frequency = 0;
  if (!cwbc_column_frequency(search->column, id, &frequency, error)) return false;
  if (!buffer_reserve(&search->positions, frequency * sizeof(uint32_t))) return fail_memory(error);
  uint32_t *positions = BUFFER_ITEMS(&search->positions, uint32_t);
  if (!cwbc_column_positions(search->column, id, positions, error)) return false;
  for (size_t i = 0; i < frequency; i++) {
    const size_t word = positions[i] / 64;
    search->position_set.tokens[word] |= UINT64_C(1) << positions[i] % 64;
    search->position_set.summary[word / 64] |= UINT64_C(1) << word % 64;
  }
  return true;
}

static size_t take_lowest_bit(uint64_t *bits) {
  const size_t bit = (size_t)__builtin_ctzll(*bits);
  *bits &= *bits - 1;
  return bit;
}

/* Prints the positions of the hits in order, with `between` between two and `after` after each. */
static bool print_positions(PrefixSearch *search, const Hit *hits, size_t count,
                            const char *between, const char *after, GError **error) {
  for (size_t i = 0; i < count; i++) {
    if (!collect_positions(search, hits[i], error)) return false;
  }
  PositionSet *set = &search->position_set;
  const char *lead = "";
  for (size_t i = 0; i < set->summary_words; i++) {
    while (set->summary[i]) {
      const size_t word = 64 * i + take_lowest_bit(&set->summary[i]);
      for (; set->tokens[word]; lead = between) {
        const size_t position = 64 * word + take_lowest_bit(&set->tokens[word]);
        put_integer(&search->writer.text, lead, (int64_t)position);
        put_text(&search->writer.text, after);
      }
      if (!text_writer_flush_if_full(&search->writer, error)) return false;
    }
  }
  return true;
}

static bool print_as_json(PrefixSearch *search, const char *lead, Word word, GError **error) {
  search->decoded.size = 0;
  if (!converter_decode(&search->word_list.converter, word, &search->decoded, error)) return false;
  put_json_string(&search->writer.text, lead, word_in(&search->decoded));
  return true;
}

static bool print_hit(PrefixSearch *search, const Hit *hit, bool is_first, GError **error) {
  Buffer *out = &search->writer.text;
  const Word word = sorted_word(&search->word_list.sorted.words, hit->rank);
  if (search->options->json) {
    put_text(out, is_first ? "" : ", ");
    if (!print_as_json(search, "{\"word\": ", word, error)) return false;
    put_integer(out, ", \"frequency\": ", hit->frequency);
    put_text(out, "}");
  } else {
    put_word(out, word);
    put_integer(out, "\t", hit->frequency);
    if (search->options->positions) {
      put_text(out, "\t");
      if (!print_positions(search, hit, 1, " ", "", error)) return false;
    }
    put_text(out, "\n");
  }
  return text_writer_flush_if_full(&search->writer, error);
}

/* `range` is NULL if nothing matches. */
static bool print_summary(PrefixSearch *search, const char *prefix, const CwbcRange *range,
                          GError **error) {
  static const char *const JSON_LEADS[] = {
      ", \"first\": ", ", \"last\": ", ", \"types\": ", ", \"frequency\": "};
  const bool json = search->options->json;
  if (!json) {
    put_text(&search->writer.text, prefix);
  } else if (g_utf8_validate(prefix, -1, NULL)) {
    put_json_string(&search->writer.text, "{\"prefix\": ", word_of(prefix));
  } else if (!print_as_json(search, "{\"prefix\": ", word_of(prefix), error)) {
    return false;
  }
  int64_t numbers[] = {-1, -1, 0, 0};
  if (range) {
    numbers[0] = range->first;
    numbers[1] = range->last;
    numbers[2] = numbers[1] - numbers[0] + 1;
    numbers[3] = word_list_frequency(&search->word_list, *range);
  }
  for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
    put_integer(&search->writer.text, json ? JSON_LEADS[i] : "\t", numbers[i]);
  }
  put_text(&search->writer.text, json ? "" : "\n");
  return true;
}

static bool answer(PrefixSearch *search, const char *prefix, GError **error) {
  const CwbcPrefixOptions *options = search->options;
  const bool json = options->json;
  const bool words = options->list || (options->top > 0 && (json || !options->positions));
  CwbcRange range;
  const bool found = find_range(search, prefix, &range);
  search->hits.size = 0;
  if (found && (words || options->positions)) gather_hits(search, range);
  if (!buffer_check(&search->hits, error) || !buffer_check(&search->encoded, error) ||
      !buffer_check(&search->decoded, error)) {
    return false;
  }
  const Hit *hits = BUFFER_ITEMS(&search->hits, Hit);
  const size_t count = BUFFER_COUNT(&search->hits, Hit);

  if (json || !(words || options->positions)) {
    if (!print_summary(search, prefix, found ? &range : NULL, error)) return false;
  }
  if (words) {
    put_text(&search->writer.text, json ? ", \"words\": [" : "");
    for (size_t i = 0; i < count; i++) {
      if (!print_hit(search, &hits[i], i == 0, error)) return false;
    }
    put_text(&search->writer.text, json ? "]" : "");
  }
  if (options->positions && json) {
    put_text(&search->writer.text, ", \"positions\": [");
    if (!print_positions(search, hits, count, ", ", "", error)) return false;
    put_text(&search->writer.text, "]");
  } else if (options->positions && !words) {
    if (!print_positions(search, hits, count, "", "\n", error)) return false;
  }
  put_text(&search->writer.text, json ? "}\n" : "");
  return text_writer_flush_if_full(&search->writer, error);
}

/* In JSON, the comma leads the next line, so that each answer is a whole line when it is
 * written. */
static bool answer_all(PrefixSearch *search, const CwbcContext *context, Queries *queries,
                       GError **error) {
  const bool utf8 = converter_is_utf8(&search->word_list.converter);
  const bool json = search->options->json;
  for (bool first = true;; first = false) {
    if (queries_would_wait(queries) && !text_writer_flush(&search->writer, error)) return false;
    const char *prefix = NULL;
    if (!context_continue(context, error) || !queries_next(queries, utf8, &prefix, error)) {
      return false;
    }
    if (json) put_text(&search->writer.text, first ? "[" : prefix ? "," : "");
    if (!prefix) break;
    if (!answer(search, prefix, error)) return false;
  }
  put_text(&search->writer.text, json ? "]\n" : "");
  return text_writer_flush(&search->writer, error);
}

bool cwbc_print_prefixes(CwbcContext *context, const CwbcCorpus *corpus,
                         const char *const *prefixes, const CwbcPrefixOptions *options,
                         CwbcWriteFunc write, void *data, GError **error) {
  g_auto(PrefixSearch) search = {.options = options, .writer = {.write = write, .data = data}};
  g_auto(Queries) queries = {0};
  return search_open(&search, context, corpus, error) &&
         queries_open(&queries, context, prefixes, error) &&
         answer_all(&search, context, &queries, error);
}

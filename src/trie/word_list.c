/* Makes a word list from a column, or from words that are counted first. */
#include "trie/word_list.h"

#include "corpus/corpus.h"

void word_list_clear(WordList *word_list) {
  owned_words_clear(&word_list->sorted);
  array_free(g_steal_pointer(&word_list->totals));
}

bool word_list_from_column(WordList *word_list, const CwbcColumn *column, const Charset *charset,
                           GError **error) {
  converter_init(&word_list->converter, charset, UNASSIGNED_AS_PRIVATE_USE);
  if (!owned_words_from_column(&word_list->sorted, column, error)) return false;
  const size_t types = cwbc_column_types(column);
  const uint8_t *frequencies = column_table(column, COMPONENT_FREQS, error);
  int64_t *totals = frequencies ? array_new(types + 1, sizeof *totals, error) : NULL;
  if (!totals) return false;
  for (size_t rank = 0; rank < types; rank++) {
    totals[rank + 1] =
        totals[rank] + load_be32(frequencies + 4 * (size_t)word_list->sorted.ids[rank]);
  }
  word_list->totals = totals;
  return true;
}

/* Replaces what `into` holds by the characters of valid UTF-8 in reverse. */
static Word reversed(Word word, Buffer *into) {
  into->size = 0;
  for (const char *end = word.text + word.length; end > word.text;) {
    const char *start = g_utf8_prev_char(end);
    buffer_append(into, start, (size_t)(end - start));
    end = start;
  }
  return word_in(into);
}

Word word_list_readable(const WordList *word_list, Word word, Buffer *room) {
  return word_list->backwards ? reversed(word, room) : word;
}

void word_counter_clear(WordCounter *counter) {
  string_set_free(g_steal_pointer(&counter->words));
  buffer_clear(&counter->counts);
  buffer_clear(&counter->reversal);
}

bool word_counter_add(WordCounter *counter, Word word, int64_t count, GError **error) {
  if (count > INT64_MAX - counter->total) {
    return fail(error, CWBC_ERROR_LIMIT, "the counts add up to 2^63 or more\nScale them down.");
  }
  g_autofree char *lowered = NULL;
  if (counter->transform.lower) {
    lowered = g_utf8_strdown(word.text, (gssize)word.length);
    word = word_of(lowered);
  }
  if (counter->transform.backwards) word = reversed(word, &counter->reversal);
  if (!counter->words) counter->words = string_set_new();
  uint32_t id = 0;
  if (!buffer_check(&counter->reversal, error) ||
      !string_set_add(counter->words, word.text, word.length, &id, error) ||
      !check_set_size(counter->words, error)) {
    return false;
  }
  counter->total += count;
  if (id < BUFFER_COUNT(&counter->counts, int64_t)) {
    BUFFER_ITEMS(&counter->counts, int64_t)[id] += count;
  } else {
    BUFFER_PUSH(&counter->counts, count);
  }
  return buffer_check(&counter->counts, error);
}

bool word_counter_add_all(WordCounter *counter, const WordList *from, GError **error) {
  const SortedWords *words = &from->sorted.words;
  g_auto(Buffer) decoded = {0};
  for (uint32_t rank = 0; rank < words->lexicon.types; rank++) {
    const int64_t count = word_list_frequency(from, (CwbcRange){rank, rank});
    decoded.size = 0;
    if (!converter_decode(&from->converter, sorted_word_in_pass(words, rank, 1), &decoded, error) ||
        !word_counter_add(counter, word_in(&decoded), count, error)) {
      return false;
    }
  }
  return true;
}

bool word_list_from_counter(WordList *word_list, CwbcContext *context, WordCounter *counter,
                            GError **error) {
  converter_init(&word_list->converter, charset_named("utf8"), UNASSIGNED_AS_PRIVATE_USE);
  word_list->backwards = counter->transform.backwards;
  if (!counter->words) counter->words = string_set_new();
  if (!owned_words_from_set(&word_list->sorted, context, counter->words, error)) return false;
  const size_t types = string_set_count(counter->words);
  const int64_t *counts = BUFFER_ITEMS(&counter->counts, int64_t);
  int64_t *totals = word_list->totals = array_new(types + 1, sizeof *totals, error);
  for (size_t rank = 0; totals && rank < types; rank++) {
    totals[rank + 1] = totals[rank] + counts[word_list->sorted.ids[rank]];
  }
  return totals != NULL;
}

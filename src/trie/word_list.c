#include "trie/word_list.h"

#include "corpus/corpus.h"

void vocabulary_clear(Vocabulary *vocabulary) {
  owned_words_clear(&vocabulary->sorted);
  array_free(g_steal_pointer(&vocabulary->totals));
}

bool vocabulary_from_column(Vocabulary *vocabulary, const CwbcColumn *column,
                            const Charset *charset, GError **error) {
  converter_init(&vocabulary->converter, charset, UNASSIGNED_AS_PRIVATE_USE);
  if (!owned_words_from_column(&vocabulary->sorted, column, error)) return false;
  const size_t types = cwbc_column_types(column);
  const uint8_t *frequencies = column_table(column, COMPONENT_FREQS, error);
  int64_t *totals = frequencies ? array_new(types + 1, sizeof *totals, error) : NULL;
  if (!totals) return false;
  for (size_t rank = 0; rank < types; rank++) {
    totals[rank + 1] =
        totals[rank] + load_be32(frequencies + 4 * (size_t)vocabulary->sorted.ids[rank]);
  }
  vocabulary->totals = totals;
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

Word vocabulary_readable(const Vocabulary *vocabulary, Word word, Buffer *room) {
  return vocabulary->backwards ? reversed(word, room) : word;
}

void word_counter_clear(WordCounter *counter) {
  string_set_free(g_steal_pointer(&counter->words));
  buffer_clear(&counter->counts);
  buffer_clear(&counter->spelled);
}

bool word_counter_add(WordCounter *counter, Word word, int64_t count, GError **error) {
  if (count > INT64_MAX - counter->total) {
    return fail(error, CWBC_ERROR_LIMIT, "the counts add up to 2^63 or more\nScale them down.");
  }
  g_autofree char *lowered = NULL;
  if (counter->spelling.lower) {
    lowered = g_utf8_strdown(word.text, (gssize)word.length);
    word = word_of(lowered);
  }
  if (counter->spelling.backwards) word = reversed(word, &counter->spelled);
  if (!counter->words) counter->words = string_set_new();
  uint32_t id = 0;
  if (!buffer_check(&counter->spelled, error) ||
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

bool word_counter_add_all(WordCounter *counter, const Vocabulary *from, GError **error) {
  const SortedWords *words = &from->sorted.words;
  g_auto(Buffer) decoded = {0};
  for (uint32_t rank = 0; rank < words->lexicon.types; rank++) {
    const int64_t count = vocabulary_frequency(from, (CwbcRange){rank, rank});
    decoded.size = 0;
    if (!converter_decode(&from->converter, sorted_word_in_pass(words, rank, 1), &decoded, error) ||
        !word_counter_add(counter, word_in(&decoded), count, error)) {
      return false;
    }
  }
  return true;
}

bool vocabulary_from_counter(Vocabulary *vocabulary, CwbcContext *context, WordCounter *counter,
                             GError **error) {
  converter_init(&vocabulary->converter, charset_named("utf8"), UNASSIGNED_AS_PRIVATE_USE);
  vocabulary->backwards = counter->spelling.backwards;
  if (!counter->words) counter->words = string_set_new();
  if (!owned_words_from_set(&vocabulary->sorted, context, counter->words, error)) return false;
  const size_t types = string_set_count(counter->words);
  const int64_t *counts = BUFFER_ITEMS(&counter->counts, int64_t);
  int64_t *totals = vocabulary->totals = array_new(types + 1, sizeof *totals, error);
  for (size_t rank = 0; totals && rank < types; rank++) {
    totals[rank + 1] = totals[rank] + counts[vocabulary->sorted.ids[rank]];
  }
  return totals != NULL;
}

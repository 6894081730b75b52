/* Gathers input lines, looks their forms up as one batch, and prints the lines with the answers.
 * A local dictionary answers in the format of the protocol too, so one code reads both. */
#include "lemma/lemmatizer.h"

#include "lemma/dictionary.h"
#include "lemma/protocol.h"

enum { BATCH = 64 << 10 };

void lemmatizer_clear(Lemmatizer *lemmatizer) {
  client_free(lemmatizer->client);
  text_writer_clear(&lemmatizer->writer);
  buffer_clear(&lemmatizer->lines);
  buffer_clear(&lemmatizer->requests);
  buffer_clear(&lemmatizer->replies);
  buffer_clear(&lemmatizer->analyses);
}

/* A form that the protocol cannot carry is in no dictionary. The empty form, which is in none
 * either, is asked in its place, so that the line still gets a reply. */
static void ask(Lemmatizer *lemmatizer, const char *form) {
  if (strlen(form) > REQUEST_LIMIT || strpbrk(form, "\t\r\n")) form = "";
  if (lemmatizer->client) {
    put_text(&lemmatizer->requests, form);
    buffer_append_byte(&lemmatizer->requests, '\n');
    lemmatizer->asked++;
  } else {
    protocol_reply(lemmatizer->dictionary, form, &lemmatizer->replies);
  }
}

bool lemmatizer_add(Lemmatizer *lemmatizer, Word line, const char *form, GError **error) {
  buffer_append_byte(&lemmatizer->lines, (char)(form ? '?' : '='));
  put_word(&lemmatizer->lines, line);
  buffer_append_byte(&lemmatizer->lines, '\0');
  if (form) ask(lemmatizer, form);
  return (lemmatizer->lines.size < BATCH && lemmatizer->replies.size < BATCH &&
          !lemmatizer->lines.failed) ||
         lemmatizer_flush(lemmatizer, error);
}

static bool is_wanted(const Lemmatizer *lemmatizer, Analysis analysis) {
  if (word_is(analysis.lemma, UNDEFINED_VALUE) && word_is(analysis.category, UNDEFINED_VALUE))
    return false;
  const char *const *wanted = lemmatizer->categories;
  while (wanted && *wanted && !word_is(analysis.category, *wanted)) wanted++;
  return !wanted || *wanted;
}

/* Answers with the first reply of `replies`, and takes that away. */
static void answer_line(Lemmatizer *lemmatizer, Word line, Word *replies) {
  Buffer *analyses = &lemmatizer->analyses;
  analyses->size = 0;
  for (Word row; (row = word_take(replies, '\n')).length > 0;) {
    (void)word_take(&row, '\t');
    const Word lemma = word_take(&row, '\t');
    const Analysis analysis = {lemma, row};
    if (is_wanted(lemmatizer, analysis)) BUFFER_PUSH(analyses, analysis);
  }
  const size_t count = BUFFER_COUNT(analyses, Analysis);
  Analysis unknown = {word_of(UNDEFINED_VALUE), word_of(UNDEFINED_VALUE)};
  lemmatizer->answer(lemmatizer, line, count ? BUFFER_ITEMS(analyses, Analysis) : &unknown,
                     MAX(count, 1));
}

bool lemmatizer_flush(Lemmatizer *lemmatizer, GError **error) {
  Word lines = word_in(&lemmatizer->lines);
  if (!buffer_check(&lemmatizer->lines, error) || !buffer_check(&lemmatizer->requests, error) ||
      !buffer_check(&lemmatizer->replies, error)) {
    return false;
  }
  if (lemmatizer->asked > 0 && !client_ask(lemmatizer->client, word_in(&lemmatizer->requests),
                                           lemmatizer->asked, &lemmatizer->replies, error)) {
    return false;
  }
  Word replies = word_in(&lemmatizer->replies);
  while (lines.length > 0) {
    const Word flagged = word_take(&lines, '\0');
    const Word line = {flagged.text + 1, flagged.length - 1};
    if (flagged.text[0] == '?') {
      answer_line(lemmatizer, line, &replies);
    } else {
      put_word(&lemmatizer->writer.text, line);
      put_text(&lemmatizer->writer.text, "\n");
    }
  }
  lemmatizer->lines.size = lemmatizer->requests.size = lemmatizer->replies.size = 0;
  lemmatizer->asked = 0;
  return buffer_check(&lemmatizer->analyses, error) &&
         text_writer_flush(&lemmatizer->writer, error);
}

/* Looks forms up in batches, in a dictionary or through a server, and keeps the input's order. */
#ifndef CWBC_LEMMA_LEMMATIZER_H
#define CWBC_LEMMA_LEMMATIZER_H

#include "base/text_writer.h"
#include "lemma/client.h"

typedef struct {
  Word lemma, category;
} Analysis;

typedef struct Lemmatizer Lemmatizer;

/* Prints the result for a line. `analyses` are those of the wanted categories, or else one that is
 * undefined. It may reorder them. */
typedef void (*AnswerFunc)(Lemmatizer *lemmatizer, Word line, Analysis *analyses, size_t count);

/* Start with the first members set, and either `dictionary` or `client`. */
struct Lemmatizer {
  const CwbcDictionary *dictionary;
  Client *client;
  const char *const *categories;
  AnswerFunc answer;
  void *data; /* for `answer` */
  TextWriter writer;

  Buffer lines; /* each waiting line: '?' if it has a request or else '=', the text, and a NUL */
  Buffer requests, replies;
  size_t asked;
  Buffer analyses;
};

void lemmatizer_clear(Lemmatizer *lemmatizer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Lemmatizer, lemmatizer_clear)

/* Has `line` answered with the analyses of `form`; or printed as it is, if `form` is NULL. */
CHECKED bool lemmatizer_add(Lemmatizer *lemmatizer, Word line, const char *form, GError **error);
/* Answers all lines so far, and writes the text. */
CHECKED bool lemmatizer_flush(Lemmatizer *lemmatizer, GError **error);

/* Passes the vertical text in the NULL-terminated `paths` through, with a column of lemmas. */
CHECKED bool lemmatizer_annotate(Lemmatizer *lemmatizer, CwbcContext *context,
                                 const char *const *paths, GError **error);

#endif

/* The analyses of forms, as a table. */
#include "io/lines.h"
#include "lemma/dictionary.h"
#include "lemma/lemmatizer.h"

static void print_analyses(Lemmatizer *lemmatizer, Word form, Analysis *analyses, size_t count) {
  for (size_t i = 0; i < count; i++) {
    put_tsv_row(&lemmatizer->writer.text, form, analyses[i].lemma, analyses[i].category);
  }
}

static bool list_analyses(Lemmatizer *lemmatizer, CwbcContext *context, const char *const *forms,
                          GError **error) {
  g_auto(Queries) queries = {0};
  if (!queries_open(&queries, context, forms, error)) return false;
  lemmatizer->answer = print_analyses;
  for (;;) {
    const char *form = NULL;
    if (queries_would_wait(&queries) && !lemmatizer_flush(lemmatizer, error)) return false;
    if (!context_continue(context, error) || !queries_next(&queries, true, &form, error)) {
      return false;
    }
    if (!form) return lemmatizer_flush(lemmatizer, error);
    if (!lemmatizer_add(lemmatizer, word_of(form), form, error)) return false;
  }
}

static void warn_of_unknown(CwbcContext *context, const CwbcDictionary *dictionary,
                            const char *const *categories) {
  g_autofree const char **known = dictionary_categories(dictionary);
  for (; *categories; categories++) {
    if (g_strv_contains(known, *categories)) continue;
    g_autofree char *shown = excerpt(*categories, strlen(*categories));
    const char *nearest = cwbc_nearest_name(*categories, known);
    g_autofree char *hint = nearest ? g_strdup_printf("\nDid you mean '%s'?", nearest) : NULL;
    context_warn(context, "the dictionary has no category '%s'%s", shown, hint ? hint : "");
  }
}

bool cwbc_lemmatize(CwbcContext *context, const CwbcDictionary *dictionary,
                    const char *const *operands, const CwbcLemmatizeOptions *options,
                    CwbcWriteFunc write, void *data, GError **error) {
  if (!dictionary == !options->server) {
    return fail(error, CWBC_ERROR_USAGE,
                "the analyses must come from a dictionary or from a server\nGive one of the two.");
  }
  g_auto(Lemmatizer) lemmatizer = {.dictionary = dictionary,
                                   .categories = options->categories,
                                   .writer = {.write = write, .data = data}};
  if (options->server) {
    lemmatizer.client = client_connect(context, options->server, error);
    if (!lemmatizer.client) return false;
  } else if (options->categories) {
    warn_of_unknown(context, dictionary, options->categories);
  }
  if (!options->vrt) return list_analyses(&lemmatizer, context, operands, error);
  const char *const standard_input[] = {"-", NULL};
  return lemmatizer_annotate(&lemmatizer, context, operands ? operands : standard_input, error);
}

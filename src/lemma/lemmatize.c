/* Prints the analyses of forms as a table, or adds a column of lemmas to vertical text.
 *
 * Input lines are gathered, their forms are looked up as one batch, in a dictionary or through a
 * server, and the lines are printed with the answers in the order of the input. A local dictionary
 * answers in the format of the protocol too, so one code reads both. */
#include <inttypes.h>
#include <stdlib.h>

#include "base/text_writer.h"
#include "input/markup.h"
#include "io/lines.h"
#include "lemma/dictionary.h"
#include "lemma/protocol.h"
#include "text/value.h"

typedef struct {
  Word lemma, category;
} Analysis;

typedef struct {
  CwbcContext *context;
  const CwbcLemmatizeOptions *options;
  const CwbcDictionary *dictionary; /* if NULL, the client asks a server */
  Client client;
  TextWriter writer;

  Buffer lines; /* each waiting line: '?' if it has a request or else '=', the text, and a NUL */
  Buffer requests, replies;
  size_t asked;
  Buffer analyses;

  /* For vertical text: */
  OpenComment open_comment;
  size_t word_column;
  ValueRules rules;
  NfcCache *cache;
  Buffer form;
  uint64_t with_bars; /* lemmas that a feature set cannot hold */
} Lemmatizer;

enum { BATCH = 64 << 10 };

static void lemmatizer_clear(Lemmatizer *lemmatizer) {
  client_clear(&lemmatizer->client);
  text_writer_clear(&lemmatizer->writer);
  buffer_clear(&lemmatizer->lines);
  buffer_clear(&lemmatizer->requests);
  buffer_clear(&lemmatizer->replies);
  buffer_clear(&lemmatizer->analyses);
  buffer_clear(&lemmatizer->form);
  g_free(lemmatizer->cache);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Lemmatizer, lemmatizer_clear)

/* ---- Printing the answer for a line ---- */

static int compare_lemmas(const void *a, const void *b) {
  const Word x = ((const Analysis *)a)->lemma, y = ((const Analysis *)b)->lemma;
  const int order = memcmp(x.text, y.text, MIN(x.length, y.length));
  return order ? order : (x.length > y.length) - (x.length < y.length);
}

static void put_without_markup(Buffer *out, Word text) {
  for (size_t i = 0; i < text.length; i++) {
    const char byte = text.text[i];
    if (byte == '&' || byte == '<' || byte == '>') {
      put_text(out, byte == '&' ? "&amp;" : byte == '<' ? "&lt;" : "&gt;");
    } else {
      buffer_append_byte(out, byte);
    }
  }
}

static void print_token(Lemmatizer *lemmatizer, Word line, Analysis *analyses, size_t count) {
  Buffer *out = &lemmatizer->writer.text;
  qsort(analyses, count, sizeof *analyses, compare_lemmas);
  const bool ambiguous = !word_equals(analyses[0].lemma, analyses[count - 1].lemma);
  put_word(out, line);
  put_text(out, ambiguous ? "\t|" : "\t");
  for (size_t i = 0; i < count; i++) {
    const Word lemma = analyses[i].lemma;
    if (i > 0 && word_equals(lemma, analyses[i - 1].lemma)) continue;
    lemmatizer->with_bars += memchr(lemma.text, '|', lemma.length) != NULL;
    put_without_markup(out, lemma);
    put_text(out, ambiguous ? "|" : "");
  }
  put_text(out, "\n");
}

/* `analyses` are those of the wanted categories, or else one that is undefined. */
static void print_answer(Lemmatizer *lemmatizer, Word line, Analysis *analyses, size_t count) {
  if (lemmatizer->options->vrt) {
    print_token(lemmatizer, line, analyses, count);
    return;
  }
  for (size_t i = 0; i < count; i++) {
    put_tsv_row(&lemmatizer->writer.text, line, analyses[i].lemma, analyses[i].category);
  }
}

/* ---- Batches ---- */

/* A form that the protocol cannot carry is in no dictionary. The empty form, which is in none
 * either, is asked in its place, so that the line still gets a reply. */
static void ask(Lemmatizer *lemmatizer, const char *form) {
  if (strlen(form) > REQUEST_LIMIT || strpbrk(form, "\t\r\n")) form = "";
  if (lemmatizer->dictionary) {
    protocol_reply(lemmatizer->dictionary, form, &lemmatizer->replies);
  } else {
    put_text(&lemmatizer->requests, form);
    buffer_append_byte(&lemmatizer->requests, '\n');
    lemmatizer->asked++;
  }
}

static bool is_wanted(const Lemmatizer *lemmatizer, Analysis analysis) {
  if (word_is(analysis.lemma, UNDEFINED_VALUE) && word_is(analysis.category, UNDEFINED_VALUE))
    return false;
  const char *const *wanted = lemmatizer->options->categories;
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
  print_answer(lemmatizer, line, count ? BUFFER_ITEMS(analyses, Analysis) : &unknown,
               MAX(count, 1));
}

/* Answers all lines so far, and writes the text. */
static bool lemmatizer_flush(Lemmatizer *lemmatizer, GError **error) {
  Word lines = word_in(&lemmatizer->lines);
  if (!buffer_check(&lemmatizer->lines, error) || !buffer_check(&lemmatizer->requests, error) ||
      !buffer_check(&lemmatizer->replies, error)) {
    return false;
  }
  if (lemmatizer->asked > 0 && !client_ask(&lemmatizer->client, word_in(&lemmatizer->requests),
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

/* Has `line` answered with the analyses of `form`; or printed as it is, if `form` is NULL. */
static bool lemmatizer_add(Lemmatizer *lemmatizer, Word line, const char *form, GError **error) {
  buffer_append_byte(&lemmatizer->lines, (char)(form ? '?' : '='));
  put_word(&lemmatizer->lines, line);
  buffer_append_byte(&lemmatizer->lines, '\0');
  if (form) ask(lemmatizer, form);
  return (lemmatizer->lines.size < BATCH && lemmatizer->replies.size < BATCH &&
          !lemmatizer->lines.failed) ||
         lemmatizer_flush(lemmatizer, error);
}

/* ---- Vertical text; tokens are told from markup, and decoded, as build does it ---- */

/* For the comment that names the columns: the same with ours added. Otherwise NULL. */
static char *extend_declaration(Lemmatizer *lemmatizer, const char *line) {
  const char *line_end = line + strlen(line);
  const char *close = NULL;
  const char *start = markup_find_column_names(line, line_end, &close);
  if (!start || close == line_end) return NULL;
  g_autofree char *list = g_strstrip(g_strndup(start, (size_t)(close - start)));
  g_auto(GStrv) names = g_regex_split_simple("/?(?:\\s+|$)", list, 0, 0);
  for (size_t i = 0; names[i]; i++) {
    if (strcmp(names[i], "word") == 0) lemmatizer->word_column = i;
  }
  g_autoptr(GString) name = g_string_new("lemma");
  for (size_t number = 2; g_strv_contains((const char *const *)names, name->str); number++) {
    g_string_printf(name, "lemma%zu", number);
  }
  return g_strdup_printf("%.*s %s %s/ %s", (int)(start - line), line, list, name->str, close);
}

static bool is_token(Lemmatizer *lemmatizer, Word line) {
  const char *end = skip_blanks_back(line.text, line.text + line.length);
  const MarkupKind kind = markup_classify_line(line.text, end, &lemmatizer->open_comment);
  /* With a column added, a tag that is split over lines would pass for a token. */
  return kind >= MARKUP_TOKEN && kind != MARKUP_SPLIT;
}

static bool add_line(Lemmatizer *lemmatizer, Word line, GError **error) {
  if (!is_token(lemmatizer, line)) {
    g_autofree char *extended = extend_declaration(lemmatizer, line.text);
    return lemmatizer_add(lemmatizer, extended ? word_of(extended) : line, NULL, error);
  }
  Word rest = line, field = word_take(&rest, '\t');
  for (size_t i = 0; i < lemmatizer->word_column; i++) field = word_take(&rest, '\t');
  Buffer *form = &lemmatizer->form;
  form->size = 0;
  (void)value_append(&lemmatizer->rules, lemmatizer->cache, field.text, field.length, form);
  buffer_append_byte(form, '\0');
  return buffer_check(form, error) && lemmatizer_add(lemmatizer, line, form->data, error);
}

static bool annotate_file(Lemmatizer *lemmatizer, const char *path, GError **error) {
  const CwbcContext *context = lemmatizer->context;
  g_autoptr(LineReader) reader = line_reader_open(context, path, NULL, error);
  if (!reader) return false;
  for (;;) {
    char *line = NULL;
    size_t length = 0;
    if (!line_reader_ready(reader) && !lemmatizer_flush(lemmatizer, error)) return false;
    if (!context_continue(context, error) || !line_reader_next(reader, &line, &length, error)) {
      return false;
    }
    if (!line) return lemmatizer_flush(lemmatizer, error);
    if (!require_utf8(reader, line, error) || !add_line(lemmatizer, (Word){line, length}, error)) {
      return false;
    }
  }
}

/* Passes the vertical text in the NULL-terminated `paths` through, with a column of lemmas. */
static bool annotate(Lemmatizer *lemmatizer, const char *const *paths, GError **error) {
  lemmatizer->cache = g_new0(NfcCache, 1);
  lemmatizer->rules = (ValueRules){
      .charset = charset_named("utf8"), .trimming = TRIM_SPACES, .entities = ENTITIES_NUMERIC};
  for (; *paths; paths++) {
    if (!annotate_file(lemmatizer, *paths, error)) return false;
  }
  if (lemmatizer->with_bars > 0) {
    context_warn(
        lemmatizer->context,
        "a column of feature sets will take the '|' within a lemma for a separator (lemmas "
        "with one: %" PRIu64 ")",
        lemmatizer->with_bars);
  }
  return true;
}

/* ---- A table ---- */

static bool list_analyses(Lemmatizer *lemmatizer, const char *const *forms, GError **error) {
  const CwbcContext *context = lemmatizer->context;
  g_auto(Queries) queries = {0};
  if (!queries_open(&queries, context, forms, error)) return false;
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
  g_auto(Lemmatizer) lemmatizer = {context, options, dictionary,
                                   .client = {.context = context, .address = options->server},
                                   .writer = {.write = write, .data = data}};
  if (options->server && !client_connect(&lemmatizer.client, error)) return false;
  if (dictionary && options->categories) warn_of_unknown(context, dictionary, options->categories);
  if (!options->vrt) return list_analyses(&lemmatizer, operands, error);
  const char *const standard_input[] = {"-", NULL};
  return annotate(&lemmatizer, operands ? operands : standard_input, error);
}

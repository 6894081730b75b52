/* Adds a column of lemmas to vertical text. Tokens are told from markup, and decoded, as build does
 * it. */
#include <inttypes.h>
#include <stdlib.h>

#include "input/markup.h"
#include "io/lines.h"
#include "lemma/lemmatizer.h"
#include "text/value.h"

typedef struct {
  OpenComment open_comment;
  size_t word_column;
  ValueRules rules;
  NfcCache cache;
  Buffer form;
  uint64_t with_bars; /* lemmas that a feature set cannot hold */
} Annotation;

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
  Annotation *annotation = lemmatizer->data;
  Buffer *out = &lemmatizer->writer.text;
  qsort(analyses, count, sizeof *analyses, compare_lemmas);
  const bool ambiguous = !word_equals(analyses[0].lemma, analyses[count - 1].lemma);
  put_word(out, line);
  put_text(out, ambiguous ? "\t|" : "\t");
  for (size_t i = 0; i < count; i++) {
    const Word lemma = analyses[i].lemma;
    if (i > 0 && word_equals(lemma, analyses[i - 1].lemma)) continue;
    annotation->with_bars += memchr(lemma.text, '|', lemma.length) != NULL;
    put_without_markup(out, lemma);
    put_text(out, ambiguous ? "|" : "");
  }
  put_text(out, "\n");
}

/* For the comment that names the columns: the same with ours added. Otherwise NULL. */
static char *extend_declaration(Annotation *annotation, const char *line) {
  const char *line_end = line + strlen(line);
  const char *close = NULL;
  const char *start = markup_find_column_names(line, line_end, &close);
  if (!start || close == line_end) return NULL;
  g_autofree char *list = g_strstrip(g_strndup(start, (size_t)(close - start)));
  g_auto(GStrv) names = g_regex_split_simple("/?(?:\\s+|$)", list, 0, 0);
  for (size_t i = 0; names[i]; i++) {
    if (strcmp(names[i], "word") == 0) annotation->word_column = i;
  }
  g_autoptr(GString) name = g_string_new("lemma");
  for (size_t number = 2; g_strv_contains((const char *const *)names, name->str); number++) {
    g_string_printf(name, "lemma%zu", number);
  }
  return g_strdup_printf("%.*s %s %s/ %s", (int)(start - line), line, list, name->str, close);
}

static bool is_token(Annotation *annotation, Word line) {
  const char *end = skip_blanks_back(line.text, line.text + line.length);
  const MarkupKind kind = markup_classify_line(line.text, end, &annotation->open_comment);
  /* With a column added, a tag that is split over lines would pass for a token. */
  return kind >= MARKUP_TOKEN && kind != MARKUP_SPLIT;
}

static bool add_line(Lemmatizer *lemmatizer, Word line, GError **error) {
  Annotation *annotation = lemmatizer->data;
  if (!is_token(annotation, line)) {
    g_autofree char *extended = extend_declaration(annotation, line.text);
    return lemmatizer_add(lemmatizer, extended ? word_of(extended) : line, NULL, error);
  }
  Word rest = line, field = word_take(&rest, '\t');
  for (size_t i = 0; i < annotation->word_column; i++) field = word_take(&rest, '\t');
  Buffer *form = &annotation->form;
  form->size = 0;
  (void)value_append(&annotation->rules, &annotation->cache, field.text, field.length, form);
  buffer_append_byte(form, '\0');
  return buffer_check(form, error) && lemmatizer_add(lemmatizer, line, form->data, error);
}

static bool annotate_file(Lemmatizer *lemmatizer, const CwbcContext *context, const char *path,
                          GError **error) {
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

bool lemmatizer_annotate(Lemmatizer *lemmatizer, CwbcContext *context, const char *const *paths,
                         GError **error) {
  g_autofree Annotation *annotation = g_new0(Annotation, 1);
  annotation->rules = (ValueRules){
      .charset = charset_named("utf8"), .trimming = TRIM_SPACES, .entities = ENTITIES_NUMERIC};
  lemmatizer->answer = print_token;
  lemmatizer->data = annotation;
  bool sound = true;
  for (; sound && *paths; paths++) sound = annotate_file(lemmatizer, context, *paths, error);
  buffer_clear(&annotation->form);
  if (sound && annotation->with_bars > 0) {
    context_warn(
        context,
        "a column of feature sets will take the '|' within a lemma for a separator (lemmas "
        "with one: %" PRIu64 ")",
        annotation->with_bars);
  }
  return sound;
}

#include "support/random_document.h"

typedef struct {
  GRand *random;
  GString *text;
  int deepest;
  int vocabulary;
} Writer;

static int below(const Writer *writer, int limit) {
  return g_rand_int_range(writer->random, 0, limit);
}

static void add_tokens(const Writer *writer) {
  static const char *const STEMS[] = {"a",    "caf", "café",
                                      "&lt;", "Ω",   "a-token-of-more-than-16-bytes"};
  for (int count = 1 + below(writer, 12); count > 0; count--) {
    const int stem = below(writer, G_N_ELEMENTS(STEMS));
    const int number = below(writer, writer->vocabulary);
    g_string_append_printf(writer->text, "%s%d\tp%d\n", STEMS[stem], number, number % 7);
  }
}

static void open_tag(const Writer *writer, const char *tag) {
  static const char *const KEYS[] = {"id", "h", "year"};
  g_string_append_printf(writer->text, "<%s", tag);
  for (int i = 0, start = below(writer, 3); i < 3; i++) {
    if (below(writer, 6) > 0) continue;
    const int length = below(writer, 4);
    g_string_append_printf(writer->text, " %s=\"%.*s\"", KEYS[(start + i) % 3], length, "xyz");
  }
  g_string_append(writer->text, ">\n");
}

/* No phrase is empty, since that would leave no trace to flatten it by. */
static void add_phrases(const Writer *writer) {
  int depth = 0;
  for (int steps = below(writer, 8); steps > 0 || depth > 0; steps--) {
    if (steps > 0 && depth < writer->deepest && below(writer, 3) > 0) {
      open_tag(writer, "np");
      depth++;
      if (steps > 1 && depth < writer->deepest && below(writer, 3) == 0) {
        open_tag(writer, "np");
        depth++;
      }
      add_tokens(writer);
    } else if (depth > 0) {
      g_string_append(writer->text, "</np>\n");
      depth--;
      if (below(writer, 2)) add_tokens(writer);
    }
  }
}

static void add_quotation(const Writer *writer) {
  for (int starts = 1 + (below(writer, 4) == 0); starts > 0; starts--) {
    open_tag(writer, "q");
    add_tokens(writer);
  }
  g_string_append(writer->text, "</q>\n");
}

void add_random_document(GRand *random, gboolean sloppy, GString *text) {
  Writer writer = {random, text, 0, 0};
  writer.deepest = below(&writer, 5);
  writer.vocabulary = 1 << below(&writer, 10);
  open_tag(&writer, "text");
  for (int sentences = 1 + below(&writer, 4); sentences > 0; sentences--) {
    const gboolean marked = below(&writer, 3) > 0;
    if (marked) open_tag(&writer, "s");
    add_tokens(&writer);
    add_phrases(&writer);
    if (below(&writer, 8) == 0) add_quotation(&writer);
    if (below(&writer, 20) == 0) g_string_append(text, "<gap why=\"empty\">\n</gap>\n");
    if (marked) g_string_append(text, "</s>\n");
  }
  if (sloppy) g_string_append(text, "</np>\n");
  g_string_append(text, "</text>\n");
}

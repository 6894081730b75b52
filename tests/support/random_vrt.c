#include "support/random_vrt.h"

#include <string.h>

#include "support/random_plan.h"

enum { VALUE_LIMIT = 4096, CWB_LINE_LIMIT = 65534 };

static const char BYTE_ORDER_MARK[] = "\xef\xbb\xbf";

typedef struct {
  RandomPlan plan;
  GString *text;
  int oddness;    /* percent of choices that leave the plain path */
  int vocabulary; /* how many plain words there are */
  int tag_share;  /* percent of lines */
  bool crlf;
} Writer;

static bool odd(const Writer *writer) { return random_percent(&writer->plan, writer->oddness); }
static bool rarely(const Writer *writer) { return odd(writer) && random_percent(&writer->plan, 4); }
static void put(Writer *writer, const char *text) { g_string_append(writer->text, text); }
#define PUT_ONE_OF(writer, ...) \
  put((writer), RANDOM_OF(&(writer)->plan, ((const char *const[]){__VA_ARGS__})))

static bool may_be_invalid(const Writer *writer) {
  return writer->plan.sample->options.clean || (writer->plan.mistaken && rarely(writer));
}

static bool is_refused(const RandomPlan *plan, int byte) {
  for (const uint8_t *range = (const uint8_t *)plan->refused; *range; range += 2) {
    if (byte >= range[0] && byte <= range[1]) return true;
  }
  return false;
}

static void put_high_byte(Writer *writer) {
  const int byte = 0x80 + random_below(&writer->plan, 0x80);
  const bool disputed = byte == 0xac && is_refused(&writer->plan, byte);
  const bool usable = !is_refused(&writer->plan, byte) || (!disputed && may_be_invalid(writer));
  g_string_append_c(writer->text, usable ? (char)byte : 'y');
}

static void put_unicode(Writer *writer) {
  if (random_percent(&writer->plan, 15) && may_be_invalid(writer)) {
    PUT_ONE_OF(writer, "\x80", "\xc3", "\xc0\xaf", "\xe2\x82", "\xed\xa0\x80", "\xf4\x90\x80\x80",
               "\xf0\x9f\x98", "\xe0\x9f\xbf", "\xf8\x88\x80\x80\x80", "\xfe");
  } else if (random_percent(&writer->plan, 15)) {
    const int limit = RANDOM_OF(&writer->plan, ((const int[]){0x400, 0x2000, 0xd000}));
    g_string_append_unichar(writer->text, (gunichar)(0x80 + random_below(&writer->plan, limit)));
  } else {
    /* Composed and not, marks out of order, singletons (some become ASCII), jamo, exclusions, and
     * the stroke that composes with "<", "=" and ">". */
    PUT_ONE_OF(writer, "\u00e9", "e\u0301", "\u0301", "a\u0307\u0323", "\u212b", "\u037e", "\u212a",
               "\u1fef", "\u1100\u1161\u11a8", "\uac00", "\u0958", "\u0338", "\u0344", "\u00df",
               "\u0416", "\u4e2d", "\U0001f600", "\u00a0", "\ufeff", "\uffff", "\xc2\x85",
               "\U0010ffff", "\U0001d15e");
  }
}

static void put_non_ascii(Writer *writer) {
  if (writer->plan.utf8) {
    put_unicode(writer);
  } else {
    put_high_byte(writer);
  }
}

/* Low numbers are the common ones, and lengths vary, as in real text. */
static void put_plain_word(Writer *writer) {
  static const char *const STEMS[] = {"",
                                      "the",
                                      "a",
                                      "Haus",
                                      "seventy",
                                      "eighteen",
                                      "fifteen-letters",
                                      "incomprehensibilities-and-longer"};
  const int number =
      random_below(&writer->plan, 1 + random_below(&writer->plan, writer->vocabulary));
  put(writer, STEMS[(size_t)number % G_N_ELEMENTS(STEMS)]);
  if (number == 0 || number >= (int)G_N_ELEMENTS(STEMS)) {
    g_string_append_printf(writer->text, "%x", number);
  }
}

static void put_fragment(Writer *writer) {
  switch (random_below(&writer->plan, 8)) {
    case 0:
    case 1:
      put_non_ascii(writer);
      break;
    case 2:
      PUT_ONE_OF(writer, "&lt;", "&gt;", "&amp;", "&quot;", "&apos;", "&amp;lt;", "&", "&amp",
                 "&#38;", "&LT;", "&nbsp;");
      break;
    case 3:
      PUT_ONE_OF(writer, "|", "|", "_", "||", "|b|a|", "b|a|b");
      break;
    case 4:
      PUT_ONE_OF(writer, " ", " ", "  ", "<", ">", "/", "\"", "'", "=", "#", "\\", "\x01", "\x0b",
                 "\x1f", "\x7f");
      break;
    default:
      put_plain_word(writer);
  }
}

/* Ends near the limit, where the cut may fall inside a character, an entity or a set. */
static void put_long_value(Writer *writer) {
  const size_t end = writer->text->len + VALUE_LIMIT - (size_t)random_below(&writer->plan, 12);
  while (writer->text->len < end) g_string_append_c(writer->text, 'x');
  for (int i = random_below(&writer->plan, 5); i > 0; i--) put_fragment(writer);
}

static void put_value(Writer *writer, bool may_be_long) {
  if (may_be_long && rarely(writer)) {
    put_long_value(writer);
  } else if (odd(writer)) {
    for (int i = random_below(&writer->plan, 5); i > 0; i--) put_fragment(writer);
  } else {
    put_plain_word(writer);
  }
}

static void put_blanks(Writer *writer) {
  if (odd(writer)) PUT_ONE_OF(writer, " ", " ", "  ", "\t", " \t ");
}

static void put_tag_attribute(Writer *writer) {
  const char *quote = odd(writer) ? (random_percent(&writer->plan, 50) ? "'" : "") : "\"";
  put(writer, rarely(writer) ? "" : " ");
  PUT_ONE_OF(writer, "id", "id", "n", "type", "x-y", "other");
  if (rarely(writer)) PUT_ONE_OF(writer, ":", " =", "\"");
  put_blanks(writer);
  put(writer, rarely(writer) ? "" : "=");
  put_blanks(writer);
  put(writer, quote);
  put_value(writer, writer->plan.beyond_cwb);
  put(writer, rarely(writer) ? "" : quote);
}

static void put_tag_name(Writer *writer) {
  const GPtrArray *tags = writer->plan.tags;
  if (tags->len > 0 && !(odd(writer) && random_percent(&writer->plan, 40))) {
    put(writer, tags->pdata[random_below(&writer->plan, (int)tags->len)]);
  } else {
    PUT_ONE_OF(writer, "s", "S", "g", "sent", "np1", "np4", "text_id", "s_n1", "tex", "3");
  }
}

/* Numbered input refuses whatever is neither a tag nor a numbered line. */
static bool may_be_anything(const Writer *writer) {
  return !writer->plan.sample->options.numbered || (writer->plan.mistaken && rarely(writer));
}

static void put_tag(Writer *writer) {
  const bool end = random_percent(&writer->plan, 45);
  put(writer, end ? "</" : "<");
  put_tag_name(writer);
  if (rarely(writer) && may_be_anything(writer)) put_fragment(writer);
  if (odd(writer) && random_percent(&writer->plan, 25)) {
    PUT_ONE_OF(writer, " ", "\t", "/", "> ");
    put_value(writer, writer->plan.beyond_cwb);
  } else if (!end || rarely(writer)) {
    for (int i = random_below(&writer->plan, 4); i > 0; i--) {
      if (writer->text->str[writer->text->len - 1] != '"') put(writer, " ");
      put_tag_attribute(writer);
    }
  }
  if (odd(writer)) {
    PUT_ONE_OF(writer, "/>", " />", " >", "> ", ">\t", "//>", " ", ">\tX\tY", ">\tX", ">>", "/ >");
  } else {
    put(writer, ">");
  }
}

static void put_token(Writer *writer) {
  if (writer->plan.sample->options.numbered && !may_be_anything(writer)) {
    g_string_append_printf(writer->text, "%d", random_below(&writer->plan, 30));
    if (odd(writer)) PUT_ONE_OF(writer, "-12", ".1", "-", ".", "007", "0");
    put(writer, "\t");
  }
  int fields = MAX(writer->plan.columns, 1);
  if (odd(writer) && random_percent(&writer->plan, 30)) fields = 1 + random_below(&writer->plan, 7);
  for (int i = 0; i < fields; i++) {
    if (i > 0) put(writer, "\t");
    put_value(writer, true);
  }
}

static bool skips_empty_lines(const RandomVrt *sample) {
  for (guint i = 0; i < sample->declarations->len; i++) {
    if (g_array_index(sample->declarations, RandomDeclaration, i).kind == CWBC_DECLARE_SENTENCES) {
      return true;
    }
  }
  return sample->options.skip_empty;
}

/* An empty line, a comment or a declaration, as far as the flags let it pass. */
static void put_other_line(Writer *writer) {
  const RandomVrt *sample = writer->plan.sample;
  const bool anything = may_be_anything(writer);
  if (random_percent(&writer->plan, 70) && (anything || skips_empty_lines(sample))) return;
  if (random_percent(&writer->plan, 60) && (anything || sample->options.xml)) {
    PUT_ONE_OF(writer, "<?xml version=\"1.0\"?>", "<!-- a\tcomment -->", "<!DOCTYPE x>", "<!",
               "<?");
  } else if (anything && random_percent(&writer->plan, 50)) {
    PUT_ONE_OF(writer, "<", "</", "<>", "< s>", "</>", "<s", "<3", "\t", "<s:x>");
  } else {
    PUT_ONE_OF(writer, "#", "# sent_id = 1", "#\tSYM");
  }
}

static void put_beyond_cwb(Writer *writer) {
  if (writer->plan.sample->options.clean) g_string_append_c(writer->text, '\0');
  if (!random_percent(&writer->plan, 10)) return;
  for (int i = 0; i < CWB_LINE_LIMIT; i++) g_string_append_c(writer->text, 'z');
}

static void put_line(Writer *writer) {
  const size_t start = writer->text->len;
  const bool strips = writer->plan.sample->options.strip_blanks;
  if (odd(writer) && random_percent(&writer->plan, 20) && (strips || may_be_anything(writer))) {
    PUT_ONE_OF(writer, " ", "   ");
  }
  if (random_percent(&writer->plan, writer->tag_share)) {
    put_tag(writer);
  } else if (random_percent(&writer->plan, 8)) {
    put_other_line(writer);
  } else {
    put_token(writer);
    if (writer->plan.beyond_cwb && rarely(writer)) put_beyond_cwb(writer);
    /* In a first line, a lone CR would pass for the file's kind of line end. */
    if (start > 0 && rarely(writer)) put(writer, "\rx");
  }
  if (writer->plan.utf8 && rarely(writer)) {
    g_string_insert(writer->text, (gssize)start, BYTE_ORDER_MARK);
  }
  /* CWB cuts a long line that starts with a mark. */
  if (writer->text->len - start >= VALUE_LIMIT - 8 && !writer->plan.beyond_cwb &&
      g_str_has_prefix(writer->text->str + start, BYTE_ORDER_MARK)) {
    g_string_erase(writer->text, (gssize)start, (gssize)(writer->text->len - start));
    put(writer, "1\tx");
  }
  put(writer, rarely(writer) ? "\r\r\n" : writer->crlf ? "\r\n" : "\n");
}

static GString *write_file(Writer *writer) {
  const int limit = RANDOM_OF(&writer->plan, ((const int[]){4, 30, 30, 200, 200, 200, 2500}));
  writer->text = g_string_new("");
  writer->crlf = random_percent(&writer->plan, 10);
  for (int i = random_below(&writer->plan, limit); i > 0; i--) put_line(writer);
  GString *text = writer->text;
  /* These two would be the mark of UTF-16. */
  if (g_str_has_prefix(text->str, "\xff\xfe") || g_str_has_prefix(text->str, "\xfe\xff")) {
    text->str[0] = 'x';
  }
  if (text->len > 0 && random_percent(&writer->plan, 20)) {
    g_string_truncate(text, text->len - 1);
    while (text->len > 0 && text->str[text->len - 1] == '\r')
      g_string_truncate(text, text->len - 1);
  }
  return text;
}

static void free_text(void *text) { g_string_free(text, TRUE); }
static void clear_declaration(void *item) { g_free(((RandomDeclaration *)item)->text); }

RandomVrt *random_vrt_new(uint32_t seed, RandomVrtExtras extras) {
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);
  g_autoptr(GPtrArray) tags = g_ptr_array_new();
  RandomVrt *sample = g_new0(RandomVrt, 1);
  sample->declarations = g_array_new(FALSE, FALSE, sizeof(RandomDeclaration));
  g_array_set_clear_func(sample->declarations, clear_declaration);
  sample->files = g_ptr_array_new_with_free_func(free_text);

  Writer writer = {.plan = {.random = random, .sample = sample, .tags = tags}};
  RandomPlan *plan = &writer.plan;
  plan->mistaken = random_percent(plan, 15) && (extras & RANDOM_VRT_MISTAKES);
  plan->beyond_cwb = extras & RANDOM_VRT_BEYOND_CWB;
  random_plan_flags(plan);
  writer.oddness = RANDOM_OF(plan, ((const int[]){1, 10, 30, 30, 60}));
  writer.vocabulary = RANDOM_OF(plan, ((const int[]){2, 20, 300, 100000}));
  writer.tag_share = RANDOM_OF(plan, ((const int[]){3, 25, 25, 60}));
  const int files = random_percent(plan, 70) ? 1 : 2 + random_below(plan, 2);
  for (int i = 0; i < files; i++) g_ptr_array_add(sample->files, write_file(&writer));
  return sample;
}

void random_vrt_free(RandomVrt *sample) {
  if (!sample) return;
  g_array_unref(sample->declarations);
  g_ptr_array_unref(sample->files);
  g_strfreev(sample->flags);
  g_free(sample);
}

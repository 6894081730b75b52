/* Divides a line into tags, comments and declarations. Where that fails, the line is a token: "<3"
 * and "<unk>" with a further field are no markup. */
#include "input/markup.h"

#include "base/limits.h"

static const char *find(const char *text, const char *end, char wanted) {
  return memchr(text, wanted, (size_t)(end - text));
}

/* ---- Comments and declarations ---- */

static const char *skip_past(OpenComment *open_comment, const char *text, const char *end,
                             const char *last) {
  const char *found = memmem(text, (size_t)(end - text), last, strlen(last));
  if (!found) return end;
  *open_comment = COMMENT_NONE;
  return found + strlen(last);
}

static const char *skip_declaration(OpenComment *open_comment, const char *text, const char *end) {
  for (; text < end && *open_comment != COMMENT_NONE; text++) {
    if (*text == '"') {
      const char *closing = find(text + 1, end, '"');
      if (closing) text = closing;
    } else if (*open_comment == COMMENT_SUBSET) {
      if (*text == ']') *open_comment = COMMENT_DECLARATION;
    } else if (*text == '[' || *text == '>') {
      *open_comment = *text == '[' ? COMMENT_SUBSET : COMMENT_NONE;
    }
  }
  return text;
}

const char *comment_skip(OpenComment *open_comment, const char *text, const char *end) {
  if (*open_comment == COMMENT_PLAIN) return skip_past(open_comment, text, end, "-->");
  if (*open_comment == COMMENT_INSTRUCTION) return skip_past(open_comment, text, end, "?>");
  return skip_declaration(open_comment, text, end);
}

/* As in "<?php<TAB>NN": a first field without spaces, and a further one. */
static bool has_token_shape(const char *text, const char *end) {
  while (text < end && !is_blank(*text)) text++;
  return text < end && *text == '\t';
}

/* "<!wow" and "<?php" are tokens, which must not swallow the lines up to some later ">". */
static bool may_span_lines(const char *text, const char *end) {
  static const char *const OPENINGS[] = {"<!--",      "<?xml",     "<!DOCTYPE", "<!ENTITY",
                                         "<!ELEMENT", "<!ATTLIST", "<!NOTATION"};
  if (has_token_shape(text, end)) return false;
  for (size_t i = 0; i < G_N_ELEMENTS(OPENINGS); i++) {
    const size_t length = strlen(OPENINGS[i]);
    if ((size_t)(end - text) >= length && g_ascii_strncasecmp(text, OPENINGS[i], length) == 0) {
      return true;
    }
  }
  return text[1] == '?' && find(text, end, '=');
}

static Markup read_comment_or_declaration(const char *text, const char *end) {
  Markup markup = {.kind = MARKUP_COMMENT};
  const bool is_comment = starts_with(text, end, "<!--");
  if (!is_comment && (end - text < 3 || !g_ascii_isalpha(text[2]))) {
    return (Markup){.kind = starts_with(text, end, "<![CDATA[") ? MARKUP_MIXED : MARKUP_TOKEN};
  }
  markup.open_comment = is_comment       ? COMMENT_PLAIN
                        : text[1] == '?' ? COMMENT_INSTRUCTION
                                         : COMMENT_DECLARATION;
  markup.next = comment_skip(&markup.open_comment, text + (is_comment ? 4 : 2), end);
  if (markup.open_comment != COMMENT_NONE && !may_span_lines(text, end)) markup.kind = MARKUP_TOKEN;
  return markup;
}

/* ---- Tags ---- */

static bool starts_name(const char *text, const char *end) {
  if (text == end) return false;
  /* XML would allow "<_>", but that is a face. */
  while (text + 1 < end && *text == '_' && !g_ascii_isalnum(text[1])) text++;
  if ((uint8_t)*text < 0x80) return g_ascii_isalpha(*text) || *text == '_';
  const gunichar character = g_utf8_get_char_validated(text, end - text);
  return g_unichar_validate(character) && g_unichar_isalpha(character);
}

/* The first ">" that is not within a quoted value, or NULL. */
static const char *find_tag_end(const char *text, const char *end, bool *has_values) {
  for (bool has_tab = false; text < end; text++) {
    if (*text == '>') return has_tab && !*has_values ? NULL : text;
    has_tab |= *text == '\t';
    if (*text != '=') continue;
    *has_values = true;
    const char *quote = skip_blanks(text + 1, end);
    if (quote == end || (*quote != '"' && *quote != '\'')) continue;
    text = find(quote + 1, end, *quote);
    /* A quote that is never closed is the attributes' fault, and is reported as such. */
    if (!text) return end[-1] == '>' ? end - 1 : NULL;
  }
  return NULL;
}

static Markup read_tag(const char *text, const char *end) {
  const bool closes = text[1] == '/';
  Markup markup = {.kind = MARKUP_TOKEN, .name = text + 1 + closes};
  if (!starts_name(markup.name, end)) return markup;
  const char *after = markup.name_end = skip_name(markup.name, end, true);
  if (after == end || after - markup.name > LIMIT_VALUE) return markup;
  if (!is_blank(*after) && *after != '>' && !starts_with(after, end, "/>")) return markup;
  bool has_values = false;
  const char *bracket = find_tag_end(after, end, &has_values);
  if (!bracket) {
    if (has_values && *after == ' ' && !find(after, end, '\t')) markup.kind = MARKUP_SPLIT;
    return markup;
  }
  const bool lone = bracket[-1] == '/';
  markup.kind = closes ? MARKUP_END : lone ? MARKUP_LONE : MARKUP_START;
  markup.attributes_end = bracket - lone;
  markup.next = bracket + 1;
  return markup;
}

Markup markup_next(const char *text, const char *end) {
  if (end - text < 2 || *text != '<') return (Markup){.kind = MARKUP_TOKEN};
  Markup markup = text[1] == '!' || text[1] == '?' ? read_comment_or_declaration(text, end)
                                                   : read_tag(text, end);
  /* Not tabs: those start a further field, which makes the line a token. */
  while (markup.kind < MARKUP_TOKEN && markup.next < end && *markup.next == ' ') markup.next++;
  return markup;
}

Markup markup_first(const char *text, const char *end) {
  const Markup first = markup_next(text, end);
  Markup item = first;
  while (item.kind < MARKUP_TOKEN && item.next < end) item = markup_next(item.next, end);
  if (first.kind >= MARKUP_TOKEN || item.kind < MARKUP_TOKEN) return first;
  if (item.kind == MARKUP_SPLIT) return item;
  return (Markup){.kind = find(first.next - 1, end, '\t') ? MARKUP_TOKEN : MARKUP_MIXED};
}

bool is_markup_line(const char *text, const char *end) {
  return markup_first(text, skip_blanks_back(text, end)).kind < MARKUP_TOKEN;
}

MarkupKind markup_classify_line(const char *text, const char *end, OpenComment *open_comment) {
  text = skip_blanks(comment_skip(open_comment, text, end), end);
  if (text == end) return MARKUP_COMMENT;
  const Markup first = markup_first(text, end);
  for (Markup item = first; item.kind < MARKUP_TOKEN; item = markup_next(item.next, end)) {
    *open_comment = item.open_comment;
  }
  return first.kind;
}

const char *markup_find_column_names(const char *text, const char *end, const char **names_end) {
  static const char *const WORDS[] = {"<!--", "#vrt", "positional-attributes:"};
  for (size_t i = 0; i < G_N_ELEMENTS(WORDS); i++) {
    text = skip_blanks(text, end);
    if (!starts_with(text, end, WORDS[i])) return NULL;
    text += strlen(WORDS[i]);
  }
  const char *close = memmem(text, (size_t)(end - text), "-->", strlen("-->"));
  *names_end = close ? close : end;
  return text;
}

/* ---- Attributes ---- */

const char *markup_read_pair(const char *text, const char *end, bool xml, TagPair *pair) {
  pair->name = text;
  pair->name_end = skip_name(text, end, xml);
  text = skip_blanks(pair->name_end, end);
  if (text == end || *text != '=' || pair->name == pair->name_end) return NULL;
  text = skip_blanks(text + 1, end);
  if (text < end && (*text == '"' || *text == '\'')) {
    pair->value = text + 1;
    pair->value_end = memchr(pair->value, *text, (size_t)(end - pair->value));
    return pair->value_end ? skip_blanks(pair->value_end + 1, end) : NULL;
  }
  pair->value = text;
  while (text < end && (xml ? !is_blank(*text) : is_name_character(*text, false))) text++;
  pair->value_end = text;
  if (text == pair->value) return NULL;
  return text == end ? end : skip_blanks(text + 1, end);
}

/* GLib matches in UTF-8 only, so text in an 8-bit charset is converted first. */
#include "decode/pattern.h"

#include "text/converter.h"

struct TypePattern {
  GRegex *regex;
  Converter converter;
  bool ignore_accents;
};

/* In 8-bit charsets CQP also takes these letters, which Unicode does not split, for accented. */
static gunichar plain_letter(gunichar letter) {
  static const char MARKED[] = "ÆæÐðĐđĦħıĸŁłŊŋØøŒœßÞþŦŧ";
  static const char PLAIN[] = "AaDdDdHhiqLlNnOoOosTtTt";
  const char *found = g_utf8_strchr(MARKED, -1, letter);
  return found ? (gunichar)PLAIN[g_utf8_pointer_to_offset(MARKED, found)] : letter;
}

static char *without_marks(const char *text) {
  g_autofree char *split = g_utf8_normalize(text, -1, G_NORMALIZE_NFD);
  g_autoptr(GString) kept = g_string_new(NULL);
  for (const char *at = split; *at; at = g_utf8_next_char(at)) {
    if (!g_unichar_ismark(g_utf8_get_char(at))) g_string_append_unichar(kept, g_utf8_get_char(at));
  }
  return g_utf8_normalize(kept->str, -1, G_NORMALIZE_NFC);
}

static char *prepare_text(const TypePattern *pattern, const char *text) {
  g_autofree char *converted = converter_decode_string(&pattern->converter, text);
  return pattern->ignore_accents ? without_marks(converted) : g_steal_pointer(&converted);
}

/* GLib's message quotes the expression as it was compiled. */
static GRegex *compile_regex(const char *expression, bool ignore_case, GError **error) {
  g_autofree char *composed = g_utf8_normalize(expression, -1, G_NORMALIZE_NFC);
  g_autofree char *anchored = g_strconcat("^(?:", composed, ")$", NULL);
  g_autoptr(GError) cause = NULL;
  /* As in CQP, a dot matches CR and all other line ends but LF. */
  const GRegexCompileFlags flags =
      G_REGEX_OPTIMIZE | G_REGEX_NEWLINE_LF | (ignore_case ? G_REGEX_CASELESS : 0);
  GRegex *regex = g_regex_new(anchored, flags, 0, &cause);
  if (!regex) {
    error_set(error, CWBC_ERROR_USAGE,
              "-p: %s\nPut a backslash before each of .*+?()[]{}|^$\\ that stands for itself.",
              cause->message);
  }
  return regex;
}

TypePattern *pattern_new(const char *expression, const Charset *charset, bool ignore_case,
                         bool ignore_accents, GError **error) {
  g_autoptr(TypePattern) pattern = g_new0(TypePattern, 1);
  pattern->ignore_accents = ignore_accents;
  converter_init(&pattern->converter, charset, UNASSIGNED_AS_LATIN1);
  for (size_t byte = 0x80; ignore_accents && !charset_is_utf8(charset) && byte < BYTE_VALUES;
       byte++) {
    pattern->converter.code_points[byte] = plain_letter(pattern->converter.code_points[byte]);
  }
  if (charset_is_utf8(charset) && !g_utf8_validate(expression, -1, NULL)) {
    error_set(error, CWBC_ERROR_USAGE,
              "-p: the expression is not valid UTF-8\nType it in the charset of the corpus.");
    return NULL;
  }
  g_autofree char *prepared = prepare_text(pattern, expression);
  pattern->regex = compile_regex(prepared, ignore_case, error);
  return pattern->regex ? g_steal_pointer(&pattern) : NULL;
}

void pattern_free(TypePattern *pattern) {
  if (!pattern) return;
  if (pattern->regex) g_regex_unref(pattern->regex);
  g_free(pattern);
}

bool pattern_match(const TypePattern *pattern, const char *type, bool *matches, GError **error) {
  g_autofree char *prepared = is_ascii(type, strlen(type)) ? NULL : prepare_text(pattern, type);
  g_autoptr(GError) cause = NULL;
  *matches = g_regex_match_full(pattern->regex, prepared ? prepared : type, -1, 0, 0, NULL, &cause);
  if (!cause) return true;
  g_autofree char *shown = excerpt(type, strlen(type));
  return fail(error, CWBC_ERROR_LIMIT, "-p: on '%s': %s\nSimplify the expression.", shown,
              cause->message);
}

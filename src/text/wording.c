/* Formats numbers and strings for reports, the same in every locale. */
#include "text/wording.h"

#include <inttypes.h>
#include <math.h>

#include "base/error.h"

Figure grouped(uint64_t number) {
  Figure digits;
  Figure figure = {0};
  const int count = g_snprintf(digits.text, sizeof digits.text, "%" PRIu64, number);
  char *next = figure.text;
  for (int i = 0; i < count; i++) {
    if (i > 0 && (count - i) % 3 == 0) *next++ = ',';
    *next++ = digits.text[i];
  }
  return figure;
}

Figure decimal(double number, int decimals) {
  const char format[] = {'%', '.', (char)('0' + decimals), 'f', '\0'};
  Figure figure;
  g_ascii_formatd(figure.text, sizeof figure.text, format, number);
  return figure;
}

static Figure with_unit(Figure figure, const char *unit) {
  g_strlcat(figure.text, unit, sizeof figure.text);
  return figure;
}

Figure grouped_tenths(double number) {
  const uint64_t tenths = (uint64_t)llround(10 * number);
  return with_unit(grouped(tenths / 10), (char[]){'.', (char)('0' + tenths % 10), '\0'});
}

Figure percentage(uint64_t part, uint64_t whole) {
  return with_unit(decimal(whole ? 100.0 * (double)part / (double)whole : 0, 1), "%");
}

Figure byte_size(uint64_t bytes) {
  static const char *const UNITS[] = {" kB", " MB", " GB", " TB"};
  if (bytes < 1000) return with_unit(grouped(bytes), " B");
  double size = (double)bytes / 1000;
  size_t unit = 0;
  for (; size >= 999.95 && unit + 1 < G_N_ELEMENTS(UNITS); unit++) size /= 1000;
  return with_unit(decimal(size, 1), UNITS[unit]);
}

char *printable(const char *text) {
  GString *shown = g_string_new(NULL);
  for (; *text; text = g_utf8_next_char(text)) {
    const gunichar character = g_utf8_get_char(text);
    if (g_unichar_iscntrl(character)) {
      g_string_append_printf(shown, "\\x%02X", character);
    } else {
      g_string_append_unichar(shown, character);
    }
  }
  return g_string_free(shown, FALSE);
}

char *backquoted(const char *text) {
  g_autofree char *shown = excerpt(text, strlen(text));
  return g_strconcat("`", shown, "`", NULL);
}

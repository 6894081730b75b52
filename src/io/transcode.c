/* Converts between encodings, always by way of UTF-8, so that an error can tell bytes that are
 * invalid from a character that the corpus cannot hold. */
#include <errno.h>
#include <iconv.h>

#include "io/stream.h"

enum {
  INPUT_STEP = 16 << 10,
  /* Enough for a whole step: iconv does work twice when its output fills up. */
  OUTPUT_SIZE = 4 * INPUT_STEP,
};

static const char UTF8[] = "UTF-8";

typedef struct {
  const char *bytes;
  size_t size;
  const char *encoding;
} ByteOrderMark;

/* That of UTF-32LE starts like that of UTF-16LE, and so comes first. */
static const ByteOrderMark BYTE_ORDER_MARKS[] = {
    {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\xFF\xFE", 2, "UTF-16LE"},
    {"\xFE\xFF", 2, "UTF-16BE"},     {"\xEF\xBB\xBF", 3, UTF8},
};

typedef struct {
  Stream stream;
  iconv_t converter;
  char *from, *to;
  uint64_t line_feeds, returns; /* in the output so far */
  bool flushed;
  size_t start, end; /* of what waits in `output` */
  char output[OUTPUT_SIZE];
} Transcoder;

static bool is_utf8(const char *encoding) {
  return g_ascii_strcasecmp(encoding, UTF8) == 0 || g_ascii_strcasecmp(encoding, "UTF8") == 0;
}

static bool fail_conversion(const Transcoder *self, bool cut, GError **error) {
  const Stream *below = self->stream.below;
  const char *at = stream_ahead(below);
  const uint64_t line = (self->line_feeds ? self->line_feeds : self->returns) + 1;
  g_autofree char *file_and_line = g_strdup_printf("%s:%" G_GUINT64_FORMAT, below->name, line);
  const gunichar character = g_utf8_get_char_validated(at, (gssize)stream_count(below));
  if (cut) {
    return fail(error, CWBC_ERROR_INPUT,
                "%s: the text ends in the middle of a %s character\nCheck that the file is "
                "complete, and has this encoding.",
                file_and_line, self->from);
  }
  if (is_utf8(self->from) && g_unichar_validate(character)) {
    return fail(error, CWBC_ERROR_INPUT,
                "%s: the charset %s has no character U+%04X\nEncode the corpus as UTF-8 (-c utf8).",
                file_and_line, self->to, character);
  }
  return fail(error, CWBC_ERROR_INPUT,
              "%s: the text is not valid %s at the byte 0x%02X\nCheck which encoding the file has "
              "(cwbc build takes it after --from), or repair this line.",
              file_and_line, self->from, (uint8_t)at[0]);
}

static void note_output(Transcoder *self, size_t size) {
  self->start = 0;
  self->end = size;
  for (size_t i = 0; i < size; i++) {
    self->line_feeds += self->output[i] == '\n';
    self->returns += self->output[i] == '\r';
  }
}

/* Converts what is at hand, or fetches more. A fault waits until the text before it is read. */
static bool convert(Transcoder *self, GError **error) {
  Stream *below = self->stream.below;
  char *input = stream_ahead(below);
  size_t left = stream_count(below);
  if (left == 0 && !below->ended) return stream_fetch(below, INPUT_STEP, error);
  char *output = self->output;
  size_t room = OUTPUT_SIZE;
  /* Converters that join accents to letters hold one back until they are told of the end. */
  self->flushed = left == 0;
  const size_t result =
      iconv(self->converter, self->flushed ? NULL : &input, &left, &output, &room);
  const int number = result == (size_t)-1 ? errno : 0;
  stream_skip(below, stream_count(below) - left);
  note_output(self, OUTPUT_SIZE - room);
  if (number == 0 || self->end > 0 || left == 0) return true;
  if (number == EINVAL && !below->ended) return stream_fetch(below, INPUT_STEP, error);
  return fail_conversion(self, number == EINVAL, error);
}

static bool transcode(Stream *stream, char *into, size_t room, size_t *got, GError **error) {
  Transcoder *self = (Transcoder *)stream;
  while (self->start == self->end && !self->flushed) {
    if (!convert(self, error)) return false;
  }
  *got = MIN(room, self->end - self->start);
  memcpy(into, self->output + self->start, *got);
  self->start += *got;
  return true;
}

static void transcoder_clear(Stream *stream) {
  const Transcoder *self = (Transcoder *)stream;
  (void)iconv_close(self->converter);
  g_free(self->from);
  g_free(self->to);
}

static bool add_transcoder(Stream **stream, const char *from, const char *to, GError **error) {
  const char *name = (*stream)->name;
  /* To iconv, "" is the locale's encoding, and a suffix such as "//IGNORE" lets it drop text. */
  const bool is_name = from[0] && !strchr(from, '/');
  iconv_t converter = is_name ? iconv_open(to, from) : (iconv_t)-1;
  if (converter == (iconv_t)-1) {
    if (is_name && errno != EINVAL) return fail_system(error, errno, "convert", name);
    return fail(error, CWBC_ERROR_USAGE,
                "%s: the encoding '%s' is unknown\nUse a name such as latin1, cp1252 or UTF-16LE; "
                "'iconv -l' lists all.",
                name, is_utf8(from) ? to : from);
  }
  Transcoder *self = g_new0(Transcoder, 1);
  self->stream =
      (Stream){.produce = transcode, .clear = transcoder_clear, .below = *stream, .name = name};
  self->converter = converter;
  self->from = g_strdup(from);
  self->to = g_strdup(to);
  *stream = &self->stream;
  return true;
}

static const ByteOrderMark *find_byte_order_mark(const Stream *stream) {
  for (size_t i = 0; i < G_N_ELEMENTS(BYTE_ORDER_MARKS); i++) {
    const ByteOrderMark *bom = &BYTE_ORDER_MARKS[i];
    if (stream_starts_with(stream, bom->bytes, bom->size)) return bom;
  }
  return NULL;
}

bool filter_encoding(Stream **stream, const char *from, const char *to, GError **error) {
  if (!stream_fetch_signature(*stream, error)) return false;
  const ByteOrderMark *bom = find_byte_order_mark(*stream);
  if (!from && (!bom || is_utf8(bom->encoding))) return true;
  if (bom) from = bom->encoding;
  const bool decodes = !is_utf8(from);
  const bool encodes = to && !is_utf8(to);
  if (bom && (decodes || encodes)) stream_skip(*stream, bom->size);
  return (!decodes || add_transcoder(stream, from, UTF8, error)) &&
         (!encodes || add_transcoder(stream, UTF8, to, error));
}

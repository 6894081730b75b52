/* Sources and lines: the text does not depend on the size of the reads.
 * Seeds: testdata/compressed */
#include "fuzz/fuzz.h"
#include "io/lines.h"

enum { ENOUGH = 256 << 10 };

static const TextStreamOptions CHOICES[] = {
    {0}, {.to = "ISO-8859-1"}, {.from = "CP1255"}, {.from = "SHIFT_JIS"}, {.from = "UTF-16BE"},
};

/* NULL if the input is refused, or is more than enough. */
static GBytes *read_whole(const CwbcContext *context, const TextStreamOptions *options,
                          size_t room) {
  GError *error = NULL;
  g_autoptr(TextStream) source = text_stream_open(context, "input", options, &error);
  if (!fuzz_outcome(source != NULL, &error)) return NULL;
  g_autoptr(GByteArray) text = g_byte_array_new();
  g_autofree uint8_t *piece = g_malloc(room);
  for (size_t got = 1; got > 0;) {
    if (!fuzz_outcome(text_stream_read(source, piece, room, &got, &error), &error)) return NULL;
    require(got <= room);
    g_byte_array_append(text, piece, (guint)got);
    if (text->len > ENOUGH) return NULL;
  }
  return g_byte_array_free_to_bytes(g_steal_pointer(&text));
}

static void read_lines(const CwbcContext *context, const TextStreamOptions *options) {
  GError *error = NULL;
  g_autoptr(LineReader) reader = line_reader_open(context, "input", options, &error);
  require(reader);
  char *line = NULL;
  size_t length = 0;
  while (fuzz_outcome(line_reader_next(reader, &line, &length, &error), &error) && line) {
    require(strlen(line) == length && !strchr(line, '\n'));
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const TextStreamOptions *options = &CHOICES[size % G_N_ELEMENTS(CHOICES)];
  g_autoptr(CwbcContext) context = fuzz_context();
  fuzz_scratch();
  fuzz_put("input", data, size);
  g_autoptr(GBytes) at_once = read_whole(context, options, ENOUGH);
  g_autoptr(GBytes) in_pieces = read_whole(context, options, 61);
  require(!at_once == !in_pieces);
  if (!at_once) return 0;
  require(g_bytes_equal(at_once, in_pieces));
  read_lines(context, options);
  return 0;
}

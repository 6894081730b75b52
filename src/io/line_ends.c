/* Turns the line ends of the old Mac OS, which some spreadsheets still write, into LF. */
#include "base/limits.h"
#include "io/filters.h"

enum {
  /* CWB's longest line: in any file that it reads as lines, an LF comes sooner. */
  EVIDENCE = 64 << 10,
  LOOK_STEP = 16 << 10,
};

typedef struct {
  Stream stream;
  bool after_return;
} ReturnFilter;

static bool replace_returns(Stream *stream, char *into, size_t room, size_t *got, GError **error) {
  ReturnFilter *self = (ReturnFilter *)stream;
  size_t size = 0;
  do {
    if (!stream_read(stream->below, into, room, &size, error)) return false;
    for (size_t i = 0; i < size; i++) {
      const char byte = into[i];
      if (byte != '\n' || !self->after_return) into[(*got)++] = byte == '\r' ? '\n' : byte;
      self->after_return = byte == '\r';
    }
  } while (size > 0 && *got == 0);
  return true;
}

/* Looks at each byte once, and at no more than decide, however they arrive. */
static bool has_lone_returns(Stream *stream, bool *found, GError **error) {
  size_t horizon = LIMIT_LINE + 1;
  *found = false;
  for (size_t at = 0; at < horizon; at++) {
    if (at == stream_count(stream) && !stream_fetch(stream, LOOK_STEP, error)) return false;
    if (at == stream_count(stream)) break;
    const char byte = stream_ahead(stream)[at];
    if (byte == '\n') {
      *found = false;
      break;
    }
    if (byte == '\r' && !*found) {
      *found = true;
      horizon = at + 1 + EVIDENCE;
    }
  }
  return true;
}

bool filter_line_ends(Stream **stream, GError **error) {
  bool found = false;
  if (!has_lone_returns(*stream, &found, error)) return false;
  if (!found) return true;
  ReturnFilter *self = g_new0(ReturnFilter, 1);
  self->stream = (Stream){.produce = replace_returns, .below = *stream, .name = (*stream)->name};
  *stream = &self->stream;
  return true;
}

/* Reading a stream, and looking ahead in it. */
#include "io/stream.h"

enum {
  LONGEST_SIGNATURE = 10,
  /* Bytes that are looked at in advance are copied once more than the others, so fetch few. */
  SIGNATURE_STEP = 4000,
};

void stream_free(Stream *stream) {
  while (stream) {
    Stream *below = stream->below;
    if (stream->clear) stream->clear(stream);
    buffer_clear(&stream->ahead);
    g_free(stream);
    stream = below;
  }
}

static bool produce(Stream *stream, char *into, size_t room, size_t *got, GError **error) {
  *got = 0;
  if (stream->ended || room == 0) return true;
  if (!stream->produce(stream, into, room, got, error)) return false;
  if (*got == 0) stream->ended = true;
  return true;
}

bool stream_read(Stream *stream, void *into, size_t room, size_t *got, GError **error) {
  if (stream_count(stream) == 0) return produce(stream, into, room, got, error);
  *got = MIN(room, stream_count(stream));
  memcpy(into, stream_ahead(stream), *got);
  stream_skip(stream, *got);
  return true;
}

bool stream_fetch(Stream *stream, size_t step, GError **error) {
  Buffer *ahead = &stream->ahead;
  buffer_consume(ahead, stream->used);
  stream->used = 0;
  if (!buffer_reserve(ahead, step)) return fail_memory(error);
  size_t got = 0;
  if (!produce(stream, ahead->data + ahead->size, step, &got, error)) return false;
  ahead->size += got;
  return true;
}

bool stream_fetch_signature(Stream *stream, GError **error) {
  while (!stream->ended && stream_count(stream) < LONGEST_SIGNATURE) {
    if (stream_count(stream) > 0 && memchr(stream_ahead(stream), '\n', stream_count(stream))) break;
    if (!stream_fetch(stream, SIGNATURE_STEP, error)) return false;
  }
  return true;
}

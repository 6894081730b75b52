/* Taking a block is serial. So for a plain file it only finds where the block ends, and the worker
 * reads the text; anything else is read here, as a stream. */
#include "input/block_reader.h"

#include <errno.h>
#include <stdatomic.h>
#include <sys/stat.h>

#include "io/file.h"

enum {
  HEAD_SIZE = 64 << 10,
  PROBE_SIZE = 1 << 10,          /* read to find the next line end */
  LONGEST_LINE = LIMIT_LINE + 8, /* with room for a byte order mark and a line end */
  NARROW = 16,                   /* columns; see block_limits() */
};

/* Counted, since the workers may read it after the block reader has gone on to the next input. */
typedef struct SharedStream {
  atomic_size_t users;
  TextStream *stream;
  int fd; /* -1 unless it is a plain file */
  uint64_t size;
} SharedStream;

struct BlockReader {
  const CwbcContext *context;
  Input *inputs;
  size_t count, next;
  TextStreamOptions options;
  InspectFunc inspect;
  void *inspect_data;

  Input *input; /* NULL between inputs */
  SharedStream *shared;
  Buffer ahead; /* read from the stream, but in no block yet */
  size_t ahead_used;
  bool drained;                   /* the stream has no more */
  bool claiming;                  /* the rest is left to the workers */
  uint64_t head_size, handed_out; /* bytes of this input */
  uint64_t finished_bytes;        /* stored bytes of earlier inputs */
};

static SharedStream *acquire(SharedStream *shared) {
  atomic_fetch_add(&shared->users, 1);
  return shared;
}

static void release(SharedStream **shared) {
  if (*shared && atomic_fetch_sub(&(*shared)->users, 1) == 1) {
    text_stream_free((*shared)->stream);
    g_free(*shared);
  }
  *shared = NULL;
}

void block_clear(Block *block) {
  release(&block->unread);
  buffer_clear(&block->text);
  buffer_clear(&block->segments);
}

BlockReader *block_reader_new(const CwbcContext *context, Input *inputs, size_t count,
                              const TextStreamOptions *options, InspectFunc inspect, void *data) {
  BlockReader *reader = g_new(BlockReader, 1);
  *reader = (BlockReader){.context = context,
                          .inputs = inputs,
                          .count = count,
                          .options = *options,
                          .inspect = inspect,
                          .inspect_data = data};
  return reader;
}

void block_reader_free(BlockReader *reader) {
  if (!reader) return;
  release(&reader->shared);
  buffer_clear(&reader->ahead);
  g_free(reader);
}

bool block_reader_measure(const BlockReader *reader, uint64_t *size, GError **error) {
  bool known = true;
  *size = 0;
  for (size_t i = 0; i < reader->count; i++) {
    const char *name = reader->inputs[i].name;
    struct stat status;
    if (strcmp(name, "-") == 0 || (reader->options.commands && name[0] == '|')) {
      known = false;
    } else if (stat(name, &status) != 0) {
      return fail_system(error, errno, "open", name);
    } else {
      known &= S_ISREG(status.st_mode);
      *size += (uint64_t)status.st_size;
    }
  }
  if (!known) *size = 0;
  return true;
}

/* ---- Reading as a stream ---- */

/* Reads until `text` has `size` bytes or the stream has no more. */
static bool read_stream(BlockReader *reader, Buffer *text, size_t size, GError **error) {
  while (text->size < size && !reader->drained) {
    const size_t room = size - text->size;
    size_t got = 0;
    if (!buffer_reserve(text, room)) return fail_memory(error);
    if (!text_stream_read(reader->shared->stream, text->data + text->size, room, &got, error)) {
      return false;
    }
    text->size += got;
    reader->drained = got == 0;
  }
  return true;
}

/* The same, but starting with what was read ahead. */
static bool pull(BlockReader *reader, Buffer *text, size_t size, GError **error) {
  const size_t count = MIN(reader->ahead.size - reader->ahead_used, size - text->size);
  if (count > 0) buffer_append(text, reader->ahead.data + reader->ahead_used, count);
  reader->ahead_used += count;
  return buffer_check(text, error) && read_stream(reader, text, size, error);
}

/* Takes back what was pulled beyond `size`. */
static bool push_back(BlockReader *reader, Buffer *text, size_t size, GError **error) {
  const size_t count = text->size - size;
  text->size = size;
  if (reader->ahead_used < reader->ahead.size) {
    reader->ahead_used -= count;
    return true;
  }
  reader->ahead.size = reader->ahead_used = 0;
  buffer_append(&reader->ahead, text->data + size, count);
  return buffer_check(&reader->ahead, error);
}

static bool is_exhausted(const BlockReader *reader) {
  return reader->drained && reader->ahead_used == reader->ahead.size;
}

static bool inspect_head(BlockReader *reader, GError **error) {
  bool wants_more = true;
  for (size_t size = HEAD_SIZE; wants_more; size *= 4) {
    wants_more = false;
    if (!read_stream(reader, &reader->ahead, size, error) ||
        !reader->inspect(reader->inspect_data, reader->input, reader->ahead.data,
                         reader->ahead.size, reader->drained, &wants_more, error)) {
      return false;
    }
  }
  reader->head_size = reader->ahead.size;
  return true;
}

static bool open_input(BlockReader *reader, GError **error) {
  Input *input = &reader->inputs[reader->next++];
  TextStream *stream = text_stream_open(reader->context, input->name, &reader->options, error);
  if (!stream) return false;
  if (strcmp(input->name, text_stream_name(stream)) != 0) {
    g_free(input->name);
    input->name = g_strdup(text_stream_name(stream));
  }
  input->suits_cwb = text_stream_suits_cwb(stream);
  reader->input = input;
  reader->shared = acquire(g_new0(SharedStream, 1));
  reader->shared->stream = stream;
  reader->shared->fd = text_stream_plain_file(stream, &reader->shared->size);
  reader->ahead.size = reader->ahead_used = 0;
  reader->head_size = reader->handed_out = 0;
  reader->drained = reader->claiming = false;
  return !reader->inspect || inspect_head(reader, error);
}

static uint64_t stored_bytes_used(const BlockReader *reader) {
  if (!reader->shared) return 0;
  return reader->shared->fd >= 0 ? reader->handed_out
                                 : text_stream_consumed(reader->shared->stream);
}

static void close_input(BlockReader *reader) {
  reader->finished_bytes += stored_bytes_used(reader);
  reader->input = NULL;
  release(&reader->shared);
}

typedef struct {
  size_t bytes, lines;
} BlockLimits;

/* With many columns a block needs more text, or each column's ids are too few to be worth a
 * write. Its lines are counted then, because even an empty one takes an id in every column. */
static BlockLimits block_limits(const BlockReader *reader, uint32_t width) {
  const size_t size = reader->context->block_size;
  if (width <= NARROW) return (BlockLimits){size, SIZE_MAX};
  return (BlockLimits){MIN(NARROW * size, LIMIT_LINE), MAX(8 * size / width, 1)};
}

/* The end of the last whole line after `start` that there is room for; `start` if there is none. */
static size_t last_line_end(const Buffer *text, size_t start, size_t *lines) {
  if (*lines == SIZE_MAX) {
    const char *end = memrchr(text->data + start, '\n', text->size - start);
    return end ? (size_t)(end + 1 - text->data) : start;
  }
  for (; *lines > 0; --*lines) {
    const char *end = memchr(text->data + start, '\n', text->size - start);
    if (!end) break;
    start = (size_t)(end + 1 - text->data);
  }
  return start;
}

/* Appends whole lines of the input: as many as there is room for, but at least one. */
static bool stream_lines(BlockReader *reader, Buffer *text, BlockLimits *limits, GError **error) {
  const size_t start = text->size;
  size_t end = start;
  for (size_t size = MAX(limits->bytes, start + 1); end == start; size += size - start) {
    if (!pull(reader, text, MIN(size, start + LONGEST_LINE + 1), error)) return false;
    if (text->size == start) return true;
    if (is_exhausted(reader) && text->data[text->size - 1] != '\n') buffer_append_byte(text, '\n');
    end = last_line_end(text, start, &limits->lines);
    if (end == start && text->size - start > LONGEST_LINE) {
      buffer_append_byte(text, '\n');
      reader->next = reader->count;
      close_input(reader);
      return buffer_check(text, error);
    }
  }
  reader->handed_out += end - start;
  return buffer_check(text, error) && push_back(reader, text, end, error);
}

/* ---- Leaving the reading to a worker ---- */

/* The head is streamed, as the inspection may have changed it; and so is a small file, which can
 * then share its block. */
static bool can_claim(const BlockReader *reader, BlockLimits limits) {
  if (reader->claiming) return true;
  return reader->shared->fd >= 0 && limits.lines == SIZE_MAX &&
         reader->handed_out >= reader->head_size &&
         reader->handed_out + limits.bytes < reader->shared->size;
}

/* Moves `end` on past the next LF; or to the file's end; or to where the line is too long. */
static bool seek_line_end(const BlockReader *reader, uint64_t *end, GError **error) {
  const uint64_t limit = MIN(reader->shared->size, *end + LONGEST_LINE);
  while (*end < limit) {
    char probe[PROBE_SIZE];
    const size_t size = (size_t)MIN(sizeof probe, limit - *end);
    if (!file_read_at(reader->shared->fd, reader->input->name, *end, probe, size, error))
      return false;
    const char *line_end = memchr(probe, '\n', size);
    *end += line_end ? (size_t)(line_end + 1 - probe) : size;
    if (line_end) break;
  }
  return true;
}

static bool check_size_unchanged(const BlockReader *reader, GError **error) {
  struct stat status;
  if (fstat(reader->shared->fd, &status) != 0) {
    return fail_system(error, errno, "read", reader->input->name);
  }
  return (uint64_t)status.st_size == reader->shared->size ||
         fail(error, CWBC_ERROR_INPUT,
              "%s: the file changed its size while it was read\nWait until it is complete, and "
              "run the command again.",
              reader->input->name);
}

static bool claim_lines(BlockReader *reader, Block *block, BlockLimits limits, GError **error) {
  uint64_t end = MIN(reader->handed_out + limits.bytes, reader->shared->size);
  if (!seek_line_end(reader, &end, error)) return false;
  block->unread = acquire(reader->shared);
  block->unread_offset = reader->handed_out;
  const size_t size = (size_t)(end - reader->handed_out);
  if (!buffer_reserve(&block->text, size + 1)) return fail_memory(error);
  block->text.size = size;
  reader->handed_out = end;
  reader->claiming = true;
  if (end < reader->shared->size) return true;
  if (!check_size_unchanged(reader, error)) return false;
  close_input(reader);
  return true;
}

bool block_load(Block *block, GError **error) {
  if (!block->unread) return true;
  Buffer *text = &block->text;
  Segment *segment = BUFFER_ITEMS(&block->segments, Segment);
  const bool loaded = file_read_at(block->unread->fd, segment->input->name, block->unread_offset,
                                   text->data, text->size, error);
  release(&block->unread);
  if (loaded && text->data[text->size - 1] != '\n') text->data[text->size++] = '\n';
  segment->end = (uint32_t)text->size;
  return loaded;
}

/* ---- A block ---- */

static bool add_segment(BlockReader *reader, Block *block, BlockLimits *limits, GError **error) {
  Segment segment = {.starts_input = !reader->input, .start = (uint32_t)block->text.size};
  if (!reader->input && !open_input(reader, error)) return false;
  segment.input = reader->input;
  if (block->segments.size == 0 || block->width != reader->input->dialect.width) {
    block->width = reader->input->dialect.width;
    *limits = block_limits(reader, block->width);
  }
  if (block->segments.size == 0 && can_claim(reader, *limits)) {
    if (!claim_lines(reader, block, *limits, error)) return false;
  } else {
    if (!stream_lines(reader, &block->text, limits, error)) return false;
    if (reader->input && is_exhausted(reader)) close_input(reader);
  }
  segment.end = (uint32_t)block->text.size;
  BUFFER_PUSH(&block->segments, segment);
  return buffer_check(&block->segments, error);
}

bool block_reader_take(BlockReader *reader, Block *block, bool *end, GError **error) {
  *end = !reader->input && reader->next == reader->count;
  if (*end) return true;
  BlockLimits limits = {0, 0};
  block->text.size = block->segments.size = 0;
  do {
    if (!add_segment(reader, block, &limits, error)) return false;
  } while (!reader->input && reader->next < reader->count && !block->unread && block->width > 0 &&
           block->text.size < limits.bytes && limits.lines > 0);
  block->progress = reader->finished_bytes + stored_bytes_used(reader);
  return true;
}

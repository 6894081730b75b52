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
  LONGEST_LINE = LIMIT_LINE + 8, /* with room for a mark and a line end */
  NARROW = 16,                   /* columns; see block_limits() */
};

/* Counted, since the workers may read it after the feed has gone on to the next input. */
typedef struct SharedSource {
  atomic_size_t users;
  Source *source;
  int fd; /* -1 unless it is a plain file */
  uint64_t size;
} SharedSource;

struct Feed {
  const CwbcContext *context;
  Input *inputs;
  size_t count, next;
  SourceOptions options;
  InspectFunc inspect;
  void *inspect_data;

  Input *input; /* NULL between inputs */
  SharedSource *shared;
  Buffer ahead; /* read from the source, but in no block yet */
  size_t ahead_used;
  bool drained;                   /* the source has no more */
  bool claiming;                  /* the rest is left to the workers */
  uint64_t head_size, handed_out; /* bytes of this input */
  uint64_t finished_bytes;        /* stored bytes of earlier inputs */
};

static SharedSource *acquire(SharedSource *shared) {
  atomic_fetch_add(&shared->users, 1);
  return shared;
}

static void release(SharedSource **shared) {
  if (*shared && atomic_fetch_sub(&(*shared)->users, 1) == 1) {
    source_free((*shared)->source);
    g_free(*shared);
  }
  *shared = NULL;
}

void block_clear(Block *block) {
  release(&block->unread);
  buffer_clear(&block->text);
  buffer_clear(&block->segments);
}

Feed *feed_new(const CwbcContext *context, Input *inputs, size_t count,
               const SourceOptions *options, InspectFunc inspect, void *data) {
  Feed *feed = g_new(Feed, 1);
  *feed = (Feed){.context = context,
                 .inputs = inputs,
                 .count = count,
                 .options = *options,
                 .inspect = inspect,
                 .inspect_data = data};
  return feed;
}

void feed_free(Feed *feed) {
  if (!feed) return;
  release(&feed->shared);
  buffer_clear(&feed->ahead);
  g_free(feed);
}

bool feed_measure(const Feed *feed, uint64_t *size, GError **error) {
  bool known = true;
  *size = 0;
  for (size_t i = 0; i < feed->count; i++) {
    const char *name = feed->inputs[i].name;
    struct stat status;
    if (strcmp(name, "-") == 0 || (feed->options.commands && name[0] == '|')) {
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

/* Reads until `text` has `size` bytes or the source has no more. */
static bool read_source(Feed *feed, Buffer *text, size_t size, GError **error) {
  while (text->size < size && !feed->drained) {
    const size_t room = size - text->size;
    size_t got = 0;
    if (!buffer_reserve(text, room)) return fail_memory(error);
    if (!source_read(feed->shared->source, text->data + text->size, room, &got, error)) {
      return false;
    }
    text->size += got;
    feed->drained = got == 0;
  }
  return true;
}

/* The same, but starting with what was read ahead. */
static bool pull(Feed *feed, Buffer *text, size_t size, GError **error) {
  const size_t count = MIN(feed->ahead.size - feed->ahead_used, size - text->size);
  if (count > 0) buffer_append(text, feed->ahead.data + feed->ahead_used, count);
  feed->ahead_used += count;
  return buffer_check(text, error) && read_source(feed, text, size, error);
}

/* Takes back what was pulled beyond `size`. */
static bool push_back(Feed *feed, Buffer *text, size_t size, GError **error) {
  const size_t count = text->size - size;
  text->size = size;
  if (feed->ahead_used < feed->ahead.size) {
    feed->ahead_used -= count;
    return true;
  }
  feed->ahead.size = feed->ahead_used = 0;
  buffer_append(&feed->ahead, text->data + size, count);
  return buffer_check(&feed->ahead, error);
}

static bool is_exhausted(const Feed *feed) {
  return feed->drained && feed->ahead_used == feed->ahead.size;
}

static bool inspect_head(Feed *feed, GError **error) {
  bool wants_more = true;
  for (size_t size = HEAD_SIZE; wants_more; size *= 4) {
    wants_more = false;
    if (!read_source(feed, &feed->ahead, size, error) ||
        !feed->inspect(feed->inspect_data, feed->input, feed->ahead.data, feed->ahead.size,
                       feed->drained, &wants_more, error)) {
      return false;
    }
  }
  feed->head_size = feed->ahead.size;
  return true;
}

static bool open_input(Feed *feed, GError **error) {
  Input *input = &feed->inputs[feed->next++];
  Source *source = source_open(feed->context, input->name, &feed->options, error);
  if (!source) return false;
  if (strcmp(input->name, source_name(source)) != 0) {
    g_free(input->name);
    input->name = g_strdup(source_name(source));
  }
  feed->input = input;
  feed->shared = acquire(g_new0(SharedSource, 1));
  feed->shared->source = source;
  feed->shared->fd = source_plain_file(source, &feed->shared->size);
  feed->ahead.size = feed->ahead_used = 0;
  feed->head_size = feed->handed_out = 0;
  feed->drained = feed->claiming = false;
  return !feed->inspect || inspect_head(feed, error);
}

static uint64_t stored_bytes_used(const Feed *feed) {
  if (!feed->shared) return 0;
  return feed->shared->fd >= 0 ? feed->handed_out : source_consumed(feed->shared->source);
}

static void close_input(Feed *feed) {
  feed->finished_bytes += stored_bytes_used(feed);
  feed->input = NULL;
  release(&feed->shared);
}

typedef struct {
  size_t bytes, lines;
} Room;

/* With many columns a block needs more text, or each column's share is too small to be worth a
 * write. Its lines are counted then, because even an empty one takes an id in every column. */
static Room block_limits(const Feed *feed, uint32_t width) {
  const size_t size = feed->context->block_size;
  if (width <= NARROW) return (Room){size, SIZE_MAX};
  return (Room){MIN(NARROW * size, LIMIT_LINE), MAX(8 * size / width, 1)};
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
static bool stream_lines(Feed *feed, Buffer *text, Room *room, GError **error) {
  const size_t start = text->size;
  size_t end = start;
  for (size_t size = MAX(room->bytes, start + 1); end == start; size += size - start) {
    if (!pull(feed, text, MIN(size, start + LONGEST_LINE + 1), error)) return false;
    if (text->size == start) return true;
    if (is_exhausted(feed) && text->data[text->size - 1] != '\n') buffer_append_byte(text, '\n');
    end = last_line_end(text, start, &room->lines);
    if (end == start && text->size - start > LONGEST_LINE) {
      buffer_append_byte(text, '\n');
      feed->next = feed->count;
      close_input(feed);
      return buffer_check(text, error);
    }
  }
  feed->handed_out += end - start;
  return buffer_check(text, error) && push_back(feed, text, end, error);
}

/* ---- Leaving the reading to a worker ---- */

/* The head is streamed, as the inspection may have changed it; and so is a small file, which can
 * then share its block. */
static bool can_claim(const Feed *feed, Room room) {
  if (feed->claiming) return true;
  return feed->shared->fd >= 0 && room.lines == SIZE_MAX && feed->handed_out >= feed->head_size &&
         feed->handed_out + room.bytes < feed->shared->size;
}

/* Moves `end` on past the next LF; or to the file's end; or to where the line is too long. */
static bool seek_line_end(const Feed *feed, uint64_t *end, GError **error) {
  const uint64_t limit = MIN(feed->shared->size, *end + LONGEST_LINE);
  while (*end < limit) {
    char probe[PROBE_SIZE];
    const size_t size = (size_t)MIN(sizeof probe, limit - *end);
    if (!file_read_at(feed->shared->fd, feed->input->name, *end, probe, size, error)) return false;
    const char *line_end = memchr(probe, '\n', size);
    *end += line_end ? (size_t)(line_end + 1 - probe) : size;
    if (line_end) break;
  }
  return true;
}

static bool check_size_unchanged(const Feed *feed, GError **error) {
  struct stat status;
  if (fstat(feed->shared->fd, &status) != 0) {
    return fail_system(error, errno, "read", feed->input->name);
  }
  return (uint64_t)status.st_size == feed->shared->size ||
         fail(error, CWBC_ERROR_INPUT,
              "%s: the file changed its size while it was read\nWait until it is complete, and "
              "run the command again.",
              feed->input->name);
}

static bool claim_lines(Feed *feed, Block *block, Room room, GError **error) {
  uint64_t end = MIN(feed->handed_out + room.bytes, feed->shared->size);
  if (!seek_line_end(feed, &end, error)) return false;
  block->unread = acquire(feed->shared);
  block->unread_offset = feed->handed_out;
  const size_t size = (size_t)(end - feed->handed_out);
  if (!buffer_reserve(&block->text, size + 1)) return fail_memory(error);
  block->text.size = size;
  feed->handed_out = end;
  feed->claiming = true;
  if (end < feed->shared->size) return true;
  if (!check_size_unchanged(feed, error)) return false;
  close_input(feed);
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

static bool add_segment(Feed *feed, Block *block, Room *room, GError **error) {
  Segment segment = {.starts_input = !feed->input, .start = (uint32_t)block->text.size};
  if (!feed->input && !open_input(feed, error)) return false;
  segment.input = feed->input;
  if (block->segments.size == 0 || block->width != feed->input->dialect.width) {
    block->width = feed->input->dialect.width;
    *room = block_limits(feed, block->width);
  }
  if (block->segments.size == 0 && can_claim(feed, *room)) {
    if (!claim_lines(feed, block, *room, error)) return false;
  } else {
    if (!stream_lines(feed, &block->text, room, error)) return false;
    if (feed->input && is_exhausted(feed)) close_input(feed);
  }
  segment.end = (uint32_t)block->text.size;
  BUFFER_PUSH(&block->segments, segment);
  return buffer_check(&block->segments, error);
}

bool feed_take(Feed *feed, Block *block, bool *end, GError **error) {
  *end = !feed->input && feed->next == feed->count;
  if (*end) return true;
  Room room = {0, 0};
  block->text.size = block->segments.size = 0;
  do {
    if (!add_segment(feed, block, &room, error)) return false;
  } while (!feed->input && feed->next < feed->count && !block->unread && block->width > 0 &&
           block->text.size < room.bytes && room.lines > 0);
  block->progress = feed->finished_bytes + stored_bytes_used(feed);
  return true;
}

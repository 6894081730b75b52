#include "io/raw_stream.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"
#include "io/shell_command.h"

enum {
  /* With the usual 64 KiB the writer would stall whenever our threads are all at work. */
  PIPE_SIZE = 1 << 20,
  /* Milliseconds between looks at a context that has no descriptor to poll. */
  CANCEL_INTERVAL = 50,
};

static bool wait_for_bytes(const RawStream *input, GError **error) {
  const int cancel_fd = input->context->cancel_fd;
  struct pollfd watched[] = {{input->fd, POLLIN, 0}, {cancel_fd, POLLIN, 0}};
  while (context_continue(input->context, error)) {
    if (input->regular || watched[0].revents) return true;
    if (poll(watched, 2, cancel_fd < 0 ? CANCEL_INTERVAL : -1) < 0 && errno != EINTR) {
      return fail_system(error, errno, "read", input->stream.name);
    }
  }
  return false;
}

static bool check_end(RawStream *input, GError **error) {
  const char *name = input->stream.name;
  if (input->child) return command_wait(input->context, &input->child, name, error);
  return input->position >= input->size || fail_shrunk(error, name);
}

static bool input_produce(Stream *stream, char *into, size_t room, size_t *got, GError **error) {
  RawStream *input = (RawStream *)stream;
  if (input->complete) return true;
  ssize_t count = -1;
  while (count < 0) {
    if (!wait_for_bytes(input, error)) return false;
    count = read(input->fd, into, room);
    if (count < 0 && errno != EINTR && (errno != EAGAIN || input->regular)) {
      return fail_system(error, errno, "read", stream->name);
    }
  }
  *got = (size_t)count;
  input->position += *got;
  /* This spares each of many small files one system call. */
  input->complete = input->size > 0 && input->position == input->size && *got < room;
  return count > 0 || check_end(input, error);
}

static void input_clear(Stream *stream) {
  const RawStream *input = (RawStream *)stream;
  if (!input->borrowed) descriptor_close(input->fd);
  if (input->child) command_stop(input->child);
}

static bool open_descriptor(RawStream *input, const char *name, bool commands, GError **error) {
  if (strcmp(name, "-") == 0) {
    input->stream.name = "standard input";
    input->borrowed = true;
    input->fd = STDIN_FILENO;
    return true;
  }
  if (commands && name[0] == '|' && access(name, F_OK) != 0) {
    input->fd = command_start(name + 1, name, &input->child, error);
    return input->fd >= 0;
  }
  /* A named pipe must wait for its writer in poll(), where that can be cancelled. */
  input->fd = file_open_at(AT_FDCWD, name, O_RDONLY | O_NONBLOCK, 0);
  /* A file that is leased, as by Samba, can be had only by waiting. */
  if (input->fd < 0 && errno == EWOULDBLOCK) input->fd = file_open_at(AT_FDCWD, name, O_RDONLY, 0);
  return input->fd >= 0 || fail_system(error, errno, "open", name);
}

static bool examine(RawStream *input, GError **error) {
  const char *name = input->stream.name;
  struct stat status;
  if (fstat(input->fd, &status) != 0) return fail_system(error, errno, "read", name);
  if (S_ISDIR(status.st_mode)) return fail_system(error, EISDIR, "read", name);
  if (S_ISFIFO(status.st_mode)) (void)fcntl(input->fd, F_SETPIPE_SZ, PIPE_SIZE); /* only a wish */
  input->regular = S_ISREG(status.st_mode);
  if (!input->regular) return true;
  const off_t start = input->borrowed ? lseek(input->fd, 0, SEEK_CUR) : 0;
  if (start < 0) return fail_system(error, errno, "read", name);
  input->size = (uint64_t)MAX(status.st_size - start, 0);
  return true;
}

RawStream *raw_stream_open(const CwbcContext *context, const char *name, bool commands,
                           GError **error) {
  RawStream *input = g_new(RawStream, 1);
  *input = (RawStream){.stream = {.produce = input_produce, .clear = input_clear, .name = name},
                       .context = context,
                       .fd = -1};
  if (open_descriptor(input, name, commands, error) && examine(input, error)) return input;
  stream_free(&input->stream);
  return NULL;
}

/* Reads a stream, and looks ahead in it. The lowest stream of an input reads a file, a pipe or the
 * output of a command, in a way that can be cancelled. */
#include "io/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/file.h"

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

/* ---- A shell command as input ---- */

enum {
  SHORTEST_NAP = 100, /* microseconds */
  LONGEST_NAP = 20000,
  GRACE_NAPS = 25, /* between SIGTERM and SIGKILL */
};

/* The child stays in our process group, so that it may ask for a password on the terminal. */
static int spawn_shell(const char *command, int output, pid_t *child) {
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  int number = posix_spawn_file_actions_init(&actions);
  if (number) return number;
  posix_spawnattr_init(&attributes);
  /* The child must not inherit our ignored or blocked signals, or a closed pipe would not end
   * it. */
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigaddset(&signals, SIGPIPE);
  sigaddset(&signals, SIGXFSZ);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
  char *arguments[] = {"sh", "-c", (char *)command, NULL};
  number = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  if (!number) number = posix_spawn(child, "/bin/sh", &actions, &attributes, arguments, environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return number;
}

static bool command_start(RawStream *input, const char *command, GError **error) {
  int ends[2] = {-1, -1};
  pid_t child = 0;
  const int number = pipe2(ends, O_CLOEXEC) == 0 ? spawn_shell(command, ends[1], &child) : errno;
  descriptor_close(ends[1]);
  input->fd = ends[0];
  if (number != 0) return fail_system(error, number, "start the command", input->stream.name);
  input->child = child;
  return true;
}

static bool check_status(int status, const char *name, GError **error) {
  if (WIFEXITED(status) && WEXITSTATUS(status) == 0) return true;
  return fail(error, CWBC_ERROR_INPUT,
              "%s: the command %s %d, so its output may be incomplete\nRun it alone to see why.",
              name, WIFEXITED(status) ? "failed with exit status" : "was ended by signal",
              WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status));
}

/* Fails unless the command succeeds. Its process id becomes 0 once it has ended. This polls,
 * since a blocking wait could not be cancelled from another thread. */
static bool command_wait(RawStream *input, GError **error) {
  const CwbcContext *context = input->context;
  const char *name = input->stream.name;
  for (gulong nap = SHORTEST_NAP; context_continue(context, error);
       nap = MIN(2 * nap, LONGEST_NAP)) {
    int status = 0;
    const pid_t ended = waitpid(input->child, &status, WNOHANG);
    if (ended != 0) input->child = 0;
    if (ended < 0) return fail_system(error, errno, "learn how the command ended", name);
    if (ended > 0) return context_continue(context, error) && check_status(status, name, error);
    g_usleep(nap);
  }
  return false;
}

/* Ends the shell. Programs that it started end when they next write to the closed pipe. */
static void command_stop(pid_t child) {
  /* Until it has been waited for, the number cannot pass to another process. */
  for (size_t naps = 0; waitpid(child, NULL, WNOHANG) == 0; naps++) {
    if (naps == 0) (void)kill(child, SIGTERM);
    if (naps >= GRACE_NAPS) (void)kill(child, SIGKILL);
    g_usleep(naps == 0 ? SHORTEST_NAP : LONGEST_NAP);
  }
}

/* ---- The raw stream ---- */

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

static bool read_raw(Stream *stream, char *into, size_t room, size_t *got, GError **error) {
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
  /* A short read that reaches the known size is the end. That saves a system call for each file. */
  input->complete = input->size > 0 && input->position == input->size && *got < room;
  if (count > 0) return true;
  if (input->child) return command_wait(input, error);
  return input->position >= input->size || fail_shrunk(error, stream->name);
}

static void raw_stream_clear(Stream *stream) {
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
    return command_start(input, name + 1, error);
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
  if (S_ISFIFO(status.st_mode)) (void)fcntl(input->fd, F_SETPIPE_SZ, PIPE_SIZE); /* only a hint */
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
  *input = (RawStream){.stream = {.produce = read_raw, .clear = raw_stream_clear, .name = name},
                       .context = context,
                       .fd = -1};
  if (open_descriptor(input, name, commands, error) && examine(input, error)) return input;
  stream_free(&input->stream);
  return NULL;
}

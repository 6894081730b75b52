/* Writes staged files, gives them their permissions and time, and syncs them. */
#include "commit/output.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/memory.h"
#include "io/file.h"

/* ---- The flusher, whose thread starts with the first request ---- */

enum { STACK_SIZE = 256 << 10 };

struct Flusher {
  pthread_mutex_t lock;
  pthread_cond_t changed;
  pthread_t thread;
  bool running, stopping;
  char *wanted;
  GError *error; /* the thread's, until it has ended */
};

Flusher *flusher_new(void) {
  Flusher *flusher = g_new0(Flusher, 1);
  pthread_mutex_init(&flusher->lock, NULL);
  pthread_cond_init(&flusher->changed, NULL);
  return flusher;
}

/* NULL when it is time to stop. */
static char *next_request(Flusher *flusher) {
  pthread_mutex_lock(&flusher->lock);
  while (!flusher->wanted && !flusher->stopping) {
    pthread_cond_wait(&flusher->changed, &flusher->lock);
  }
  char *path = flusher->stopping ? NULL : g_steal_pointer(&flusher->wanted);
  pthread_mutex_unlock(&flusher->lock);
  return path;
}

static void *flusher_main(void *argument) {
  Flusher *flusher = argument;
  for (;;) {
    g_autofree char *path = next_request(flusher);
    if (!path) return NULL;
    /* The file may have been discarded meanwhile. If not, the commit syncs it in any case. */
    g_auto(Descriptor) fd = file_open_at(AT_FDCWD, path, O_RDONLY | O_NOFOLLOW, 0);
    if (fd >= 0 && !file_sync(fd, path, &flusher->error)) return NULL;
  }
}

/* If the system refuses the thread, the commit only takes longer. */
static bool start_thread(Flusher *flusher) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_SIZE);
  const bool started = pthread_create(&flusher->thread, &attributes, flusher_main, flusher) == 0;
  pthread_attr_destroy(&attributes);
  return started;
}

/* From any thread; it does not wait. A request replaces one that is still waiting. */
static void flusher_request(Flusher *flusher, const char *path) {
  pthread_mutex_lock(&flusher->lock);
  if (!flusher->running && !flusher->stopping) flusher->running = start_thread(flusher);
  g_free(flusher->wanted);
  flusher->wanted = g_strdup(path);
  pthread_cond_signal(&flusher->changed);
  pthread_mutex_unlock(&flusher->lock);
}

static void end_thread(Flusher *flusher) {
  pthread_mutex_lock(&flusher->lock);
  const bool was_running = flusher->running;
  flusher->running = false;
  flusher->stopping = true;
  pthread_cond_signal(&flusher->changed);
  pthread_mutex_unlock(&flusher->lock);
  if (was_running) pthread_join(flusher->thread, NULL);
}

bool flusher_stop(Flusher *flusher, GError **error) {
  end_thread(flusher);
  return !flusher->error || fail(error, CWBC_ERROR_SYSTEM, "%s", flusher->error->message);
}

void flusher_free(Flusher *flusher) {
  end_thread(flusher);
  pthread_cond_destroy(&flusher->changed);
  pthread_mutex_destroy(&flusher->lock);
  g_clear_error(&flusher->error);
  g_free(flusher->wanted);
  g_free(flusher);
}

/* ---- Staged files ---- */

enum {
  BUFFER_SIZE = 128 << 10,
  /* For files without a descriptor, of which there may be thousands. */
  SMALL_BUFFER_SIZE = 16 << 10,
  /* The disk gets work in pieces of this size, so the final sync waits for no more than one. */
  WRITE_BACK_STEP = 4 << 20,
};

struct Output {
  char *staged;
  char *target; /* NULL for a scratch file */
  Access access;
  Flusher *flusher;
  int fd; /* -1: each use opens the file anew */
  Buffer pending;
  uint64_t appended;
  _Atomic uint64_t written;
  ChecksumPieces *pieces; /* NULL if no checksum is kept */
  struct timespec own_time;
  bool has_own_time;
  bool finished, handed_over;
};

static const char *shown_path(const Output *output) {
  return output->target ? output->target : output->staged;
}

static int create_staged(StagingArea *staging, const Output *output) {
  const uint32_t mode = output->target ? access_first_mode(&output->access) : S_IRUSR | S_IWUSR;
  const int fd = staging_create(staging, output->staged, mode);
  if (fd >= 0 || errno != EEXIST || file_has_case_twin(output->staged)) return fd;
  /* The name belongs to whoever holds our lock, so a file that has it is a leftover. */
  return unlink(output->staged) == 0 ? staging_create(staging, output->staged, mode) : -1;
}

static bool fail_to_create(Output *output, GError **error) {
  if (errno != EEXIST && errno != ECANCELED) {
    return fail_system(error, errno, "create", shown_path(output));
  }
  output->handed_over = true; /* a file of that name is not ours to remove */
  if (errno == ECANCELED) return fail_cancelled(error);
  return fail(error, CWBC_ERROR_USAGE,
              "%s: another new file has this name in another case, and the file system takes the "
              "two for one\nRename one of the attributes, or choose another place.",
              shown_path(output));
}

Output *output_new(StagingArea *staging, const char *staged, const char *target, Access wanted,
                   Flusher *flusher, GError **error) {
  g_autoptr(Output) output = g_new0(Output, 1);
  output->staged = g_strdup(staged);
  output->target = g_strdup(target);
  output->access = wanted;
  output->flusher = flusher;
  output->fd = -1;
  if (target && !access_inherit(&output->access, target, error)) return NULL;
  const int fd = create_staged(staging, output);
  if (fd < 0) {
    fail_to_create(output, error);
    return NULL;
  }
  if (descriptor_can_stay(fd)) {
    output->fd = fd;
  } else if (!file_close(fd, shown_path(output), error)) {
    return NULL;
  }
  return g_steal_pointer(&output);
}

void output_free(Output *output) {
  if (!output) return;
  descriptor_close(output->fd);
  /* The next writer sweeps up what cannot be removed now. */
  if (!output->handed_over) (void)unlink(output->staged);
  access_clear(&output->access);
  buffer_clear(&output->pending);
  checksum_pieces_free(output->pieces);
  g_free(output->staged);
  g_free(output->target);
  g_free(output);
}

void output_keep_checksum(Output *output) { output->pieces = checksum_pieces_new(); }

void output_set_time(Output *output, int64_t time) {
  const int64_t fraction = (time % SECOND + SECOND) % SECOND;
  output->own_time = (struct timespec){(time - fraction) / SECOND, fraction};
  output->has_own_time = true;
}

void output_hand_over(Output *output) { output->handed_over = true; }

const char *output_staged_path(const Output *output) { return output->staged; }

/* ---- A descriptor for one use ---- */

static int borrow_descriptor(const Output *output, int flags, GError **error) {
  if (output->fd >= 0) return output->fd;
  const int fd = file_open_at(AT_FDCWD, output->staged, flags | O_NOFOLLOW, 0);
  if (fd < 0) fail_system(error, errno, "open", shown_path(output));
  return fd;
}

/* Closes the descriptor if it was opened for this use. `done` is the outcome of the use. */
static bool return_descriptor(const Output *output, int fd, bool done, GError **error) {
  return (fd == output->fd || file_close(fd, shown_path(output), error)) && done;
}

/* ---- Writing and reading ---- */

/* Starts writing the dirty pages, and does not wait. The later sync reports any fault. */
static void start_write_back(int fd) { (void)sync_file_range(fd, 0, 0, SYNC_FILE_RANGE_WRITE); }

bool output_write_at(Output *output, uint64_t offset, const void *bytes, size_t size,
                     GError **error) {
  if (size == 0) return true;
  const int fd = borrow_descriptor(output, O_WRONLY, error);
  if (fd < 0) return false;
  bool done = true;
  for (size_t at = 0; done && at < size; at += WRITE_BACK_STEP) {
    const size_t piece = MIN(size - at, WRITE_BACK_STEP);
    const char *start = (const char *)bytes + at;
    if (output->pieces) checksum_pieces_add(output->pieces, offset + at, start, piece);
    done = file_write_at(fd, shown_path(output), offset + at, start, piece, error);
    const uint64_t before = atomic_fetch_add(&output->written, piece);
    if (!output->flusher || before % WRITE_BACK_STEP + piece < WRITE_BACK_STEP) continue;
    start_write_back(fd);
    flusher_request(output->flusher, output->staged);
  }
  return return_descriptor(output, fd, done, error);
}

bool output_read_at(Output *output, uint64_t offset, void *into, size_t size, GError **error) {
  const int fd = borrow_descriptor(output, O_RDONLY, error);
  if (fd < 0) return false;
  const bool done = file_read_at(fd, shown_path(output), offset, into, size, error);
  return return_descriptor(output, fd, done, error);
}

static bool write_on(Output *output, const void *bytes, size_t size, GError **error) {
  const uint64_t offset = output->appended;
  output->appended += size;
  return output_write_at(output, offset, bytes, size, error);
}

static bool flush(Output *output, GError **error) {
  const size_t size = output->pending.size;
  output->pending.size = 0;
  return buffer_check(&output->pending, error) &&
         write_on(output, output->pending.data, size, error);
}

/* One below a power of two, which is what a Buffer of that capacity holds. */
static size_t buffer_limit(const Output *output) {
  return (output->fd >= 0 ? BUFFER_SIZE : SMALL_BUFFER_SIZE) - 1;
}

bool output_append(Output *output, const void *bytes, size_t size, GError **error) {
  const size_t limit = buffer_limit(output);
  if (size > limit - output->pending.size) {
    if (!flush(output, error)) return false;
    if (size > limit / 2) return write_on(output, bytes, size, error);
  }
  buffer_append(&output->pending, bytes, size);
  return buffer_check(&output->pending, error);
}

bool write_to_output(const char *bytes, size_t size, void *output, GError **error) {
  return output_append(output, bytes, size, error);
}

bool output_append_ints(Output *output, const uint32_t *ints, size_t count, GError **error) {
  Buffer *pending = &output->pending;
  for (size_t done = 0; done < count;) {
    const size_t room = (buffer_limit(output) - pending->size) / sizeof *ints;
    const size_t piece = MIN(count - done, room);
    if (!buffer_reserve(pending, piece * sizeof *ints)) return fail_memory(error);
    char *into = pending->data + pending->size;
    for (size_t i = 0; i < piece; i++) store_be32(into + i * sizeof *ints, ints[done + i]);
    pending->size += piece * sizeof *ints;
    done += piece;
    if (done < count && !flush(output, error)) return false;
  }
  return true;
}

/* ---- Completing ---- */

bool output_finish(Output *output, GError **error) {
  if (!flush(output, error)) return false;
  buffer_clear(&output->pending);
  if (output->finished || !output->target || output->written == 0) return true;
  output->finished = true;
  const int fd = borrow_descriptor(output, O_WRONLY, error);
  if (fd < 0) return false;
  start_write_back(fd);
  return return_descriptor(output, fd, true, error);
}

bool output_checksum(const CwbcContext *context, Output *output, Checksum *checksum,
                     GError **error) {
  return (output->pieces && checksum_pieces_total(output->pieces, checksum)) ||
         checksum_files(context, (const char *[]){output->staged}, 1, checksum, error);
}

bool output_set_metadata(Output *output, const struct timespec *time, AccessLosses *lost,
                         GError **error) {
  if (output->has_own_time) time = &output->own_time;
  const int fd = borrow_descriptor(output, O_WRONLY, error);
  if (fd < 0) return false;
  const char *path = shown_path(output);
  /* Where no time can be chosen, order_file_times() does the next best thing. */
  const bool done = (!time || futimens(fd, (struct timespec[]){*time, *time}) == 0 ||
                     is_refusal(errno) || fail_system(error, errno, "set the time", path)) &&
                    access_apply(&output->access, fd, path, lost, error);
  return return_descriptor(output, fd, done, error);
}

/* The commit would take a staged file that is gone for one that it has moved already. */
static bool check_present(const Output *output, int fd, GError **error) {
  return file_has_name(fd, output->staged) ||
         fail(error, CWBC_ERROR_SYSTEM,
              "%s: another process removed the new file before it was complete\nLeave the files "
              ".cwbc-* alone while cwbc runs, and check that locks work on this file system.",
              shown_path(output));
}

bool output_sync(Output *output, GError **error) {
  const int fd = borrow_descriptor(output, O_RDONLY, error);
  if (fd < 0) return false;
  output->fd = -1;
  const bool done = file_sync(fd, shown_path(output), error) && check_present(output, fd, error);
  return return_descriptor(output, fd, done, error);
}

bool file_install(StagingArea *staging, const char *staged, const char *target, Access wanted,
                  const void *bytes, size_t size, GError **error) {
  g_autoptr(Output) output = output_new(staging, staged, target, wanted, NULL, error);
  AccessLosses lost = {0};
  if (!output || !output_write_at(output, 0, bytes, size, error) ||
      !output_set_metadata(output, NULL, &lost, error) || !output_sync(output, error)) {
    return false;
  }
  if (!staging_rename(staging, staged, target)) {
    return errno == ECANCELED ? fail_cancelled(error)
                              : fail_system(error, errno, "rename the new file", target);
  }
  output_hand_over(output);
  return true;
}

/* ---- Files that the user names ---- */

char *follow_link(const char *path) {
  char *followed = g_file_test(path, G_FILE_TEST_IS_SYMLINK) ? realpath(path, NULL) : NULL;
  return followed ? followed : g_strdup(path);
}

bool is_stream(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

bool stream_write(const char *path, const void *bytes, size_t size, GError **error) {
  g_auto(Descriptor) fd = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
  if (fd < 0) return fail_system(error, errno, "open", path);
  for (size_t done = 0; done < size;) {
    const ssize_t put = write(fd, (const char *)bytes + done, size - done);
    if (put <= 0) return fail_system(error, put < 0 ? errno : ENOSPC, "write", path);
    done += (size_t)put;
  }
  return true;
}

bool file_replace(const char *path, const void *bytes, size_t size, GError **error) {
  if (is_stream(path)) return stream_write(path, bytes, size, error);
  g_autofree char *target = follow_link(path);
  g_autofree char *folder = g_path_get_dirname(target);
  g_autofree char *unique = g_uuid_string_random();
  g_autofree char *staged = g_strconcat(folder, "/.cwbc-", unique, NULL);
  return file_install(NULL, staged, target, ACCESS_DEFAULT, bytes, size, error) &&
         folder_sync(folder, error);
}

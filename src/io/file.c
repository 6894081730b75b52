/* System calls on files, repeated until they are complete, with errors that name the file. */
#include "io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_DESCRIPTORS = 256 };

void descriptor_close(Descriptor fd) {
  const int saved = errno;
  if (fd >= 0) (void)close(fd);
  errno = saved;
}

/* The system hands out the lowest free number, so the number tells how many are in use. */
bool descriptor_can_stay(int fd) {
  struct rlimit limit;
  return fd < MOST_DESCRIPTORS && getrlimit(RLIMIT_NOFILE, &limit) == 0 &&
         (rlim_t)fd < limit.rlim_cur / 3;
}

int file_open_at(int folder, const char *name, int flags, uint32_t mode) {
  int fd = -1;
  do {
    fd = openat(folder, name, flags | O_CLOEXEC | O_NOCTTY, (mode_t)mode);
  } while (fd < 0 && errno == EINTR);
  return fd;
}

bool file_has_name(int fd, const char *path) {
  struct stat held;
  struct stat named;
  return fstat(fd, &held) == 0 && lstat(path, &named) == 0 && held.st_ino == named.st_ino &&
         held.st_dev == named.st_dev;
}

bool file_read_at(int fd, const char *path, uint64_t offset, void *into, size_t size,
                  GError **error) {
  for (size_t done = 0; done < size;) {
    const ssize_t got = pread(fd, (char *)into + done, size - done, (off_t)(offset + done));
    if (got < 0 && errno == EINTR) continue;
    if (got < 0) return fail_system(error, errno, "read", path);
    if (got == 0) return fail_shrunk(error, path);
    done += (size_t)got;
  }
  return true;
}

bool fail_shrunk(GError **error, const char *path) {
  return fail(error, CWBC_ERROR_INPUT,
              "%s: the file became shorter while it was read\nWait until the program that changes "
              "it has finished, and run the command again.",
              path);
}

bool file_write_at(int fd, const char *path, uint64_t offset, const void *bytes, size_t size,
                   GError **error) {
  for (size_t done = 0; done < size;) {
    const ssize_t put = pwrite(fd, (const char *)bytes + done, size - done, (off_t)(offset + done));
    if (put < 0 && errno == EINTR) continue;
    if (put <= 0) return fail_system(error, put < 0 ? errno : ENOSPC, "write", path);
    done += (size_t)put;
  }
  return true;
}

bool file_close(int fd, const char *path, GError **error) {
  /* Linux frees the descriptor even after EINTR, and the sync that follows reports any loss. */
  return close(fd) == 0 || errno == EINTR || fail_system(error, errno, "close", path);
}

bool file_sync(int fd, const char *path, GError **error) {
  /* After any failure but EINTR the kernel has dropped the data, and a second try would succeed
   * without storing it. */
  while (fsync(fd) != 0) {
    if (errno != EINTR) return fail_system(error, errno, "sync", path);
  }
  return true;
}

bool folder_sync(const char *path, GError **error) {
  g_auto(Descriptor) fd = file_open_at(AT_FDCWD, path, O_RDONLY | O_DIRECTORY, 0);
  if (fd < 0) return fail_system(error, errno, "open", path);
  while (fsync(fd) != 0) {
    /* Some network file systems have no such call, as their servers store each name at once. */
    if (errno == EINVAL || errno == ENOTSUP) break;
    if (errno != EINTR) return fail_system(error, errno, "sync", path);
  }
  return true;
}

bool mapped_file_open(MappedFile *file, const char *path, GError **error) {
  /* Without O_NONBLOCK a named pipe in the file's place would make us wait for ever. */
  g_auto(Descriptor) fd = file_open_at(AT_FDCWD, path, O_RDONLY | O_NONBLOCK, 0);
  struct stat status;
  if (fd < 0 || fstat(fd, &status) != 0) return fail_system(error, errno, "open", path);
  if (S_ISDIR(status.st_mode)) return fail_system(error, EISDIR, "read", path);
  if (!S_ISREG(status.st_mode)) {
    return fail(error, CWBC_ERROR_DAMAGED,
                "%s: this is a device or a pipe\nPut a regular file in its place.", path);
  }
  if ((uint64_t)status.st_size > SIZE_MAX / 2) return fail_system(error, ENOMEM, "map", path);
  const size_t size = (size_t)status.st_size;
  const void *data = size ? mmap(NULL, size, PROT_READ, MAP_SHARED, fd, 0) : "";
  if (data == MAP_FAILED) return fail_system(error, errno, "map", path);
  *file = (MappedFile){data, size};
  return true;
}

void mapped_file_close(MappedFile *file) {
  if (file->size) (void)munmap((void *)file->data, file->size); /* a whole mapping cannot fail */
  *file = (MappedFile){0};
}

void mapped_file_release(const MappedFile *file, size_t offset, size_t size) {
  if (offset >= file->size) return;
  /* The first page goes too: a reader that moves forward has finished with it. */
  const size_t page = (size_t)sysconf(_SC_PAGESIZE);
  const size_t start = offset / page * page;
  const size_t end = size >= file->size - offset ? file->size : (offset + size) / page * page;
  if (start < end) (void)madvise((void *)(file->data + start), end - start, MADV_DONTNEED);
}

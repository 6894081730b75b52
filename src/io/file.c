/* System calls on files, repeated until they are complete, with errors that name the file. */
#include "io/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/vfs.h>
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

bool is_refusal(int number) {
  return number == EPERM || number == EACCES || number == EINVAL || number == ENOTSUP ||
         number == ENOSYS;
}

int file_open_at(int folder, const char *name, int flags, uint32_t mode) {
  int fd = -1;
  do {
    fd = openat(folder, name, flags | O_CLOEXEC | O_NOCTTY, (mode_t)mode);
  } while (fd < 0 && errno == EINTR);
  if (fd < 0 || fd > STDERR_FILENO) return fd;
  /* The program has closed a standard stream. What it still prints must not land in this file. */
  const int moved = fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  descriptor_close(fd);
  return moved;
}

bool file_rename_at(int folder, const char *from, const char *to) {
  return renameat(folder, from, folder, to) == 0 ||
         (errno == EEXIST && unlinkat(folder, to, 0) == 0 &&
          renameat(folder, from, folder, to) == 0);
}

bool file_has_name(int fd, const char *path) {
  struct stat held;
  struct stat named;
  return fstat(fd, &held) == 0 && lstat(path, &named) == 0 && held.st_ino == named.st_ino &&
         held.st_dev == named.st_dev;
}

bool file_has_case_twin(const char *path) {
  const int saved = errno;
  g_autofree char *folder = g_path_get_dirname(path);
  g_autofree char *name = g_path_get_basename(path);
  GDir *listing = g_dir_open(folder, 0, NULL);
  bool found = false;
  for (const char *other; listing && !found && (other = g_dir_read_name(listing));) {
    found = g_ascii_strcasecmp(other, name) == 0 && strcmp(other, name) != 0;
  }
  if (listing) g_dir_close(listing);
  errno = saved;
  return found;
}

bool file_has_passing_inode(const char *path) {
  /* The numbers of statfs(2), some of which older headers lack. */
  static const uint32_t KINDS[] = {
      0x00004d44, /* FAT */
      0x2011bab0, /* exFAT */
      0x65735546, /* FUSE */
      0xff534d42, /* CIFS */
      0xfe534d42, /* SMB 2 and 3 */
      0x786f4256, /* VirtualBox's shared folders */
  };
  struct statfs system;
  if (statfs(path, &system) != 0) return false;
  for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++) {
    if ((uint32_t)system.f_type == KINDS[i]) return true;
  }
  return false;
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
    if (is_refusal(errno) || errno == EBADF) break;
    if (errno != EINTR) return fail_system(error, errno, "sync", path);
  }
  return true;
}

static bool copy_content(MappedFile *file, int fd, size_t size, const char *path, GError **error) {
  void *data = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (data == MAP_FAILED) return fail_system(error, errno, "read", path);
  *file = (MappedFile){.data = data, .size = size, .copied = true};
  if (file_read_at(fd, path, 0, data, size, error)) return true;
  mapped_file_close(file);
  return false;
}

/* FUSE with direct_io and 9p without a cache have only private mappings, and some have none. */
static bool map_content(MappedFile *file, int fd, size_t size, const char *path, GError **error) {
  static const int KINDS[] = {MAP_SHARED, MAP_PRIVATE};
  for (size_t i = 0; i < G_N_ELEMENTS(KINDS); i++) {
    const void *data = size ? mmap(NULL, size, PROT_READ, KINDS[i], fd, 0) : "";
    if (data != MAP_FAILED) {
      *file = (MappedFile){.data = data, .size = size};
      return true;
    }
    if (errno != ENODEV && !is_refusal(errno)) return fail_system(error, errno, "map", path);
  }
  return copy_content(file, fd, size, path, error);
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
  return map_content(file, fd, (size_t)status.st_size, path, error);
}

void mapped_file_close(MappedFile *file) {
  if (file->size) (void)munmap((void *)file->data, file->size); /* a whole mapping cannot fail */
  *file = (MappedFile){0};
}

void mapped_file_release(const MappedFile *file, size_t offset, size_t size) {
  /* The pages of a copy would come back as zeros. */
  if (file->copied || offset >= file->size) return;
  /* The first page goes too: a reader that moves forward has finished with it. */
  const size_t page = (size_t)sysconf(_SC_PAGESIZE);
  const size_t start = offset / page * page;
  const size_t end = size >= file->size - offset ? file->size : (offset + size) / page * page;
  if (start < end) (void)madvise((void *)(file->data + start), end - start, MADV_DONTNEED);
}

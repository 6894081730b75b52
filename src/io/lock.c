#include "io/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "io/access.h"
#include "io/file.h"

/* Two bytes are locked, so that a writer can tell another writer from a passing reader. */
enum { WRITER_BYTE, CHANGING_BYTE };
enum { MOST_ATTEMPTS = 100 };

struct FolderLock {
  char *path;
  int fd;
};

static bool fail_busy(GError **error, const char *folder) {
  return fail(error, CWBC_ERROR_BUSY,
              "%s: the folder is locked: another process is writing to it\nWait until that has "
              "finished, or choose another folder.",
              folder);
}

/* Locks of the open file, not of the process, also keep two handles in one program apart. */
static bool lock_byte(int fd, int command, off_t byte) {
  struct flock range = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
  return fcntl(fd, command, &range) == 0;
}

static bool take(int fd, const char *folder, const char *path, LockPurpose purpose,
                 GError **error) {
  if (purpose == LOCK_TO_WRITE
          ? lock_byte(fd, F_OFD_SETLK, WRITER_BYTE) && lock_byte(fd, F_OFD_SETLKW, CHANGING_BYTE)
          : lock_byte(fd, F_OFD_SETLK, CHANGING_BYTE)) {
    return true;
  }
  const int number = errno;
  if (number == EAGAIN || number == EACCES || number == EINTR) return fail_busy(error, folder);
  (void)unlink(path); /* where locks do not work, it is nobody's */
  return fail(error, CWBC_ERROR_SYSTEM,
              "%s: cannot lock the folder: %s\nMount its file system with locking (NFS: lock, "
              "Lustre: flock), or choose another place.",
              folder, g_strerror(number));
}

/* The last holder may have removed the file between our opening and our locking it. */
static bool is_still_named(int fd, const char *path) {
  struct stat held;
  struct stat named;
  return fstat(fd, &held) == 0 && lstat(path, &named) == 0 && held.st_ino == named.st_ino &&
         held.st_dev == named.st_dev;
}

static int open_lock_file(const char *folder, const char *path) {
  const int fd = file_open_at(AT_FDCWD, path, O_RDWR | O_CREAT | O_EXCL, DEFFILEMODE);
  if (fd >= 0) access_share(fd, folder);
  if (fd >= 0 || errno != EEXIST) return fd;
  return file_open_at(AT_FDCWD, path, O_RDWR | O_CREAT | O_NOFOLLOW | O_NONBLOCK, DEFFILEMODE);
}

FolderLock *folder_lock(const char *folder, LockPurpose purpose, GError **error) {
  g_autofree char *path = g_build_filename(folder, LOCK_NAME, NULL);
  for (size_t attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    g_auto(Descriptor) fd = open_lock_file(folder, path);
    if (fd < 0) {
      fail_system(error, errno, "write to the folder", folder);
      return NULL;
    }
    if (!take(fd, folder, path, purpose, error)) return NULL;
    if (!is_still_named(fd, path)) continue;
    FolderLock *lock = g_new(FolderLock, 1);
    *lock = (FolderLock){g_steal_pointer(&path), fd};
    fd = -1;
    return lock;
  }
  fail_busy(error, folder);
  return NULL;
}

void folder_unlock(FolderLock *lock) {
  if (!lock) return;
  (void)unlink(lock->path); /* a file that stays is no obstacle: only the lock on it counts */
  descriptor_close(lock->fd);
  g_free(lock->path);
  g_free(lock);
}

bool folder_is_locked(const char *folder) {
  g_autofree char *path = g_build_filename(folder, LOCK_NAME, NULL);
  g_auto(Descriptor) fd = file_open_at(AT_FDCWD, path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK, 0);
  struct flock whole = {.l_type = F_RDLCK, .l_whence = SEEK_SET};
  return fd >= 0 && fcntl(fd, F_OFD_GETLK, &whole) == 0 && whole.l_type != F_UNLCK;
}

bool folder_lock_time(const FolderLock *lock, struct timespec *now, GError **error) {
  struct stat status;
  if (futimens(lock->fd, NULL) != 0 || fstat(lock->fd, &status) != 0) {
    return fail_system(error, errno, "set the time", lock->path);
  }
  *now = status.st_mtim;
  return true;
}

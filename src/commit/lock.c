/* Locks a data folder through the file .cwbc-lock, which holds the name of the machine.
 *
 * The lock must belong to the open file. So it is fcntl()'s F_OFD_SETLK or, on a system without
 * that, flock(). The classic F_SETLK belongs to the process: it would let a reader in another
 * thread sweep a writer's staged files away, and would end when any thread closed the file. */
#include "commit/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "commit/access.h"
#include "io/file.h"

/* A writer locks both bytes, and a reader that clears up only the second. So a writer can refuse
 * another writer at once, and wait for a reader. */
enum { WRITER_BYTE, CHANGING_BYTE };
enum { MOST_ATTEMPTS = 100, FLOCK_NAPS = 100, NAP_MICROSECONDS = 10000 };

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

static bool is_unsupported(int number) {
  return number == EINVAL || number == ENOSYS || number == ENOTSUP;
}

static bool lock_byte(int fd, int command, off_t byte) {
  struct flock range = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
  return fcntl(fd, command, &range) == 0;
}

static bool lock_bytes(int fd, LockPurpose purpose) {
  if (purpose == LOCK_TO_CLEAR_UP) return lock_byte(fd, F_OFD_SETLK, CHANGING_BYTE);
  return lock_byte(fd, F_OFD_SETLK, WRITER_BYTE) && lock_byte(fd, F_OFD_SETLKW, CHANGING_BYTE);
}

/* One lock cannot tell who holds it, so a writer waits for as long as a reader may need. */
static bool lock_whole_file(int fd, LockPurpose purpose) {
  for (size_t naps = 0; flock(fd, LOCK_EX | LOCK_NB) != 0; naps++) {
    if (errno != EWOULDBLOCK || purpose != LOCK_TO_WRITE || naps == FLOCK_NAPS) return false;
    g_usleep(NAP_MICROSECONDS);
  }
  return true;
}

static bool take(int fd, const char *folder, LockPurpose purpose, GError **error) {
  if (lock_bytes(fd, purpose) || (is_unsupported(errno) && lock_whole_file(fd, purpose))) {
    return true;
  }
  const int number = errno;
  if (number == EAGAIN || number == EACCES || number == EINTR) return fail_busy(error, folder);
  return fail(error, CWBC_ERROR_SYSTEM,
              "%s: cannot lock the folder: %s\nMount its file system with locking (NFS: lock, "
              "Lustre: flock), or choose another place.",
              folder, g_strerror(number));
}

static int open_lock_file(const char *path, bool *created) {
  const int fd = file_open_at(AT_FDCWD, path, O_RDWR | O_CREAT | O_EXCL, DEFFILEMODE);
  *created = fd >= 0;
  if (fd >= 0 || errno != EEXIST) return fd;
  return file_open_at(AT_FDCWD, path, O_RDWR | O_CREAT | O_NOFOLLOW | O_NONBLOCK, DEFFILEMODE);
}

/* Gives no lock and no error if the file was removed meanwhile. */
static bool try_lock(const char *folder, LockPurpose purpose, FolderLock **lock, GError **error) {
  /* All is allocated before the file exists, which would stay if memory ran out here. */
  g_autofree char *path = g_build_filename(folder, LOCK_NAME, NULL);
  g_autofree FolderLock *taken = g_new(FolderLock, 1);
  const char *host = g_get_host_name();
  bool created = false;
  g_auto(Descriptor) fd = open_lock_file(path, &created);
  if (fd < 0) return fail_system(error, errno, "write to the folder", folder);
  if (created) access_open_to_folder(fd, folder);
  g_autoptr(GError) refusal = NULL;
  if (!take(fd, folder, purpose, &refusal)) {
    if (created && refusal->code != CWBC_ERROR_BUSY) (void)unlink(path);
    g_propagate_error(error, g_steal_pointer(&refusal));
    return false;
  }
  /* The last holder may have removed the file between our opening and our locking it. */
  if (!file_has_name(fd, path)) return true;
  *taken = (FolderLock){g_steal_pointer(&path), descriptor_steal(&fd)};
  *lock = g_steal_pointer(&taken);
  /* Recovery must not need room on the disk. */
  return !created || purpose != LOCK_TO_WRITE ||
         file_write_at((*lock)->fd, (*lock)->path, 0, host, strlen(host), error);
}

FolderLock *folder_lock(const char *folder, LockPurpose purpose, GError **error) {
  g_autoptr(FolderLock) lock = NULL;
  for (size_t attempt = 0; !lock && attempt < MOST_ATTEMPTS; attempt++) {
    if (!try_lock(folder, purpose, &lock, error)) return NULL;
  }
  if (!lock) fail_busy(error, folder);
  return g_steal_pointer(&lock);
}

void folder_unlock(FolderLock *lock) {
  if (!lock) return;
  /* A file that stays is no obstacle: only the lock on it counts. Where an open file cannot be
   * removed, a second try is safe, since it fails if the next holder has come. */
  const bool in_use = unlink(lock->path) != 0 && (errno == EBUSY || errno == ETXTBSY);
  descriptor_close(lock->fd);
  if (in_use) (void)unlink(lock->path);
  g_free(lock->path);
  g_free(lock);
}

static int open_to_look(const char *folder) {
  g_autofree char *path = g_build_filename(folder, LOCK_NAME, NULL);
  return file_open_at(AT_FDCWD, path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK, 0);
}

bool folder_has_local_lock_file(const char *folder) {
  g_auto(Descriptor) fd = open_to_look(folder);
  char host[HOST_NAME_MAX + 1] = "";
  if (fd < 0 || pread(fd, host, HOST_NAME_MAX, 0) < 0) return false;
  return !host[0] || strcmp(host, g_get_host_name()) == 0;
}

bool folder_is_locked(const char *folder) {
  g_auto(Descriptor) fd = open_to_look(folder);
  struct flock whole = {.l_type = F_RDLCK, .l_whence = SEEK_SET};
  if (fd < 0) return false;
  if (fcntl(fd, F_OFD_GETLK, &whole) == 0) return whole.l_type != F_UNLCK;
  return is_unsupported(errno) && flock(fd, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

bool folder_lock_time(const FolderLock *lock, struct timespec *now, GError **error) {
  struct stat status;
  if (futimens(lock->fd, NULL) == 0 && fstat(lock->fd, &status) == 0) {
    *now = status.st_mtim;
    return true;
  }
  return (is_refusal(errno) && clock_gettime(CLOCK_REALTIME, now) == 0) ||
         fail_system(error, errno, "set the time", lock->path);
}

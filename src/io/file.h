/* Stored files: whole reads and writes, and mappings. */
#ifndef CWBC_IO_FILE_H
#define CWBC_IO_FILE_H

#include <time.h>

#include "base/error.h"

/* Files' times are kept in nanoseconds. */
#define SECOND INT64_C(1000000000)

/* 64 bits reach 292 years from 1970. A time beyond that is taken as the limit. */
static inline int64_t nanoseconds_of(struct timespec time) {
  const int64_t limit = INT64_MAX / SECOND - 1;
  return CLAMP((int64_t)time.tv_sec, -limit, limit) * SECOND + time.tv_nsec;
}

/* A descriptor whose closing can lose nothing, for g_auto(). */
typedef int Descriptor;
void descriptor_close(Descriptor fd);
G_DEFINE_AUTO_CLEANUP_FREE_FUNC(Descriptor, descriptor_close, -1)

static inline int descriptor_steal(Descriptor *fd) {
  const int stolen = *fd;
  *fd = -1;
  return stolen;
}

/* Whether enough descriptors remain if this new one is kept open. */
bool descriptor_can_stay(int fd);

/* Whether an errno says that the user has no right to a call, or that the file system lacks it. */
bool is_refusal(int number);

/* As openat(), with O_CLOEXEC. A signal does not interrupt it, and the result is above 2. */
int file_open_at(int folder, const char *name, int flags, uint32_t mode);
/* As renameat(), also on a file system that will not rename onto an existing file. */
CHECKED bool file_rename_at(int folder, const char *from, const char *to);

/* Whether `path` still leads to the open file. */
bool file_has_name(int fd, const char *path);
/* Whether the folder of `path` lists its name in another case. */
bool file_has_case_twin(const char *path);
/* Whether the file system may give the file another inode number whenever it leaves the cache. */
bool file_has_passing_inode(const char *path);

/* Reads exactly `size` bytes; a file that ends sooner is an error that names `path`. */
CHECKED bool file_read_at(int fd, const char *path, uint64_t offset, void *into, size_t size,
                          GError **error);
/* Sets the error that a file became shorter while it was read, and returns false. */
bool fail_shrunk(GError **error, const char *path);

CHECKED bool file_write_at(int fd, const char *path, uint64_t offset, const void *bytes,
                           size_t size, GError **error);
/* Closes a descriptor that was written to: NFS reports a full disk only now. */
CHECKED bool file_close(int fd, const char *path, GError **error);
CHECKED bool file_sync(int fd, const char *path, GError **error);
/* Makes the names in a folder durable, if its file system has a call for that. */
CHECKED bool folder_sync(const char *path, GError **error);

/* A regular file mapped for reading; it holds no descriptor. Start from {0}. */
typedef struct {
  const uint8_t *data; /* not NULL once open, even if the file is empty */
  size_t size;
  bool copied; /* the bytes are in ordinary memory, as where a file system cannot map */
} MappedFile;

/* A missing file is CWBC_ERROR_NOT_FOUND. */
CHECKED bool mapped_file_open(MappedFile *file, const char *path, GError **error);
void mapped_file_close(MappedFile *file);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MappedFile, mapped_file_close)

/* Takes a range that has been read out of the resident size. It can still be read again. */
void mapped_file_release(const MappedFile *file, size_t offset, size_t size);

#endif

/* Stored files, for reading. */
#ifndef CWBC_IO_FILE_H
#define CWBC_IO_FILE_H

#include "base/error.h"

/* Reads exactly `size` bytes; a file that ends sooner is an error that names `path`. */
CHECKED bool file_read_at(int fd, const char *path, uint64_t offset, void *into, size_t size,
                          GError **error);

/* A regular file mapped for reading; it holds no descriptor. Start from {0}. */
typedef struct {
  const uint8_t *data; /* not NULL once open, even if the file is empty */
  size_t size;
} MappedFile;

/* A missing file is CWBC_ERROR_NOT_FOUND. */
CHECKED bool mapped_file_open(MappedFile *file, const char *path, GError **error);
void mapped_file_close(MappedFile *file);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MappedFile, mapped_file_close)

/* Takes a range that has been read out of the resident size. It can still be read again. */
void mapped_file_release(const MappedFile *file, size_t offset, size_t size);

#endif

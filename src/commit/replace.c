#include "commit/replace.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "commit/staged_output.h"
#include "commit/transaction.h"
#include "io/file.h"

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
  return file_install(staged, target, ACCESS_DEFAULT, bytes, size, error) &&
         folder_sync(folder, error);
}

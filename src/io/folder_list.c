/* Lists a folder's input files by their suffixes, in CWB's order of names. */
#include "io/folder_list.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/text.h"

/* The length of the one of `suffixes` in which the first `length` bytes of `name` end, or 0. */
static size_t suffix_length(const char *name, size_t length, const char *const *suffixes) {
  for (; *suffixes; suffixes++) {
    const size_t size = strlen(*suffixes);
    if (size <= length && g_ascii_strncasecmp(name + length - size, *suffixes, size) == 0) {
      return size;
    }
  }
  return 0;
}

size_t name_length_uncompressed(const char *name) {
  static const char *const COMPRESSED[] = {".gz", ".bz2", ".xz", ".zst", NULL};
  const size_t length = strlen(name);
  return length - suffix_length(name, length, COMPRESSED);
}

/* A link that leads nowhere counts, so that reading it fails and no text is missed in silence. */
static bool is_file(DIR *listing, const struct dirent *item) {
  struct stat status;
  if (item->d_type != DT_LNK && item->d_type != DT_UNKNOWN) return item->d_type == DT_REG;
  return fstatat(dirfd(listing), item->d_name, &status, 0) != 0 || S_ISREG(status.st_mode);
}

static void sort_from(GPtrArray *paths, size_t first) {
  if (paths->len == first) return;
  qsort(paths->pdata + first, paths->len - first, sizeof(char *), compare_strings_signed);
}

bool folder_list(const char *folder, const char *const *suffixes, GPtrArray *paths,
                 GPtrArray *others, GError **error) {
  DIR *listing = opendir(folder);
  if (!listing) return fail_system(error, errno, "list the folder", folder);
  const size_t first = paths->len;
  const struct dirent *item = NULL;
  while (errno = 0, (item = readdir(listing)) != NULL) {
    const char *name = item->d_name;
    if (suffix_length(name, name_length_uncompressed(name), suffixes) && is_file(listing, item)) {
      g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
    } else if (others && name[0] != '.') {
      g_ptr_array_add(others, g_strdup(name));
    }
  }
  const int number = errno;
  (void)closedir(listing); /* it was only read */
  if (number != 0) return fail_system(error, number, "list the folder", folder);
  sort_from(paths, first);
  if (others) sort_from(others, 0);
  return true;
}

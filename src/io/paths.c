/* Makes paths absolute and compares them; creates folders, and lists the input files in one. */
#include "io/paths.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "io/file.h"

char *absolute_path(const char *path) {
  char *result = g_path_is_absolute(path) ? g_strdup("/") : g_get_current_dir();
  g_auto(GStrv) steps = g_strsplit(path, "/", -1);
  for (char **step = steps; *step; step++) {
    if (!**step) continue;
    g_autofree char *before = result;
    char *resolved = strcmp(*step, "..") == 0 ? realpath(before, NULL) : NULL;
    result = g_canonicalize_filename(*step, resolved ? resolved : before);
    free(resolved);
  }
  return result;
}

bool may_exist(const char *path) {
  struct stat status;
  return path && (stat(path, &status) == 0 || (errno != ENOENT && errno != ENOTDIR));
}

bool same_place(const char *path, const char *other) {
  struct stat one;
  struct stat two;
  if (stat(path, &one) == 0 && stat(other, &two) == 0) {
    return one.st_dev == two.st_dev && one.st_ino == two.st_ino;
  }
  g_autofree char *absolute = absolute_path(path);
  g_autofree char *other_absolute = absolute_path(other);
  return strcmp(absolute, other_absolute) == 0;
}

bool check_output_kind(const char *path, const OutputKind *kind, GError **error) {
  struct stat status;
  if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0) return true;
  g_auto(MappedFile) file = {0};
  if (!mapped_file_open(&file, path, error)) return false;
  const size_t head = strlen(kind->head);
  const bool is_of_kind = file.size >= head && memcmp(file.data, kind->head, head) == 0 &&
                          memmem(file.data, file.size, kind->mark, strlen(kind->mark));
  return is_of_kind || fail(error, CWBC_ERROR_USAGE,
                            "%s: this file is no %s, and would be lost\nWrite to another place, or "
                            "delete the file first.",
                            path, kind->name);
}

static bool create_one(const char *folder, GPtrArray *created, GError **error) {
  if (g_file_test(folder, G_FILE_TEST_IS_DIR)) return true;
  if (mkdir(folder, 0777) == 0) {
    g_ptr_array_add(created, g_strdup(folder));
    /* A synced file is lost in a crash all the same if the folder that holds it is. */
    g_autofree char *parent = g_path_get_dirname(folder);
    return folder_sync(parent, error);
  }
  if (errno != EEXIST) return fail_system(error, errno, "create the folder", folder);
  return g_file_test(folder, G_FILE_TEST_IS_DIR) ||
         fail(error, CWBC_ERROR_USAGE,
              "%s: a folder is needed here, but this is a file\nMove it, or choose another place "
              "with -d or -r.",
              folder);
}

const char *name_in_folder(const char *path, const char *folder) {
  g_autofree char *parent = g_path_get_dirname(path);
  if (strcmp(parent, folder) != 0 && !same_place(parent, folder)) return NULL;
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

bool folders_create(const char *folder, GPtrArray *created, GError **error) {
  for (const char *slash = strchr(folder + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    g_autofree char *parent = g_strndup(folder, (size_t)(slash - folder));
    if (!create_one(parent, created, error)) return false;
  }
  return create_one(folder, created, error);
}

void folders_remove(const GPtrArray *created) {
  for (size_t i = created->len; i-- > 0;) (void)rmdir(created->pdata[i]);
}

/* ---- The input files in a folder ---- */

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

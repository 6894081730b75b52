/* Makes paths absolute, compares them, and creates folders. */
#include "io/paths.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

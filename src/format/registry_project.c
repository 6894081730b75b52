/* Notices that a project, with its registry and its data, has been copied or moved. HOME is
 * absolute, so the entry then still leads to the old place:
 *
 *     /work/copy     /registry/c    the entry, which says
 *     /work/original /data/c        HOME
 *     /work/copy     /data/c        the data that the user means
 *     /work/original /registry/c    the original's entry, unless the project was moved
 *
 * Nothing records where a project's root is. So each folder above the entry is tried as the new
 * root, and each beginning of HOME as the old one. */
#include <stdlib.h>
#include <string.h>

#include "format/registry.h"
#include "io/paths.h"

typedef struct {
  char *data;         /* beside the entry */
  char *old_registry; /* where the entry came from */
} Project;

static void project_clear(Project *project) {
  g_free(project->data);
  g_free(project->old_registry);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Project, project_clear)

/* The first column that is kept in HOME, or NULL. */
static const RegistryAttribute *first_column_at_home(const RegistryEntry *entry) {
  for (guint i = 0; i < entry->attributes->len; i++) {
    const RegistryAttribute *attribute = entry->attributes->pdata[i];
    if (attribute->kind == CWBC_COLUMN && strcmp(attribute->folder, entry->home) == 0)
      return attribute;
  }
  return NULL;
}

static bool holds_other_data(const RegistryEntry *entry, const char *folder) {
  const RegistryAttribute *column = first_column_at_home(entry);
  g_autofree char *lexicon =
      column ? component_path(folder, column->name, COMPONENT_LEXICON) : NULL;
  return lexicon && g_file_test(lexicon, G_FILE_TEST_IS_REGULAR) &&
         !same_place(folder, entry->home);
}

/* Without the original's entry, the folder beside ours may well hold an unrelated corpus, or what
 * was left behind when the data was put on a larger disk. */
static bool has_original(const RegistryEntry *entry, const char *old_path, const char *new_path) {
  g_autofree char *old_registry = g_path_get_dirname(old_path);
  g_autofree char *new_registry = g_path_get_dirname(new_path);
  if (same_place(old_registry, new_registry) || !g_file_test(old_path, G_FILE_TEST_IS_REGULAR))
    return false;
  g_autoptr(RegistryEntry) original = registry_entry_load(old_path, NULL);
  return original && same_place(original->home, entry->home);
}

/* `path` is that of the entry. The roots are its first `new_root` bytes, and the first `old_root`
 * of HOME. */
static bool try_roots(const RegistryEntry *entry, const char *path, size_t new_root,
                      size_t old_root, Project *project) {
  g_autofree char *data = g_strdup_printf("%.*s%s", (int)new_root, path, entry->home + old_root);
  if (!*data || !holds_other_data(entry, data)) return false;
  g_autofree char *old_path =
      g_strdup_printf("%.*s%s", (int)old_root, entry->home, path + new_root);
  if (may_exist(entry->home) && !has_original(entry, old_path, path)) return false;
  *project = (Project){g_steal_pointer(&data), g_path_get_dirname(old_path)};
  return true;
}

/* The data nearest to the entry wins, and there the path that has most in common with HOME. */
static bool find_project(const RegistryEntry *entry, Project *project) {
  if (!entry->text || !g_path_is_absolute(entry->home)) return false;
  g_autofree char *path = realpath(entry->path, NULL);
  const size_t home_length = strlen(entry->home);
  for (size_t new_root = path ? strlen(path) : 0; new_root-- > 0;) {
    if (path[new_root] != '/') continue;
    for (size_t old_root = 0; old_root <= home_length; old_root++) {
      const bool ends_folder = old_root == home_length || entry->home[old_root] == '/';
      if (ends_folder && try_roots(entry, path, new_root, old_root, project)) return true;
    }
  }
  return false;
}

char *registry_data_beside(const RegistryEntry *entry) {
  g_auto(Project) project = {0};
  return find_project(entry, &project) ? g_steal_pointer(&project.data) : NULL;
}

bool registry_check_not_moved(const RegistryEntry *entry, GError **error) {
  g_autofree char *data = may_exist(entry->home) ? NULL : registry_data_beside(entry);
  if (!data) return true;
  g_autofree char *line = registry_home_line(entry, data);
  return fail(error, CWBC_ERROR_NOT_FOUND,
              "%s: the data folder %s does not exist; it seems to have moved to %s\nIn this file, "
              "correct INFO, and make the line with HOME read: %s",
              entry->path, entry->home, data, line);
}

bool registry_check_not_copied(const RegistryEntry *entry, GError **error) {
  g_auto(Project) project = {0};
  if (!may_exist(entry->home) || !find_project(entry, &project)) return true;
  g_autofree char *line = registry_home_line(entry, project.data);
  return fail(error, CWBC_ERROR_USAGE,
              "%s: this entry is a copy, and still leads to the original's data in %s\nFor the "
              "original, give -r %s. For the copy, correct INFO in this file, and make the line "
              "with HOME read: %s",
              entry->path, entry->home, project.old_registry, line);
}

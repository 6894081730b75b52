/* Finds entries in the folders of a search path. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "commit/transaction.h"
#include "format/registry.h"
#include "io/paths.h"

static const char DEFAULT_REGISTRY[] = "/usr/local/share/cwb/registry";

GStrv registry_folders(const char *registry) {
  if (!registry) registry = g_getenv("CORPUS_REGISTRY");
  if (!registry || !*registry) registry = DEFAULT_REGISTRY;
  g_auto(GStrv) parts = g_strsplit(registry, ":", -1);
  GPtrArray *folders = g_ptr_array_new();
  for (char **part = parts; *part; part++) {
    const char *folder = **part == '?' ? *part + 1 : *part;
    if (*folder) g_ptr_array_add(folders, g_strdup(folder));
  }
  g_ptr_array_add(folders, NULL);
  return (GStrv)g_ptr_array_free(folders, FALSE);
}

static void gather_names(const char *folder, GHashTable *names) {
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  for (const char *name; dir && (name = g_dir_read_name(dir));) {
    if (!registry_check_corpus_name(name, NULL)) continue;
    g_autofree char *path = g_build_filename(folder, name, NULL);
    if (g_file_test(path, G_FILE_TEST_IS_REGULAR)) g_hash_table_add(names, g_strdup(name));
  }
}

GStrv registry_names(const char *registry) {
  g_auto(GStrv) folders = registry_folders(registry);
  g_autoptr(GHashTable) found = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (char **folder = folders; *folder; folder++) gather_names(*folder, found);
  g_autofree GStrv names = (GStrv)g_hash_table_get_keys_as_array(found, NULL);
  qsort(names, g_hash_table_size(found), sizeof *names, compare_strings);
  return g_strdupv(names);
}

static void report_unknown(const char *registry, const char *name, GStrv folders, GError **error) {
  g_auto(GStrv) names = registry_names(registry);
  g_autofree char *places = g_strjoinv(", ", folders);
  g_autofree char *shown = excerpt(name, strlen(name));
  const char *nearest = cwbc_nearest_name(name, (const char *const *)names);
  g_autofree char *remedy =
      nearest ? g_strdup_printf("Did you mean '%s'?", nearest)
              : g_strdup("Check the name, or give the registry folder with -r or CORPUS_REGISTRY.");
  error_set(error, CWBC_ERROR_NOT_FOUND, "no corpus '%s' in the registry (%s)\n%s", shown, places,
            remedy);
}

/* The path of the first entry of that name. A folder that cannot be searched is passed over, but is
 * blamed if no other has the entry. */
static char *find_entry(const char *registry, const char *name, GError **error) {
  g_auto(GStrv) folders = registry_folders(registry);
  g_autofree char *id = g_ascii_strdown(name, -1);
  const char *forbidden = NULL;
  for (char **folder = folders; *folder && !strchr(id, '/'); folder++) {
    g_autofree char *path = g_build_filename(*folder, id, NULL);
    struct stat status;
    if (stat(path, &status) != 0) {
      if (errno == EACCES) forbidden = *folder;
    } else if (S_ISREG(status.st_mode)) {
      return g_steal_pointer(&path);
    }
  }
  if (forbidden) error_set_system(error, EACCES, "search the registry", forbidden);
  report_unknown(registry, name, folders, error);
  return NULL;
}

/* Writers lock the folder of the attribute that they write, which need not be HOME. */
static bool recover_folders(const RegistryEntry *entry, bool *finished, GError **error) {
  if (!transaction_recover(entry->home, finished, error)) return false;
  for (guint i = 0; i < entry->attributes->len; i++) {
    const RegistryAttribute *attribute = entry->attributes->pdata[i];
    if (strcmp(attribute->folder, entry->home) == 0) continue;
    bool finished_here = false;
    if (!transaction_recover(attribute->folder, &finished_here, error)) return false;
    *finished = *finished || finished_here;
  }
  return true;
}

RegistryEntry *registry_entry_open(const char *path, GError **error) {
  g_autoptr(RegistryEntry) entry = registry_entry_load(path, error);
  bool finished = false;
  if (!entry || !recover_folders(entry, &finished, error)) return NULL;
  return finished ? registry_entry_load(path, error) : g_steal_pointer(&entry);
}

RegistryEntry *registry_lookup(const char *registry, const char *name, GError **error) {
  g_autofree char *path = find_entry(registry, name, error);
  return path ? registry_entry_open(path, error) : NULL;
}

bool cwbc_registry_has(const char *registry, const char *name, GError **error) {
  g_autofree char *path = find_entry(registry, name, error);
  return path != NULL;
}

static bool has_home(const char *path, const char *home) {
  g_autoptr(RegistryEntry) entry = registry_entry_load(path, NULL);
  return entry && same_place(entry->home, home);
}

char *registry_path_of_home(const char *registry, const char *folder) {
  g_auto(GStrv) registries = registry_folders(registry);
  g_auto(GStrv) names = registry_names(registry);
  g_autofree char *folder_name = g_path_get_basename(folder);
  g_autofree char *found = NULL;
  bool ambiguous = false;
  for (char **name = names; *name; name++) {
    for (char **place = registries; *place; place++) {
      g_autofree char *path = g_build_filename(*place, *name, NULL);
      if (!has_home(path, folder)) continue;
      if (g_ascii_strcasecmp(*name, folder_name) == 0) return g_steal_pointer(&path);
      if (!found) found = g_strdup(path);
      ambiguous |= !same_place(found, path); /* a search path may list one folder twice */
    }
  }
  return ambiguous ? NULL : g_steal_pointer(&found);
}

char *registry_folder_of(const char *registry, const RegistryEntry *entry) {
  if (!entry->text) return g_strdup("(none)");
  g_auto(GStrv) folders = registry_folders(registry);
  for (char **folder = folders; *folder; folder++) {
    g_autofree char *path = g_build_filename(*folder, entry->name, NULL);
    if (strcmp(path, entry->path) == 0) return g_strdup(*folder);
  }
  return g_path_get_dirname(entry->path);
}

#include "corpus/folder_entry.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>

static void add_owner(RegistryEntry *entry, const char *file) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const ComponentInfo *info = component_info(component);
    if (file[0] == '.' || !g_str_has_suffix(file, info->suffix)) continue;
    g_autofree char *name = g_strndup(file, strlen(file) - strlen(info->suffix));
    if (!registry_entry_attribute(entry, info->kind, name)) {
      (void)registry_entry_add(entry, info->kind, name);
    }
  }
}

static int compare_attributes(const void *a, const void *b) {
  const RegistryAttribute *one = *(RegistryAttribute *const *)a;
  const RegistryAttribute *other = *(RegistryAttribute *const *)b;
  if (one->kind != other->kind) return one->kind < other->kind ? -1 : 1;
  const int precedence = (strcmp(other->name, "word") == 0) - (strcmp(one->name, "word") == 0);
  return precedence ? precedence : strcmp(one->name, other->name);
}

static bool add_owners(RegistryEntry *entry, DIR *listing) {
  for (;;) {
    errno = 0;
    const struct dirent *file = readdir(listing);
    if (!file) return errno == 0;
    add_owner(entry, file->d_name);
  }
}

RegistryEntry *entry_of_folder(const char *folder, GError **error) {
  g_autoptr(RegistryEntry) entry = registry_entry_new(folder, folder, "");
  DIR *listing = opendir(folder);
  const bool listed = listing && add_owners(entry, listing);
  if (!listed) error_set_system(error, errno, "list", folder);
  if (listing) (void)closedir(listing); /* nothing was written */
  g_ptr_array_sort(entry->attributes, compare_attributes);
  return listed ? g_steal_pointer(&entry) : NULL;
}

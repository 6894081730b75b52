#include "assemble/place.h"

#include <string.h>
#include <sys/stat.h>

#include "assemble/folders.h"
#include "io/file.h"
#include "vrt/folder.h"

/* ---- Names ---- */

static char *stem_of(const char *input) {
  g_autofree char *path = absolute_path(input);
  g_autofree char *base = g_path_get_basename(path);
  g_autofree char *valid = g_utf8_make_valid(base, -1);
  g_autofree char *ascii = g_str_to_ascii(valid, "C");
  char *stem = g_ascii_strdown(ascii, -1);
  if (g_file_test(path, G_FILE_TEST_IS_DIR)) return stem;
  stem[name_length_uncompressed(stem)] = '\0';
  char *dot = strrchr(stem, '.');
  if (dot && dot != stem) *dot = '\0';
  return stem;
}

char *place_name_for(const char *input) {
  /* CQP's keywords in upper case, in which corpus ids are typed. */
  static const char *const RESERVED[] = {"mu", "tab", "null", NULL};
  enum { LONGEST = 64 };
  g_autofree char *stem = stem_of(strcmp(input, "-") == 0 ? "corpus" : input);
  GString *name = g_string_new(NULL);
  for (const char *at = stem; *at && name->len < LONGEST; at++) {
    const bool in_word = name->len > 0 && g_ascii_isalnum(name->str[name->len - 1]);
    if (g_ascii_isalnum(*at)) {
      g_string_append_c(name, *at);
    } else if (in_word) {
      g_string_append_c(name, *at == '-' ? '-' : '_');
    }
  }
  if (name->len > 0 && !g_ascii_isalnum(name->str[name->len - 1])) {
    g_string_truncate(name, name->len - 1);
  }
  if (name->len == 0) g_string_assign(name, "corpus");
  if (g_ascii_isdigit(name->str[0]) || g_strv_contains(RESERVED, name->str) ||
      !registry_check_corpus_name(name->str, NULL)) {
    g_string_prepend(name, "corpus_");
  }
  return g_string_free(name, FALSE);
}

/* The first folder of a search path. */
static char *registry_folder(const char *given) {
  const char *list = given ? given : g_getenv("CORPUS_REGISTRY");
  g_auto(GStrv) folders = registry_folders(list && *list ? list : "registry");
  return absolute_path(folders[0] ? folders[0] : "registry");
}

bool place_init(Place *place, const CwbcOutput *output, const char *name, size_t part,
                GError **error) {
  g_autofree char *lower = g_ascii_strdown(name, -1);
  if (!registry_check_corpus_name(lower, error)) return false;
  if (output->folder && !*output->folder) {
    return fail(error, CWBC_ERROR_USAGE, "the name of the data folder is empty\nGive one with -d.");
  }
  place->name = part ? g_strdup_printf("%s_%02zu", lower, part) : g_strdup(lower);
  g_autofree char *parent = absolute_path(output->folder ? output->folder : "data");
  place->folder = output->folder && !part ? g_steal_pointer(&parent)
                                          : g_build_filename(parent, place->name, NULL);
  place->registry = registry_folder(output->registry);
  place->entry_path = g_build_filename(place->registry, place->name, NULL);
  return registry_check_corpus_name(place->name, error);
}

void place_clear(Place *place) {
  g_free(place->name);
  g_free(place->folder);
  g_free(place->registry);
  g_free(place->entry_path);
  *place = (Place){0};
}

/* ---- What stands there ---- */

/* The attribute that the file `name` proves to exist, or NULL. A file that is merely called
 * "x.lexicon" proves nothing. */
static char *attribute_of_file(const char *name, CwbcAttributeKind *kind) {
  static const Component TELLING[] = {COMPONENT_LEXIDX, COMPONENT_STRUC, COMPONENT_XALIGN};
  for (size_t i = 0; i < G_N_ELEMENTS(TELLING); i++) {
    const ComponentInfo *info = component_info(TELLING[i]);
    if (!g_str_has_suffix(name, info->suffix)) continue;
    *kind = info->kind;
    return g_strndup(name, strlen(name) - strlen(info->suffix));
  }
  return NULL;
}

/* A ".rng" file may as well be a RELAX NG schema, which is text. */
static bool could_be_regions(const char *folder, const char *name) {
  g_autofree char *path = g_build_filename(folder, name, NULL);
  g_auto(MappedFile) file = {0};
  if (!mapped_file_open(&file, path, NULL) || file.size % 8 != 0) return false;
  return file.size == 0 || !g_utf8_validate_len((const char *)file.data, file.size, NULL);
}

/* An entry with the attributes whose files are in the folder. */
static RegistryEntry *survey_folder(const Place *place) {
  RegistryEntry *found = registry_entry_new(place->entry_path, place->folder, "utf8");
  g_autoptr(GDir) listing = g_dir_open(place->folder, 0, NULL);
  for (const char *file; listing && (file = g_dir_read_name(listing));) {
    CwbcAttributeKind kind = CWBC_COLUMN;
    g_autofree char *attribute = attribute_of_file(file, &kind);
    if (!attribute || !registry_check_attribute_name(attribute, NULL)) continue;
    if (kind != CWBC_COLUMN && !could_be_regions(place->folder, file)) continue;
    registry_entry_add(found, kind, attribute);
  }
  return found;
}

static bool has_column(const RegistryEntry *entry) {
  for (size_t i = 0; i < entry->attributes->len; i++) {
    const RegistryAttribute *attribute = entry->attributes->pdata[i];
    if (attribute->kind == CWBC_COLUMN) return true;
  }
  return false;
}

/* The other names that the registry has for the folder, with commas; NULL if there are none. */
static char *other_names(const Place *place) {
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GDir) listing = g_dir_open(place->registry, 0, NULL);
  for (const char *name; listing && (name = g_dir_read_name(listing));) {
    if (strcmp(name, place->name) == 0 || !registry_check_corpus_name(name, NULL)) continue;
    g_autofree char *path = g_build_filename(place->registry, name, NULL);
    g_autoptr(RegistryEntry) entry = registry_entry_load(path, NULL);
    if (entry && same_place(entry->home, place->folder)) {
      g_ptr_array_add(names, g_ascii_strup(name, -1));
    }
  }
  if (names->len == 0) return NULL;
  g_ptr_array_add(names, NULL);
  return g_strjoinv(", ", (char **)names->pdata);
}

static bool check_folder_free(const Place *place, GError **error) {
  g_autoptr(RegistryEntry) found = survey_folder(place);
  if (!has_column(found)) return true;
  g_autofree char *owners = other_names(place);
  return fail(error, CWBC_ERROR_USAGE,
              "%s: the folder holds another corpus (%s)\nChoose another folder with -d, or replace "
              "that corpus with --force.",
              place->folder, owners ? owners : "not in this registry");
}

bool place_check_free(const Place *place, GError **error) {
  struct stat status;
  if (lstat(place->entry_path, &status) != 0) return check_folder_free(place, error);
  g_autoptr(RegistryEntry) old = registry_entry_load(place->entry_path, NULL);
  if (!old) {
    return fail(error, CWBC_ERROR_USAGE,
                "%s: this file exists, but cannot be read as a registry entry\nChoose another name "
                "with --name, or replace the file with --force.",
                place->entry_path);
  }
  return same_place(old->home, place->folder) ||
         fail(error, CWBC_ERROR_USAGE,
              "%s: the name '%s' is registered to another folder, %s\nChoose another name with "
              "--name, give that folder with -d, or take the name over with --force.",
              place->entry_path, place->name, old->home);
}

/* ---- Making room ---- */

void remove_components(Transaction *transaction, const ComponentPaths *paths) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (paths->of[component]) transaction_remove(transaction, paths->of[component]);
  }
}

/* Files elsewhere may be shared with other corpora, so they stay. */
static void remove_attributes(const Place *place, const RegistryEntry *entry,
                              Transaction *transaction) {
  for (size_t i = 0; i < entry->attributes->len; i++) {
    const RegistryAttribute *attribute = entry->attributes->pdata[i];
    for (Component component = 0; component < COMPONENT_COUNT; component++) {
      const char *path = attribute->paths.of[component];
      if (!path) continue;
      g_autofree char *folder = g_path_get_dirname(path);
      if (same_place(folder, place->folder)) transaction_remove(transaction, path);
    }
  }
}

void place_vacate(CwbcContext *context, const Place *place, Transaction *transaction) {
  g_autoptr(RegistryEntry) old = registry_entry_load(place->entry_path, NULL);
  if (old && same_place(old->home, place->folder)) {
    remove_attributes(place, old, transaction);
    return;
  }
  if (old) {
    context_warn(context, "%s: the name now stands for the new corpus; the old one stays in %s",
                 place->entry_path, old->home);
  }
  g_autoptr(RegistryEntry) found = survey_folder(place);
  if (!has_column(found)) return;
  remove_attributes(place, found, transaction);
  g_autofree char *owners = other_names(place);
  if (owners) {
    context_warn(context, "%s: the data of %s is replaced\nRemove the old entry from %s.",
                 place->folder, owners, place->registry);
  }
}

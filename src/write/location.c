/* Works out where a corpus goes, and checks what it would replace. */
#include "write/location.h"

#include <string.h>

#include "corpus/corpus.h"
#include "io/file.h"
#include "io/paths.h"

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

static char *name_after(const char *input) {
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

char *location_name(const CwbcOutput *output, const char *first_input) {
  return output->name ? g_strdup(output->name) : name_after(first_input);
}

const char *location_registries(const CwbcOutput *output) {
  const char *list = output->registry ? output->registry : g_getenv("CORPUS_REGISTRY");
  return list && *list ? list : "registry";
}

static char *first_registry(const CwbcOutput *output) {
  g_auto(GStrv) folders = registry_folders(location_registries(output));
  return absolute_path(folders[0] ? folders[0] : "registry");
}

bool location_init(CorpusLocation *location, const CwbcOutput *output, const char *name,
                   size_t part, GError **error) {
  g_autofree char *lower = g_ascii_strdown(name, -1);
  if (!registry_check_corpus_name(lower, error)) return false;
  if (output->folder && !*output->folder) {
    return fail(error, CWBC_ERROR_USAGE, "the name of the data folder is empty\nGive one with -d.");
  }
  location->name = part ? g_strdup_printf("%s_%02zu", lower, part) : g_strdup(lower);
  g_autofree char *parent = absolute_path(output->folder ? output->folder : "data");
  location->folder = output->folder && !part ? g_steal_pointer(&parent)
                                             : g_build_filename(parent, location->name, NULL);
  location->registry = first_registry(output);
  location->entry_path = g_build_filename(location->registry, location->name, NULL);
  return registry_check_corpus_name(location->name, error);
}

void location_clear(CorpusLocation *location) {
  g_free(location->name);
  g_free(location->folder);
  g_free(location->registry);
  g_free(location->entry_path);
  *location = (CorpusLocation){0};
}

/* ---- What stands there ---- */

typedef struct {
  bool registered;      /* the name has a file in the registry */
  RegistryEntry *entry; /* that file, if it can be parsed */
  bool is_ours;         /* it names this folder */
  RegistryEntry *other; /* if not: the attributes of any corpus that is in the folder */
} Occupants;

static void occupants_clear(Occupants *occupants) {
  registry_entry_free(occupants->entry);
  registry_entry_free(occupants->other);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Occupants, occupants_clear)

/* A file that is merely called "x.lexicon" proves nothing, and "x.rng" may as well be a RELAX NG
 * schema, which is text. */
static bool prove_attribute(const RegistryAttribute *attribute, bool *proven, GError **error) {
  static const Component PROOFS[] = {[CWBC_COLUMN] = COMPONENT_LEXIDX,
                                     [CWBC_STRUCTURE] = COMPONENT_STRUC,
                                     [CWBC_ALIGNMENT] = COMPONENT_XALIGN};
  const char *path = attribute->paths.of[PROOFS[attribute->kind]];
  g_auto(MappedFile) file = {0};
  *proven = false;
  if (!registry_check_attribute_name(attribute->name, NULL) ||
      !g_file_test(path, G_FILE_TEST_IS_REGULAR))
    return true;
  if (!mapped_file_open(&file, path, error)) return false;
  *proven = file.size == 0 || memchr(file.data, 0, file.size);
  return true;
}

/* Sets `corpus` to the attributes that the folder's files prove to exist, if a column is among
 * them. */
static bool find_corpus_in(const char *folder, RegistryEntry **corpus, GError **error) {
  if (!may_exist(folder)) return true;
  g_autoptr(RegistryEntry) files = entry_of_files(folder, error);
  if (!files) return false;
  g_autoptr(RegistryEntry) found = registry_entry_new(folder, folder, "");
  bool has_column = false;
  for (guint i = 0; i < files->attributes->len; i++) {
    const RegistryAttribute *attribute = files->attributes->pdata[i];
    bool proven = false;
    if (!prove_attribute(attribute, &proven, error)) return false;
    has_column |= proven && attribute->kind == CWBC_COLUMN;
    if (proven) registry_entry_add(found, attribute->kind, attribute->name);
  }
  if (has_column) *corpus = g_steal_pointer(&found);
  return true;
}

static bool find_occupants(const CorpusLocation *location, Occupants *occupants, GError **error) {
  g_autoptr(GError) cause = NULL;
  occupants->registered = may_exist(location->entry_path);
  if (occupants->registered) occupants->entry = registry_entry_load(location->entry_path, &cause);
  if (cause && cause->code == CWBC_ERROR_SYSTEM) {
    return fail(error, CWBC_ERROR_SYSTEM, "%s", cause->message);
  }
  occupants->is_ours = occupants->entry && same_place(occupants->entry->home, location->folder);
  return occupants->is_ours || find_corpus_in(location->folder, &occupants->other, error);
}

/* For messages: the other names that the registry has for the folder, or NULL. */
static char *other_names(const CorpusLocation *location) {
  g_auto(GStrv) names = registry_names(location->registry);
  g_autoptr(GString) list = g_string_new(NULL);
  for (char **name = names; *name; name++) {
    g_autofree char *path = g_build_filename(location->registry, *name, NULL);
    g_autoptr(RegistryEntry) entry = registry_entry_load(path, NULL);
    if (strcmp(*name, location->name) == 0 || !entry || !same_place(entry->home, location->folder))
      continue;
    g_string_append_printf(list, "%s%s", list->len ? ", " : "", *name);
  }
  return list->len ? g_ascii_strup(list->str, -1) : NULL;
}

/* As with any other conflict, --force overrides this, so the error is one of usage. */
static bool check_project(const RegistryEntry *entry, GError **error) {
  g_autoptr(GError) cause = NULL;
  return (registry_check_not_moved(entry, &cause) && registry_check_not_copied(entry, &cause)) ||
         fail(error, CWBC_ERROR_USAGE, "%s", cause->message);
}

bool location_check_free(const CorpusLocation *location, GError **error) {
  g_auto(Occupants) occupants = {0};
  if (!find_occupants(location, &occupants, error)) return false;
  if (occupants.registered && !occupants.entry) {
    return fail(error, CWBC_ERROR_USAGE,
                "%s: this file exists, but cannot be read as a registry entry\nChoose another name "
                "with --name, or replace the file with --force.",
                location->entry_path);
  }
  if (occupants.entry && !check_project(occupants.entry, error)) return false;
  if (occupants.entry && !occupants.is_ours) {
    return fail(error, CWBC_ERROR_USAGE,
                "%s: the name '%s' is registered to another folder, %s\nChoose another name with "
                "--name, give that folder with -d, or take the name over with --force.",
                location->entry_path, location->name, occupants.entry->home);
  }
  if (!occupants.other) return true;
  g_autofree char *owners = other_names(location);
  return fail(error, CWBC_ERROR_USAGE,
              "%s: the folder holds another corpus (%s)\nChoose another folder with -d, or replace "
              "that corpus with --force.",
              location->folder, owners ? owners : "not in this registry");
}

/* The entry of a copied or moved project, as it would be if it led to `folder`. */
static RegistryEntry *entry_in_folder(const RegistryEntry *old, const char *folder) {
  RegistryEntry *entry = registry_entry_new(old->path, folder, "");
  entry->text = g_strdup(old->text);
  g_free(entry->title);
  entry->title = g_strdup(old->title);
  g_hash_table_unref(entry->properties);
  entry->properties = g_hash_table_ref(old->properties);
  for (guint i = 0; i < old->attributes->len; i++) {
    const RegistryAttribute *listed = old->attributes->pdata[i];
    RegistryAttribute *attribute = registry_entry_add(entry, listed->kind, listed->name);
    attribute->annotated = listed->annotated;
    attribute->declaration = g_strdup(listed->declaration);
  }
  return entry;
}

static bool has_come_along(const Occupants *occupants, const char *folder) {
  g_autofree char *beside =
      occupants->entry && occupants->other ? registry_data_beside(occupants->entry) : NULL;
  return beside && same_place(beside, folder);
}

bool location_occupant(const CorpusLocation *location, RegistryEntry **entry, GError **error) {
  g_auto(Occupants) occupants = {0};
  if (!find_occupants(location, &occupants, error)) return false;
  if (has_come_along(&occupants, location->folder)) {
    *entry = entry_in_folder(occupants.entry, location->folder);
  } else {
    *entry =
        occupants.is_ours ? g_steal_pointer(&occupants.entry) : g_steal_pointer(&occupants.other);
  }
  return true;
}

/* ---- Making room ---- */

/* Files elsewhere may be shared with other corpora, so they stay. */
static void remove_attributes(const CorpusLocation *location, const RegistryEntry *entry,
                              Transaction *transaction) {
  for (size_t i = 0; i < entry->attributes->len; i++) {
    const RegistryAttribute *attribute = entry->attributes->pdata[i];
    for (Component component = 0; component < COMPONENT_COUNT; component++) {
      const char *path = attribute->paths.of[component];
      if (!path) continue;
      g_autofree char *folder = g_path_get_dirname(path);
      if (same_place(folder, location->folder)) transaction_remove(transaction, path);
    }
  }
}

bool location_vacate(CwbcContext *context, const CorpusLocation *location, Transaction *transaction,
                     GError **error) {
  g_auto(Occupants) occupants = {0};
  if (!find_occupants(location, &occupants, error)) return false;
  if (occupants.is_ours) remove_attributes(location, occupants.entry, transaction);
  if (occupants.entry && !occupants.is_ours && may_exist(occupants.entry->home)) {
    context_warn(context, "%s: the name now stands for the new corpus; the old one stays in %s",
                 location->entry_path, occupants.entry->home);
  }
  if (occupants.other) remove_attributes(location, occupants.other, transaction);
  g_autofree char *owners = occupants.other || occupants.is_ours ? other_names(location) : NULL;
  if (owners) {
    context_warn(context,
                 "%s: the data of %s is replaced\nIn %s, remove the entry or bring it up to date.",
                 location->folder, owners, location->registry);
  }
  return true;
}

/* Decides which corpus is meant. Every command comes here, and the first rule that applies wins:
 *
 * 1. A word without a slash that the registry has is that corpus.
 * 2. A file is a registry entry.
 * 3. A folder is the corpus of the entry whose HOME it is. Of several such entries only one that is
 *    named as the folder will do.
 * 4. For any other folder an entry is made up, from the manifest and from the files that are
 * there. */
#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "commit/journal.h"
#include "corpus/corpus.h"
#include "io/paths.h"

enum { LISTING_ATTEMPTS = 100, CHARSET_SAMPLE = 16 << 20 /* bytes of each file */ };

void corpus_report_change(const char *path, GError **error) {
  error_set(error, CWBC_ERROR_BUSY,
            "%s: the corpus was changed while it was being read\nRun the command again.", path);
}

/* ---- The attributes that have files ---- */

static void add_attribute_of_file(RegistryEntry *entry, const char *file) {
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

static bool read_folder(RegistryEntry *entry, DIR *listing, bool *committing) {
  for (;;) {
    errno = 0;
    const struct dirent *file = readdir(listing);
    if (!file) return errno == 0;
    *committing |= strcmp(file->d_name, JOURNAL_NAME) == 0;
    add_attribute_of_file(entry, file->d_name);
  }
}

/* Sets `committing` if a commit's journal is there, in which case files may be missing for now. */
static RegistryEntry *list_folder(const char *folder, bool *committing, GError **error) {
  g_autoptr(RegistryEntry) entry = registry_entry_new(folder, folder, "unknown");
  entry->charset_guessed = true;
  DIR *listing = opendir(folder);
  const bool listed = listing && read_folder(entry, listing, committing);
  if (!listed) error_set_system(error, errno, "list", folder);
  if (listing) (void)closedir(listing); /* nothing was written */
  g_ptr_array_sort(entry->attributes, compare_attributes);
  return listed ? g_steal_pointer(&entry) : NULL;
}

RegistryEntry *entry_of_files(const char *folder, GError **error) {
  bool committing = false;
  return list_folder(folder, &committing, error);
}

static RegistryEntry *list_between_commits(const char *folder, GError **error) {
  for (size_t attempt = 0; attempt < LISTING_ATTEMPTS; attempt++) {
    bool committing = false;
    if (!transaction_recover(folder, NULL, error)) return NULL;
    g_autoptr(RegistryEntry) entry = list_folder(folder, &committing, error);
    if (!entry || !committing) return g_steal_pointer(&entry);
  }
  corpus_report_change(folder, error);
  return NULL;
}

/* ---- An entry that is made up ---- */

/* A file that cannot be read proves nothing. Whoever needs it will be told what is wrong. */
static bool could_be_utf8(const char *path) {
  g_auto(MappedFile) file = {0};
  if (!path || !mapped_file_open(&file, path, NULL)) return true;
  for (size_t at = 0; at < MIN(file.size, CHARSET_SAMPLE);) {
    const char *text = (const char *)file.data + at;
    const size_t length = strnlen(text, file.size - at);
    if (!is_ascii(text, length) && !g_utf8_validate_len(text, length, NULL)) return false;
    at += length + 1;
  }
  return true;
}

/* Text in an 8-bit charset is hardly ever valid UTF-8. Which of those it is in cannot be told. */
static void guess_charset(RegistryEntry *entry) {
  for (guint i = 0; i < entry->attributes->len; i++) {
    char *const *paths = ((const RegistryAttribute *)entry->attributes->pdata[i])->paths.of;
    if (!could_be_utf8(paths[COMPONENT_LEXICON]) || !could_be_utf8(paths[COMPONENT_STRAVS])) return;
  }
  g_hash_table_replace(entry->properties, g_strdup("charset"), g_strdup("utf8"));
}

/* A shortcut, since opening a column reads its whole lexicon. */
static bool tokens_have_recorded_size(const Manifest *manifest, const RegistryAttribute *column) {
  const char *plain = column->paths.of[COMPONENT_CORPUS];
  const char *path = may_exist(plain) ? plain : column->paths.of[COMPONENT_CIS];
  g_autofree char *name = g_path_get_basename(path);
  const FileRecord *record = manifest_file(manifest, name);
  struct stat status;
  return record && stat(path, &status) == 0 && (uint64_t)status.st_size == record->checksum.size;
}

/* One column of the manifest's length is enough, since the others may be damaged. */
static bool has_other_length(const RegistryEntry *entry, const Manifest *manifest) {
  g_autoptr(GPtrArray) columns = registry_entry_attributes(entry, CWBC_COLUMN);
  bool any_opened = false;
  for (guint i = 0; i < columns->len; i++) {
    const RegistryAttribute *listed = columns->pdata[i];
    if (i == 0 && tokens_have_recorded_size(manifest, listed)) return false;
    g_autoptr(CwbcColumn) column = column_open(listed->name, &listed->paths, COMPONENTS_ALL, NULL);
    if (column && cwbc_column_tokens(column) == manifest->tokens) return false;
    any_opened |= column != NULL;
  }
  return any_opened;
}

/* A build records the first column's source name, or that entities were decoded. An append to a
 * corpus of CWB's records neither. So if a build's manifest lies beside an entry by CWB, then CWB
 * has encoded the corpus again. */
bool manifest_predates_entry(const Manifest *manifest, const RegistryEntry *entry) {
  const Schema *schema = manifest->schema;
  const Column *first = schema->columns->len > 0 ? schema->columns->pdata[0] : NULL;
  const bool is_by_build = schema->entities_decoded || (first && first->source_name);
  return is_by_build && entry_is_by_cwb(entry);
}

bool manifest_is_stale(const Manifest *manifest, const RegistryEntry *entry) {
  return manifest_predates_entry(manifest, entry) || has_other_length(entry, manifest);
}

/* Takes over `files`, a result of list_folder(). A manifest that cannot be read counts as none. */
static RegistryEntry *add_manifest(RegistryEntry *files) {
  g_autoptr(Manifest) manifest = manifest_load(files->home, NULL);
  if (!manifest || manifest_is_stale(manifest, files)) {
    guess_charset(files);
    return files;
  }
  RegistryEntry *entry = registry_entry_new(files->path, files->home, manifest->schema->charset);
  entry->charset_guessed = strcmp(manifest->schema->charset, "unknown") == 0;
  schema_fill_entry(manifest->schema, entry);
  for (guint i = 0; i < files->attributes->len; i++) {
    const RegistryAttribute *attribute = files->attributes->pdata[i];
    if (!registry_entry_attribute(entry, attribute->kind, attribute->name)) {
      (void)registry_entry_add(entry, attribute->kind, attribute->name);
    }
  }
  registry_entry_free(files);
  return entry;
}

RegistryEntry *corpus_reload_entry(const RegistryEntry *entry, GError **error) {
  if (entry->text) return registry_entry_load(entry->path, error);
  RegistryEntry *files = entry_of_files(entry->home, error);
  return files ? add_manifest(files) : NULL;
}

/* ---- Folders and files ---- */

static RegistryEntry *find_folder(const CorpusQuery *query, GError **error) {
  g_autofree char *folder = absolute_path(query->given);
  g_autofree char *path = query->files_only ? NULL : registry_path_of_home(query->registry, folder);
  if (path) return registry_entry_open(path, error);
  RegistryEntry *files = list_between_commits(folder, error);
  if (!files) return NULL;
  if (files->attributes->len > 0) return query->files_only ? files : add_manifest(files);
  registry_entry_free(files);
  error_set(error, CWBC_ERROR_NOT_FOUND,
            "%s: the folder holds no corpus\nName the folder that has word.lexicon, or the corpus.",
            query->given);
  return NULL;
}

/* As in CWB, a relative HOME starts from the working folder. That surprises who names an entry by
 * its path, which tends to be done from elsewhere. */
static bool check_home(const RegistryEntry *entry, GError **error) {
  return g_path_is_absolute(entry->home) || may_exist(entry->home) ||
         fail(error, CWBC_ERROR_NOT_FOUND,
              "%s: HOME is the relative path %s, which the working folder does not have\nRun the "
              "command in the folder that has it, or make HOME absolute.",
              entry->path, entry->home);
}

static RegistryEntry *find_file(const char *given, GError **error) {
  /* With a slash, the path cannot be taken for a name when advice repeats it. */
  g_autofree char *path = g_strconcat(strchr(given, '/') ? "" : "./", given, NULL);
  g_autoptr(GError) cause = NULL;
  g_autoptr(RegistryEntry) entry = registry_entry_load(path, &cause);
  if (entry) return check_home(entry, error) ? registry_entry_open(path, error) : NULL;
  error_set(error, (CwbcError)cause->code, "%s%s", cause->message,
            cause->code == CWBC_ERROR_DAMAGED
                ? "\nIf this is no registry file: give the corpus's name or its data folder, or "
                  "make a corpus of a text with 'cwbc build'."
                : "");
  return NULL;
}

static RegistryEntry *find_path(const CorpusQuery *query, GError **error) {
  if (g_file_test(query->given, G_FILE_TEST_IS_DIR)) return find_folder(query, error);
  /* The name of an entry is in lower case, but a corpus may be asked for in any. */
  g_autofree char *lower = g_strdup(query->given);
  for (char *at = strrchr(lower, '/'); at && *at; at++) *at = g_ascii_tolower(*at);
  if (may_exist(query->given)) return find_file(query->given, error);
  if (g_file_test(lower, G_FILE_TEST_IS_REGULAR)) return find_file(lower, error);
  error_set(error, CWBC_ERROR_NOT_FOUND,
            "%s: there is no such registry file or data folder\nCheck the path, or give the name "
            "of the corpus. 'cwbc describe' lists the names.",
            query->given);
  return NULL;
}

static RegistryEntry *find_given(const CorpusQuery *query, GError **error) {
  if (strchr(query->given, '/')) return find_path(query, error);
  g_autoptr(GError) as_name = NULL;
  g_autoptr(GError) as_path = NULL;
  RegistryEntry *entry = registry_lookup(query->registry, query->given, &as_name);
  if (!entry && as_name->code == CWBC_ERROR_NOT_FOUND && may_exist(query->given)) {
    entry = find_path(query, &as_path);
  }
  if (entry) return entry;
  /* A misspelt name may happen to be a file's, so both attempts are reported. */
  const GError *last = as_path ? as_path : as_name;
  error_set(error, (CwbcError)last->code, "%s%s%s", as_path ? as_name->message : "",
            as_path ? "\n" : "", last->message);
  return NULL;
}

RegistryEntry *corpus_find_entry(const CorpusQuery *query, GError **error) {
  g_autoptr(RegistryEntry) entry = find_given(query, error);
  return entry && (query->may_have_moved || registry_check_not_moved(entry, error))
             ? g_steal_pointer(&entry)
             : NULL;
}

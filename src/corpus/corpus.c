/* An opened corpus: its entry, and its attributes as they were at one moment.
 *
 * A reader takes no lock, as it may have no right to write and must not hold up a writer. Yet it
 * never mixes two states of a corpus. That rests on two rules for writers (see commit/): they
 * replace files and never change one in place, and their journal lies in the data folder from
 * before the first file is touched until after the last.
 *
 * A file's stamp is its device, inode, size and time. Opening takes four steps:
 *
 *     1. find the entry     this waits until no journal is there
 *     2. stamp every file   a commit may have begun, so the stamps may be of both states
 *     3. find the entry     this waits for that commit to end
 *     4. stamp again        if it has touched a file since step 2, a stamp differs: start over
 *
 * If nothing differs, the stamps belong to one state. An attribute is mapped only when it is asked
 * for, and its files must then still have those stamps. A mapping keeps the old content even after
 * the file is replaced. So the reader gets the noted state, or the error that it is gone.
 *
 * Commands such as check also look at files directly, and at which are missing. They run within
 * corpus_read(), which repeats steps 3 and 4 afterwards and discards the result if anything
 * differs.
 */
#include "corpus/corpus.h"

#include <errno.h>
#include <pthread.h>
#include <sys/stat.h>
#include <time.h>

#include "io/file.h"

/* Opening is quick, whereas reading may take minutes. */
enum { OPENING_ATTEMPTS = 100, READING_ATTEMPTS = 3 };
enum { COARSEST_TICK = 2 }; /* seconds, on FAT */

typedef struct {
  uint64_t device, inode, size, seconds, nanoseconds;
  bool settled; /* so old that a file written from now on has another time */
} FileStamp;

typedef struct {
  ComponentSet present;
  FileStamp stamps[COMPONENT_COUNT];
  void *opened; /* the column, structure or alignment, once asked for */
} AttributeState;

struct CwbcCorpus {
  RegistryEntry *entry;
  AttributeState *states; /* one for each attribute */
  pthread_mutex_t *lock;  /* guards each `opened` */
  FileStamp manifest_stamp;
  Manifest *manifest;
  GError *manifest_fault; /* why it could not be read; the corpus works without it */
};

static const RegistryAttribute *attribute_at(const CwbcCorpus *corpus, size_t index) {
  return corpus->entry->attributes->pdata[index];
}

/* Whether the file may exist. If it cannot be examined, opening it will tell why. */
static bool stamp_file(const char *path, FileStamp *stamp) {
  struct stat status;
  *stamp = (FileStamp){0};
  if (stat(path, &status) != 0) return errno != ENOENT;
  *stamp = (FileStamp){status.st_dev,
                       status.st_ino,
                       (uint64_t)status.st_size,
                       (uint64_t)status.st_mtim.tv_sec,
                       (uint64_t)status.st_mtim.tv_nsec,
                       status.st_mtim.tv_sec < time(NULL) - COARSEST_TICK};
  return true;
}

/* Where inode numbers change by themselves, size and time must do, if the time can tell. */
static bool has_stamp(const char *path, const FileStamp *stamp) {
  FileStamp now;
  stamp_file(path, &now);
  return now.device == stamp->device && now.size == stamp->size && now.seconds == stamp->seconds &&
         now.nanoseconds == stamp->nanoseconds &&
         (now.inode == stamp->inode || (stamp->settled && file_has_passing_inode(path)));
}

/* The path of the first of `components` whose stamp has changed, or NULL. */
static const char *changed_file(const CwbcCorpus *corpus, size_t index, ComponentSet components) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const char *path = attribute_at(corpus, index)->paths.of[component];
    if (!path || !(components & COMPONENT_BIT(component))) continue;
    if (!has_stamp(path, &corpus->states[index].stamps[component])) return path;
  }
  return NULL;
}

static FileStamp stamp_manifest(const RegistryEntry *entry) {
  g_autofree char *path = g_build_filename(entry->home, MANIFEST_NAME, NULL);
  FileStamp stamp;
  stamp_file(path, &stamp);
  return stamp;
}

CwbcCorpus *corpus_from_entry(RegistryEntry *entry) {
  CwbcCorpus *corpus = g_new(CwbcCorpus, 1);
  *corpus = (CwbcCorpus){.entry = entry,
                         .states = g_new0(AttributeState, entry->attributes->len),
                         .lock = g_new(pthread_mutex_t, 1),
                         .manifest_stamp = stamp_manifest(entry)};
  corpus->manifest = manifest_load(entry->home, &corpus->manifest_fault);
  pthread_mutex_init(corpus->lock, NULL);
  for (size_t i = 0; i < entry->attributes->len; i++) {
    AttributeState *state = &corpus->states[i];
    for (Component component = 0; component < COMPONENT_COUNT; component++) {
      const char *path = attribute_at(corpus, i)->paths.of[component];
      if (path && stamp_file(path, &state->stamps[component])) {
        state->present |= COMPONENT_BIT(component);
      }
    }
  }
  return corpus;
}

/* An entry that is made up has no text to compare. */
static bool entries_match(const RegistryEntry *one, const RegistryEntry *other) {
  if (g_strcmp0(one->text, other->text) != 0 || one->attributes->len != other->attributes->len ||
      strcmp(registry_entry_charset(one), registry_entry_charset(other)) != 0) {
    return false;
  }
  for (guint i = 0; !one->text && i < one->attributes->len; i++) {
    const RegistryAttribute *attribute = one->attributes->pdata[i];
    const RegistryAttribute *twin = other->attributes->pdata[i];
    if (attribute->kind != twin->kind || strcmp(attribute->name, twin->name) != 0) return false;
  }
  return true;
}

/* Steps 3 and 4. A file that has appeared counts as a change, and so does an entry that is gone. */
static bool is_current(const CwbcCorpus *corpus, const CorpusQuery *query) {
  g_autoptr(RegistryEntry) now = corpus_find_entry(query, NULL);
  if (!now || !entries_match(corpus->entry, now)) return false;
  for (size_t i = 0; i < now->attributes->len; i++) {
    if (changed_file(corpus, i, COMPONENTS_ALL)) return false;
  }
  g_autofree char *manifest = g_build_filename(now->home, MANIFEST_NAME, NULL);
  return has_stamp(manifest, &corpus->manifest_stamp);
}

bool corpus_check_unchanged(const CwbcCorpus *corpus, GError **error) {
  const char *changed = NULL;
  for (size_t i = 0; i < corpus->entry->attributes->len && !changed; i++) {
    changed = changed_file(corpus, i, corpus->states[i].present);
  }
  if (changed) corpus_report_change(changed, error);
  return !changed;
}

CwbcCorpus *corpus_open(const CorpusQuery *query, GError **error) {
  for (size_t attempt = 0; attempt < OPENING_ATTEMPTS; attempt++) {
    RegistryEntry *entry = corpus_find_entry(query, error);
    if (!entry) return NULL;
    g_autoptr(CwbcCorpus) corpus = corpus_from_entry(entry);
    if (is_current(corpus, query)) return g_steal_pointer(&corpus);
  }
  corpus_report_change(query->given, error);
  return NULL;
}

CwbcCorpus *cwbc_corpus_open(const char *registry, const char *name, GError **error) {
  return corpus_open(&(CorpusQuery){.registry = registry, .given = name}, error);
}

bool corpus_read(const CorpusQuery *query, CorpusReadFunc read, void *data, GError **error) {
  for (size_t attempt = 0; attempt < READING_ATTEMPTS; attempt++) {
    g_autoptr(CwbcCorpus) corpus = corpus_open(query, error);
    if (!corpus) return false;
    g_autoptr(GError) cause = NULL;
    const bool done = read(corpus, data, &cause);
    if (!is_current(corpus, query)) continue;
    if (!done) g_propagate_error(error, g_steal_pointer(&cause));
    return done;
  }
  corpus_report_change(query->given, error);
  return false;
}

CwbcCorpus *corpus_reopen_locked(const CwbcCorpus *corpus, GError **error) {
  g_autoptr(RegistryEntry) entry = corpus_reload_entry(corpus->entry, error);
  if (!entry) return NULL;
  if (strcmp(entry->home, corpus->entry->home) == 0)
    return corpus_from_entry(g_steal_pointer(&entry));
  error_set(error, CWBC_ERROR_BUSY, "%s: the corpus has just been moved\nRun the command again.",
            entry->path);
  return NULL;
}

void cwbc_corpus_close(CwbcCorpus *corpus) {
  if (!corpus) return;
  for (size_t i = 0; i < corpus->entry->attributes->len; i++) {
    attribute_close(corpus->states[i].opened);
  }
  pthread_mutex_destroy(corpus->lock);
  g_free(corpus->lock);
  g_free(corpus->states);
  manifest_free(corpus->manifest);
  g_clear_error(&corpus->manifest_fault);
  registry_entry_free(corpus->entry);
  g_free(corpus);
}

const RegistryEntry *corpus_entry(const CwbcCorpus *corpus) { return corpus->entry; }

bool corpus_manifest(const CwbcCorpus *corpus, const Manifest **manifest, GError **error) {
  *manifest = corpus->manifest;
  if (corpus->manifest_fault) g_propagate_error(error, g_error_copy(corpus->manifest_fault));
  return !corpus->manifest_fault;
}

const char *cwbc_corpus_property(const CwbcCorpus *corpus, const char *key) {
  return g_hash_table_lookup(corpus->entry->properties, key);
}

const char *cwbc_corpus_attribute(const CwbcCorpus *corpus, size_t index, CwbcAttributeKind *kind) {
  if (index >= corpus->entry->attributes->len) return NULL;
  if (kind) *kind = attribute_at(corpus, index)->kind;
  return attribute_at(corpus, index)->name;
}

static void *open_by_kind(const RegistryAttribute *attribute, ComponentSet usable, GError **error) {
  const char *name = attribute->name;
  if (attribute->kind == CWBC_COLUMN) return column_open(name, &attribute->paths, usable, error);
  if (attribute->kind == CWBC_STRUCTURE) {
    return structure_open(name, &attribute->paths, usable, error);
  }
  return alignment_open(name, &attribute->paths, usable, error);
}

/* Opens an attribute, and then makes sure that its files are the stamped ones. If they are not, any
 * other error came of that, and is replaced. */
static void *open_as_stamped(const CwbcCorpus *corpus, size_t index, ComponentSet wanted,
                             GError **error) {
  const ComponentSet present = corpus->states[index].present & wanted;
  void *opened = open_by_kind(attribute_at(corpus, index), present, error);
  const char *changed = changed_file(corpus, index, present);
  if (!changed) return opened;
  attribute_close(opened);
  g_clear_error(error);
  corpus_report_change(changed, error);
  return NULL;
}

static bool find_index(const CwbcCorpus *corpus, CwbcAttributeKind kind, const char *name,
                       guint *index, GError **error) {
  const RegistryAttribute *attribute = registry_entry_find(corpus->entry, kind, name, error);
  return attribute && g_ptr_array_find(corpus->entry->attributes, attribute, index);
}

CwbcColumn *corpus_open_column(const CwbcCorpus *corpus, const char *name, GError **error) {
  enum { WANTED = COMPONENTS_LEXICON | COMPONENTS_HUFFMAN | 1 << COMPONENT_CORPUS };
  guint index = 0;
  if (!find_index(corpus, CWBC_COLUMN, name, &index, error)) return NULL;
  return open_as_stamped(corpus, index, WANTED, error);
}

CwbcStructure *corpus_open_structure(const CwbcCorpus *corpus, const char *name, GError **error) {
  guint index = 0;
  if (!find_index(corpus, CWBC_STRUCTURE, name, &index, error)) return NULL;
  return open_as_stamped(corpus, index, COMPONENTS_ALL, error);
}

static const void *get_attribute(const CwbcCorpus *corpus, CwbcAttributeKind kind, const char *name,
                                 GError **error) {
  guint index = 0;
  if (!find_index(corpus, kind, name, &index, error)) return NULL;
  AttributeState *state = &corpus->states[index];
  pthread_mutex_lock(corpus->lock);
  if (!state->opened) state->opened = open_as_stamped(corpus, index, COMPONENTS_ALL, error);
  const void *opened = state->opened;
  pthread_mutex_unlock(corpus->lock);
  return opened;
}

const CwbcColumn *cwbc_corpus_column(const CwbcCorpus *corpus, const char *name, GError **error) {
  return get_attribute(corpus, CWBC_COLUMN, name, error);
}

const CwbcStructure *cwbc_corpus_structure(const CwbcCorpus *corpus, const char *name,
                                           GError **error) {
  return get_attribute(corpus, CWBC_STRUCTURE, name, error);
}

const CwbcAlignment *cwbc_corpus_alignment(const CwbcCorpus *corpus, const char *name,
                                           GError **error) {
  return get_attribute(corpus, CWBC_ALIGNMENT, name, error);
}

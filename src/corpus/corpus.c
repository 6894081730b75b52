/* A corpus: its entry, and its attributes as they were at one moment.
 *
 * Readers take no lock. Opening notes which files exist and what identifies them, and an attribute
 * that is opened later must find the same ones. So old and new files are never mixed. */
#include "corpus/corpus.h"

#include <errno.h>
#include <pthread.h>
#include <sys/stat.h>

enum { OPENING_ATTEMPTS = 100 };

typedef struct {
  uint64_t device, inode, size, seconds, nanoseconds;
} FileStamp;

typedef struct {
  ComponentSet present;
  FileStamp stamps[COMPONENT_COUNT];
  void *opened; /* the column, structure or alignment, once asked for */
} Slot;

struct CwbcCorpus {
  RegistryEntry *entry;
  Slot *slots;           /* one an attribute */
  pthread_mutex_t *lock; /* over each `opened` */
};

static const RegistryAttribute *attribute_at(const CwbcCorpus *corpus, size_t index) {
  return corpus->entry->attributes->pdata[index];
}

/* Whether the file may exist. If it cannot be examined, opening it will tell why. */
static bool stamp_file(const char *path, FileStamp *stamp) {
  struct stat status;
  *stamp = (FileStamp){0};
  if (stat(path, &status) != 0) return errno != ENOENT;
  *stamp = (FileStamp){status.st_dev, status.st_ino, (uint64_t)status.st_size,
                       (uint64_t)status.st_mtim.tv_sec, (uint64_t)status.st_mtim.tv_nsec};
  return true;
}

/* The first of `components` that is not as it was noted, or NULL. */
static const char *changed_file(const CwbcCorpus *corpus, size_t index, ComponentSet components) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const char *path = attribute_at(corpus, index)->paths.of[component];
    if (!path || !(components & COMPONENT_BIT(component))) continue;
    FileStamp now;
    stamp_file(path, &now);
    if (memcmp(&now, &corpus->slots[index].stamps[component], sizeof now) != 0) return path;
  }
  return NULL;
}

/* Takes over `entry`, and notes the files that exist now. */
static CwbcCorpus *corpus_from_entry(RegistryEntry *entry) {
  CwbcCorpus *corpus = g_new(CwbcCorpus, 1);
  *corpus = (CwbcCorpus){entry, g_new0(Slot, entry->attributes->len), g_new(pthread_mutex_t, 1)};
  pthread_mutex_init(corpus->lock, NULL);
  for (size_t i = 0; i < entry->attributes->len; i++) {
    Slot *slot = &corpus->slots[i];
    for (Component component = 0; component < COMPONENT_COUNT; component++) {
      const char *path = attribute_at(corpus, i)->paths.of[component];
      if (path && stamp_file(path, &slot->stamps[component])) {
        slot->present |= COMPONENT_BIT(component);
      }
    }
  }
  return corpus;
}

static bool is_unchanged(const CwbcCorpus *corpus, const RegistryEntry *now) {
  if (strcmp(corpus->entry->text, now->text) != 0) return false;
  for (size_t i = 0; i < now->attributes->len; i++) {
    if (changed_file(corpus, i, COMPONENTS_ALL)) return false;
  }
  return true;
}

static void report_change(const char *path, GError **error) {
  error_set(error, CWBC_ERROR_BUSY,
            "%s: the corpus was changed while it was being read\nRun the command again.", path);
}

bool corpus_check_unchanged(const CwbcCorpus *corpus, GError **error) {
  const char *changed = NULL;
  for (size_t i = 0; i < corpus->entry->attributes->len && !changed; i++) {
    changed = changed_file(corpus, i, corpus->slots[i].present);
  }
  if (changed) report_change(changed, error);
  return !changed;
}

/* A lookup outwaits any commit. If all looks the same before and after one, none was under way. */
CwbcCorpus *cwbc_corpus_open(const char *registry, const char *name, GError **error) {
  g_autoptr(RegistryEntry) entry = registry_lookup(registry, name, error);
  for (size_t attempt = 0; entry && attempt < OPENING_ATTEMPTS; attempt++) {
    g_autoptr(CwbcCorpus) corpus = corpus_from_entry(entry);
    entry = registry_lookup(registry, name, error);
    if (entry && is_unchanged(corpus, entry)) return g_steal_pointer(&corpus);
  }
  if (entry) report_change(entry->path, error);
  return NULL;
}

static void close_attribute(CwbcAttributeKind kind, void *opened) {
  if (kind == CWBC_COLUMN) column_close(opened);
  if (kind == CWBC_STRUCTURE) structure_close(opened);
  if (kind == CWBC_ALIGNMENT) alignment_close(opened);
}

void cwbc_corpus_close(CwbcCorpus *corpus) {
  if (!corpus) return;
  for (size_t i = 0; i < corpus->entry->attributes->len; i++) {
    close_attribute(attribute_at(corpus, i)->kind, corpus->slots[i].opened);
  }
  pthread_mutex_destroy(corpus->lock);
  g_free(corpus->lock);
  g_free(corpus->slots);
  registry_entry_free(corpus->entry);
  g_free(corpus);
}

const RegistryEntry *corpus_entry(const CwbcCorpus *corpus) { return corpus->entry; }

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

/* A change explains any other error, so it takes that one's place. */
static void *open_as_noted(const CwbcCorpus *corpus, size_t index, GError **error) {
  const RegistryAttribute *attribute = attribute_at(corpus, index);
  const ComponentSet present = corpus->slots[index].present;
  void *opened = open_by_kind(attribute, present, error);
  const char *changed = changed_file(corpus, index, present);
  if (!changed) return opened;
  close_attribute(attribute->kind, opened);
  g_clear_error(error);
  report_change(changed, error);
  return NULL;
}

static const void *get_attribute(const CwbcCorpus *corpus, CwbcAttributeKind kind, const char *name,
                                 GError **error) {
  const RegistryAttribute *attribute = registry_entry_find(corpus->entry, kind, name, error);
  guint index;
  if (!attribute || !g_ptr_array_find(corpus->entry->attributes, attribute, &index)) return NULL;
  Slot *slot = &corpus->slots[index];
  pthread_mutex_lock(corpus->lock);
  if (!slot->opened) slot->opened = open_as_noted(corpus, index, error);
  const void *opened = slot->opened;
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

/* The mapped files of one attribute: what columns, structures and alignments have in common. */
#ifndef CWBC_CORPUS_STORED_H
#define CWBC_CORPUS_STORED_H

#include "base/bytes.h"
#include "format/component.h"
#include "io/file.h"

typedef struct {
  char *name;
  ComponentPaths paths;
  ComponentSet present;
  uint64_t listed_sizes[COMPONENT_COUNT]; /* in bytes; a mapping has its own size */
  int64_t modified[COMPONENT_COUNT];      /* in nanoseconds */
  MappedFile files[COMPONENT_COUNT];
} Stored;

/* Finds which of the files in `usable` exist, with their sizes and times, and opens none of them.
 * Clear `stored` even after a failure. */
CHECKED bool stored_list(Stored *stored, const char *name, const ComponentPaths *paths,
                         ComponentSet usable, GError **error);
/* Does the same, and maps the files. */
CHECKED bool stored_open(Stored *stored, const char *name, const ComponentPaths *paths,
                         ComponentSet usable, GError **error);
/* Gives up the mappings, and keeps the list. */
void stored_unmap(Stored *stored);
void stored_clear(Stored *stored);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Stored, stored_clear)

static inline bool stored_has(const Stored *stored, ComponentSet components) {
  return has_all(stored->present, components);
}

static inline uint32_t stored_int(const Stored *stored, Component component, size_t index) {
  return load_be32(stored->files[component].data + 4 * index);
}

/* The file's name without its folder. */
const char *stored_file_name(const Stored *stored, Component component);

/* In `count` records of `ints` ints each, ordered by the int at `key`: the first record in which
 * that is `least` or more, or else `count`. */
uint32_t stored_search(const Stored *stored, Component component, uint32_t count, size_t ints,
                       size_t key, uint32_t least);

/* Fails for the first of `components` that is missing, and says how to make it. */
CHECKED bool stored_require(const Stored *stored, ComponentSet components, GError **error);
/* Counts the records of `ints` ints each in a file that must exist and hold nothing else. */
CHECKED bool stored_count(const Stored *stored, Component component, size_t ints, uint32_t *count,
                          GError **error);
/* Fails unless the file exists and holds exactly so many ints. */
CHECKED bool stored_expect(const Stored *stored, Component component, size_t ints, GError **error);
/* Fails unless `number`, which a caller chose, is below `count`; `unit` is what is counted. */
CHECKED bool stored_check_number(const Stored *stored, const char *unit, uint64_t number,
                                 uint32_t count, GError **error);

#define DAMAGE_REMEDY "The corpus is damaged. 'cwbc check' tells what can be repaired, and how."

void stored_set_damaged(const Stored *stored, Component component, GError **error,
                        const char *format, ...) G_GNUC_PRINTF(4, 5);
/* Sets an error that names the file and the fault, and is false. */
#define fail_stored(...) (stored_set_damaged(__VA_ARGS__), failure())

#endif

/* Lists and maps the files of one attribute, and makes the checks that every reader needs. */
#include "corpus/stored.h"

#include <errno.h>
#include <sys/stat.h>

#include "corpus/corpus.h"

bool stored_list(Stored *stored, const char *name, const ComponentPaths *paths, ComponentSet usable,
                 GError **error) {
  *stored = (Stored){.name = g_strdup(name)};
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const char *path = stored->paths.of[component] = g_strdup(paths->of[component]);
    struct stat status;
    if (!path || !(usable & COMPONENT_BIT(component))) continue;
    if (stat(path, &status) != 0) {
      if (errno == ENOENT || errno == ENOTDIR) continue;
      return fail_system(error, errno, "open", path);
    }
    stored->present |= COMPONENT_BIT(component);
    stored->listed_sizes[component] = (uint64_t)status.st_size;
    stored->modified[component] = nanoseconds_of(status.st_mtim);
  }
  return true;
}

/* A file that was removed after it was listed counts as absent. */
static bool map_listed(Stored *stored, Component component, GError **error) {
  g_autoptr(GError) trouble = NULL;
  if (mapped_file_open(&stored->files[component], stored->paths.of[component], &trouble)) {
    return true;
  }
  stored->present &= ~COMPONENT_BIT(component);
  return trouble->code == CWBC_ERROR_NOT_FOUND ||
         fail(error, (CwbcError)trouble->code, "%s", trouble->message);
}

bool stored_open(Stored *stored, const char *name, const ComponentPaths *paths, ComponentSet usable,
                 GError **error) {
  if (!stored_list(stored, name, paths, usable, error)) return false;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!stored_has(stored, COMPONENT_BIT(component))) continue;
    if (!map_listed(stored, component, error)) return false;
  }
  return true;
}

void stored_unmap(Stored *stored) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    mapped_file_close(&stored->files[component]);
  }
}

void stored_clear(Stored *stored) {
  g_free(stored->name);
  component_paths_clear(&stored->paths);
  stored_unmap(stored);
}

const char *stored_file_name(const Stored *stored, Component component) {
  const char *path = stored->paths.of[component];
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

void attribute_close(void *attribute) {
  if (attribute) stored_clear(attribute);
  g_free(attribute);
}

uint32_t stored_search(const Stored *stored, Component component, uint32_t count, size_t ints,
                       size_t key, uint32_t least) {
  uint32_t low = 0;
  uint32_t high = count;
  while (low < high) {
    const uint32_t middle = low + (high - low) / 2;
    if (stored_int(stored, component, middle * ints + key) < least) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

bool stored_require(const Stored *stored, ComponentSet components, GError **error) {
  const ComponentSet missing = components & ~stored->present;
  if (!missing) return true;
  const Component component = (Component)__builtin_ctz(missing);
  return fail(error, CWBC_ERROR_NOT_FOUND, "%s: this file of the attribute '%s' is missing\n%s",
              stored->paths.of[component], stored->name,
              component_info(component)->sources
                  ? "Index the corpus with cwb-makeall or cwb-make."
                  : "Check HOME in the registry entry, or encode the attribute again.");
}

bool stored_count(const Stored *stored, Component component, size_t ints, uint32_t *count,
                  GError **error) {
  if (!stored_require(stored, COMPONENT_BIT(component), error)) return false;
  const size_t size = stored->files[component].size;
  const size_t record = 4 * ints;
  if (size % record != 0) {
    return fail_stored(stored, component, error, "its size, %zu bytes, is no multiple of %zu", size,
                       record);
  }
  if (size / record > INT32_MAX) {
    return fail_stored(stored, component, error, "it has more than %d entries", INT32_MAX);
  }
  *count = (uint32_t)(size / record);
  return true;
}

bool stored_expect(const Stored *stored, Component component, size_t ints, GError **error) {
  const size_t size = stored->files[component].size;
  return stored_require(stored, COMPONENT_BIT(component), error) &&
         (size == 4 * ints ||
          fail_stored(stored, component, error, "it has %zu bytes instead of %zu", size, 4 * ints));
}

bool stored_check_number(const Stored *stored, const char *unit, uint64_t number, uint32_t count,
                         GError **error) {
  return number < count ||
         fail(error, CWBC_ERROR_USAGE,
              "%s: there is no %s %" G_GUINT64_FORMAT "\nThere are %u, numbered from 0.",
              stored->name, unit, number, count);
}

void stored_set_damaged(const Stored *stored, Component component, GError **error,
                        const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *fault = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  error_set(error, CWBC_ERROR_DAMAGED, "%s: %s\n" DAMAGE_REMEDY, stored->paths.of[component],
            fault);
}

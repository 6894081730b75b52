#include "verify/examined_attribute.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>

bool subject_open(Subject *subject, const RegistryAttribute *attribute, GError **error) {
  *subject = (Subject){.attribute = attribute};
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const char *path = attribute->paths.of[component];
    struct stat status;
    if (!path) continue;
    if (stat(path, &status) != 0) {
      if (errno == ENOENT || errno == ENOTDIR) continue;
      return fail_system(error, errno, "open", path);
    }
    if (!mapped_file_open(&subject->files[component], path, error)) return false;
    subject->present |= COMPONENT_BIT(component);
    subject->modified[component] =
        (int64_t)status.st_mtim.tv_sec * 1000000000 + status.st_mtim.tv_nsec;
  }
  return true;
}

void subject_close(Subject *subject) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    mapped_file_close(&subject->files[component]);
  }
}

void subject_clear(Subject *subject) {
  subject_close(subject);
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    g_free(subject->faults[component]);
  }
  g_free(subject->remedy);
  g_free(subject->note);
  *subject = (Subject){0};
}

const char *subject_file_name(const Subject *subject, Component component) {
  const char *path = subject->attribute->paths.of[component];
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

void subject_blame(Subject *subject, Component component, const char *format, ...) {
  if (subject->faults[component]) return;
  va_list arguments;
  va_start(arguments, format);
  subject->faults[component] = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  subject->faulty |= COMPONENT_BIT(component);
}

bool subject_require(Subject *subject, ComponentSet needed) {
  const ComponentSet missing = needed & ~subject->present;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (missing & COMPONENT_BIT(component)) subject_blame(subject, component, "is missing");
  }
  return missing == 0;
}

bool subject_absorb(Subject *subject, Component component, GError *outcome, GError **error) {
  if (!outcome) return true;
  if (!is_finding(outcome)) {
    g_propagate_error(error, outcome);
    return false;
  }
  subject_blame(subject, component, "%s", outcome->message);
  g_error_free(outcome);
  return true;
}

static const char *size_verdict(size_t size, size_t expected) {
  return size < expected ? "is cut short or stale" : "is too long or stale";
}

bool expect_ints(const MappedFile *file, size_t count, const char *things, GError **error) {
  return file->size == 4 * count ||
         finding(error, "%s: it has %zu bytes, but %zu %s need %zu",
                 size_verdict(file->size, 4 * count), file->size, count, things, 4 * count);
}

bool expect_content(const MappedFile *file, const void *bytes, size_t size, GError **error) {
  if (file->size != size) {
    return finding(error, "%s: it has %zu bytes, and should have %zu",
                   size_verdict(file->size, size), file->size, size);
  }
  for (size_t at = 0; at < size; at += 4) {
    const uint32_t found = load_be32(file->data + at);
    const uint32_t expected = load_be32((const uint8_t *)bytes + at);
    if (found == expected) continue;
    return finding(error, "has %" PRIu32 " at byte %zu, where %" PRIu32 " belongs", found, at,
                   expected);
  }
  return true;
}

char *backquoted(const char *text) {
  g_autofree char *shown = excerpt(text, strlen(text));
  return g_strconcat("`", shown, "`", NULL);
}

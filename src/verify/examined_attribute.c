/* Records the faults of an attribute's files, and compares files with what they should hold. */
#include "verify/examined_attribute.h"

#include <inttypes.h>

bool examined_open(ExaminedAttribute *examined, const RegistryAttribute *attribute,
                   GError **error) {
  *examined = (ExaminedAttribute){.attribute = attribute};
  return stored_open(&examined->stored, attribute->name, &attribute->paths, COMPONENTS_ALL, error);
}

void examined_close(ExaminedAttribute *examined) { stored_unmap(&examined->stored); }

void examined_clear(ExaminedAttribute *examined) {
  stored_clear(&examined->stored);
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    g_free(examined->faults[component]);
  }
  g_free(examined->remedy);
  g_free(examined->note);
  *examined = (ExaminedAttribute){0};
}

const char *examined_file_name(const ExaminedAttribute *examined, Component component) {
  const char *path = examined->attribute->paths.of[component];
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

void examined_blame(ExaminedAttribute *examined, Component component, const char *format, ...) {
  if (examined->faults[component]) return;
  va_list arguments;
  va_start(arguments, format);
  examined->faults[component] = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  examined->faulty |= COMPONENT_BIT(component);
}

bool examined_require(ExaminedAttribute *examined, ComponentSet needed) {
  const ComponentSet missing = needed & ~examined->stored.present;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (missing & COMPONENT_BIT(component)) examined_blame(examined, component, "is missing");
  }
  return missing == 0;
}

bool catch_file_fault(GError *outcome, char **fault, GError **error) {
  if (!outcome) return true;
  if (!is_file_fault(outcome)) {
    g_propagate_error(error, outcome);
    return false;
  }
  if (fault) *fault = g_strdup(outcome->message);
  g_error_free(outcome);
  return true;
}

bool examined_note_fault(ExaminedAttribute *examined, Component component, GError *outcome,
                         GError **error) {
  g_autofree char *fault = NULL;
  if (!catch_file_fault(outcome, &fault, error)) return false;
  if (fault) examined_blame(examined, component, "%s", fault);
  return true;
}

static const char *size_verdict(size_t size, size_t expected) {
  return size < expected ? "is cut short or stale" : "is too long or stale";
}

bool expect_ints(const MappedFile *file, size_t count, const char *things, GError **error) {
  return file->size == 4 * count ||
         file_fault(error, "%s: it has %zu bytes, but %zu %s need %zu",
                    size_verdict(file->size, 4 * count), file->size, count, things, 4 * count);
}

bool expect_content(const MappedFile *file, const void *bytes, size_t size, GError **error) {
  if (file->size != size) {
    return file_fault(error, "%s: it has %zu bytes, and should have %zu",
                      size_verdict(file->size, size), file->size, size);
  }
  for (size_t at = 0; at < size; at += 4) {
    const uint32_t found = load_be32(file->data + at);
    const uint32_t expected = load_be32((const uint8_t *)bytes + at);
    if (found == expected) continue;
    return file_fault(error, "has %" PRIu32 " at byte %zu, where %" PRIu32 " belongs", found, at,
                      expected);
  }
  return true;
}

bool expect_frequencies(const MappedFile *file, const uint32_t *frequencies, uint32_t types,
                        GError **error) {
  if (!expect_ints(file, types, "types", error)) return false;
  for (uint32_t id = 0; id < types; id++) {
    const uint32_t stored = load_be32(file->data + 4 * (size_t)id);
    if (stored == frequencies[id]) continue;
    return file_fault(error, "is damaged or stale: it counts %u tokens of id %u, but there are %u",
                      stored, id, frequencies[id]);
  }
  return true;
}

char *backquoted(const char *text) {
  g_autofree char *shown = excerpt(text, strlen(text));
  return g_strconcat("`", shown, "`", NULL);
}

/* Records the faults of an attribute's files, and compares files with what they should hold. */
#include "verify/examined_attribute.h"

#include <inttypes.h>

ComponentSet faulty_files(const FileFaults *faults) {
  ComponentSet files = 0;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (faults->of[component]) files |= COMPONENT_BIT(component);
  }
  return files;
}

void file_faults_clear(FileFaults *faults) {
  for (size_t i = 0; i < COMPONENT_COUNT; i++) g_clear_error(&faults->of[i]);
}

void examined_clear(ExaminedAttribute *examined) {
  stored_clear(&examined->stored);
  file_faults_clear(&examined->faults);
  g_free(examined->remedy);
  g_free(examined->note);
}

bool examined_require(ExaminedAttribute *examined, ComponentSet needed) {
  const ComponentSet missing = needed & ~examined->stored.present;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (missing & COMPONENT_BIT(component)) examined_blame(examined, component, "is missing");
  }
  return missing == 0;
}

void examined_blame_lost(ExaminedAttribute *examined) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(examined_lost(examined) & COMPONENT_BIT(component))) continue;
    g_autofree char *damage = coverage_describe_damage(&examined->coverage, component);
    examined_blame(examined, component, "%s", damage);
    mapped_file_close(&examined->stored.files[component]);
    examined->stored.present &= ~COMPONENT_BIT(component);
  }
}

bool examined_refuse(const ExaminedAttribute *examined, ComponentSet files, GError **error) {
  const ComponentSet faulty = faulty_files(&examined->faults) & files;
  if (!faulty) return true;
  const Component component = (Component)__builtin_ctz(faulty);
  return fail(error, CWBC_ERROR_DAMAGED, "%s: the file %s\n%s",
              examined->stored.paths.of[component], examined->faults.of[component]->message,
              examined->remedy ? examined->remedy : DAMAGE_REMEDY);
}

bool catch_file_fault(GError *outcome, GError **fault, GError **error) {
  if (!outcome) return true;
  if (!is_file_fault(outcome)) {
    g_propagate_error(error, outcome);
    return false;
  }
  error_set(fault, CWBC_ERROR_DAMAGED, "%s", outcome->message);
  g_error_free(outcome);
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

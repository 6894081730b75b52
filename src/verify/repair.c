/* The parts of a repair that do not depend on the kind of attribute: copying a file from its twin,
 * and giving the new files their times and their last test. */
#include "verify/examine.h"

/* ---- Copies ---- */

static const char *find_copy(const Examination *examination, Component component, Checksum wanted) {
  for (guint i = 0; i < examination->entry->attributes->len; i++) {
    const ExaminedAttribute *other = &examination->attributes[i];
    if (other->coverage.vouched & COMPONENT_BIT(component) &&
        checksums_equal(other->coverage.found[component], wanted)) {
      return other->attribute->paths.of[component];
    }
  }
  return NULL;
}

bool repair_from_copies(const Examination *examination, ExaminedAttribute *examined,
                        GError **error) {
  if (examined->attribute->kind != CWBC_STRUCTURE) return true;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(examined_lost(examined) & faulty_files(&examined->faults) & COMPONENT_BIT(component)))
      continue;
    const char *path = find_copy(examination, component, examined->coverage.recorded[component]);
    if (path) examined->repairable |= COMPONENT_BIT(component);
    if (!path || !examination->transaction) continue;
    g_auto(MappedFile) copy = {0};
    if (!mapped_file_open(&copy, path, error) ||
        !transaction_write(examination->transaction, examined->attribute->paths.of[component],
                           copy.data, copy.size, error)) {
      return false;
    }
  }
  return true;
}

/* ---- Times ----
 *
 * CWB's cwb-make deletes a file that is older than those it is made from, even if it holds the only
 * copy of the tokens. So a repaired file must be no older than its own sources, and no newer than
 * the files that are made from it. */

/* What cwb-make makes a file from. */
static ComponentSet prerequisites(Component component) {
  const ComponentSet file = COMPONENT_BIT(component);
  ComponentSet sources = component_info(component)->sources;
  if (file & (COMPONENTS_PLAIN_INDEX | COMPONENTS_HUFFMAN | COMPONENTS_GOLOMB))
    sources |= COMPONENT_BIT(COMPONENT_FREQS);
  return file & COMPONENTS_GOLOMB ? sources | COMPONENTS_PLAIN_INDEX : sources;
}

/* The latest time of its prerequisites that stay. Without any, the earliest of all that stay. */
static int64_t time_for(const Stored *stored, ComponentSet staying, Component component) {
  const ComponentSet sources = prerequisites(component) & staying;
  int64_t time = sources ? INT64_MIN : INT64_MAX;
  for (Component other = 0; other < COMPONENT_COUNT; other++) {
    if (!((sources ? sources : staying) & COMPONENT_BIT(other))) continue;
    time = sources ? MAX(time, stored->modified[other]) : MIN(time, stored->modified[other]);
  }
  return time;
}

/* ---- The staged files ---- */

/* Our prefix index also depends on the charset in the entry, which the owner may have corrected. */
static bool check_against_record(const Examination *examination, const ExaminedAttribute *examined,
                                 Component component, Output *output, GError **error) {
  const ComponentSet listed = examined_lost(examined) | examined->coverage.vouched;
  if (!(listed & ~(ComponentSet)COMPONENTS_OURS & COMPONENT_BIT(component))) return true;
  Checksum made;
  return output_finish(output, error) &&
         output_checksum(examination->context, output, &made, error) &&
         (checksums_equal(made, examined->coverage.recorded[component]) ||
          fail(error, CWBC_ERROR_DAMAGED,
               "%s: the repaired file would not be the one that was sealed, so nothing is "
               "changed\nRestore the files of '%s' from a backup, or encode it again.",
               examined->attribute->paths.of[component], examined->attribute->name));
}

bool finish_repair(const Examination *examination, const ExaminedAttribute *examined,
                   GError **error) {
  StagedFiles staged = {0};
  ComponentSet staying = examined->stored.present;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const char *path = examined->attribute->paths.of[component];
    staged.of[component] = path ? transaction_staged(examination->transaction, path) : NULL;
    if (staged.of[component]) staying &= ~COMPONENT_BIT(component);
  }
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    Output *output = staged.of[component];
    if (!output) continue;
    if (!check_against_record(examination, examined, component, output, error)) return false;
    if (staying) output_set_time(output, time_for(&examined->stored, staying, component));
  }
  return true;
}

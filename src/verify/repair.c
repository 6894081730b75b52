/* The parts of a repair that do not depend on the kind of attribute: copying a file from its twin,
 * and giving the new files their times and their last test. */
#include "verify/examine.h"

ComponentSet whole_groups(ComponentSet components) {
  static const ComponentSet GROUPS[] = {COMPONENTS_HUFFMAN, COMPONENTS_PLAIN_INDEX,
                                        COMPONENTS_GOLOMB, COMPONENTS_OURS};
  for (size_t i = 0; i < G_N_ELEMENTS(GROUPS); i++) {
    if (components & GROUPS[i]) components |= GROUPS[i];
  }
  return components;
}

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

/* Maps a file that starts with the recorded content of a lost one, if there is any: a copy, or the
 * file itself if something was only added at its end, as editors add a line feed. */
static bool map_original(const Examination *examination, const ExaminedAttribute *examined,
                         Component component, MappedFile *file, GError **error) {
  const Checksum wanted = examined->coverage.recorded[component];
  const char *copy = examined->attribute->kind == CWBC_STRUCTURE
                         ? find_copy(examination, component, wanted)
                         : NULL;
  if (copy) return mapped_file_open(file, copy, error);
  if (examined->coverage.found[component].size <= wanted.size || wanted.size == 0) return true;
  if (!mapped_file_open(file, examined->attribute->paths.of[component], error)) return false;
  if (file->size < wanted.size || !checksums_equal(checksum_of(file->data, wanted.size), wanted))
    mapped_file_close(file);
  return true;
}

bool repair_from_copies(const Examination *examination, ExaminedAttribute *examined,
                        GError **error) {
  /* A file may be rebuilt already, also as one of a group. */
  const ComponentSet lost = examined_lost(examined) & faulty_files(&examined->faults) &
                            ~whole_groups(examined->repairable | examined->outdated);
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    g_auto(MappedFile) original = {0};
    if (!(lost & COMPONENT_BIT(component))) continue;
    if (!map_original(examination, examined, component, &original, error)) return false;
    if (!original.data) continue;
    examined->repairable |= COMPONENT_BIT(component);
    if (examination->transaction &&
        !transaction_write(examination->transaction, examined->attribute->paths.of[component],
                           original.data, examined->coverage.recorded[component].size, error)) {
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

/* Examines an alignment's files, and holds them against the sizes of the two corpora. */
#include "verify/examine.h"
#include "verify/record_file.h"

/* Where to look for aligned corpora: also beside an entry that was given by its path. */
static char *registries_of_targets(const char *registry, const RegistryEntry *entry) {
  g_auto(GStrv) folders = registry_folders(registry);
  g_autofree char *usual = g_strjoinv(":", folders);
  g_autofree char *own = registry_folder_of(registry, entry);
  const bool is_elsewhere = entry->text && !g_strv_contains((const char *const *)folders, own);
  return is_elsewhere ? g_strjoin(":", own, usual, NULL) : g_steal_pointer(&usual);
}

/* The tokens of the aligned corpus, or CWBC_NONE if it cannot be opened. */
static uint32_t size_of_target(const Examination *examination, const char *name) {
  g_autofree char *registries = registries_of_targets(examination->registry, examination->entry);
  /* An alignment is called by its target's name, which must not be taken for a path. */
  g_autoptr(RegistryEntry) entry = registry_lookup(registries, name, NULL);
  g_autoptr(CwbcCorpus) target = entry ? cwbc_corpus_open(NULL, entry->path, NULL) : NULL;
  CwbcAttributeKind kind;
  const char *attribute;
  for (size_t i = 0; target && (attribute = cwbc_corpus_attribute(target, i, &kind)); i++) {
    const CwbcColumn *column =
        kind == CWBC_COLUMN ? cwbc_corpus_column(target, attribute, NULL) : NULL;
    if (column) return cwbc_column_tokens(column);
  }
  return CWBC_NONE;
}

/* Beads may cross, so there is no order among their second pairs. */
static bool verify_beads(const RecordFile *beads, uint32_t tokens, const char *target,
                         uint32_t target_tokens, GError **error) {
  if (!records_verify_sequence(beads, tokens, error)) return false;
  for (size_t number = 0; number < beads->count; number++) {
    if (!records_verify_range(beads, number, range_at(beads, number, 1), target_tokens, target,
                              error) ||
        !records_release_read(beads, number, error)) {
      return false;
    }
  }
  return true;
}

/* Verifies an .alg: pairs of starts that ascend, and lastly the sizes of the two corpora. Either
 * of `sizes` may be CWBC_NONE. */
static bool verify_old_beads(const RecordFile *starts, CwbcRange sizes, GError **error) {
  if (!records_verify_size(starts, error)) return false;
  if (starts->count == 0) return file_fault(error, "is cut short: it is empty");
  for (size_t number = 1; number < starts->count; number++) {
    const CwbcRange before = range_at(starts, number - 1, 0);
    const CwbcRange start = range_at(starts, number, 0);
    if (start.first > before.first && start.last > before.last) continue;
    return file_fault(error, "has entry %zu start no later than the one before", number);
  }
  const CwbcRange end = range_at(starts, starts->count - 1, 0);
  return ((sizes.first == CWBC_NONE || end.first == sizes.first) &&
          (sizes.last == CWBC_NONE || end.last == sizes.last)) ||
         file_fault(error,
                    "is cut short or stale: it ends with %u and %u, not with the corpora's sizes",
                    end.first, end.last);
}

static void append_pair(Buffer *pairs, CwbcRange pair) {
  push_be32(pairs, pair.first);
  push_be32(pairs, pair.last);
}

/* Beside a sound .alx, the older .alg is a derived file. */
static bool examine_derived_beads(const Examination *examination, ExaminedAttribute *examined,
                                  const RecordFile *beads, CwbcRange sizes, GError **error) {
  g_auto(Buffer) expected = {0};
  CwbcRange lowest = {0, 0};
  for (size_t number = 0; number < beads->count; number++) {
    const CwbcRange starts = {range_at(beads, number, 0).first, range_at(beads, number, 1).first};
    if (starts.first < lowest.first || starts.last < lowest.last) continue;
    append_pair(&expected, starts);
    lowest = (CwbcRange){starts.first + 1, starts.last + 1};
  }
  append_pair(&expected, sizes);
  if (!buffer_check(&expected, error)) return false;
  if (expect_content(&examined->stored.files[COMPONENT_ALIGN], expected.data, expected.size,
                     &examined->faults.of[COMPONENT_ALIGN])) {
    return true;
  }
  examined->repairable = COMPONENT_BIT(COMPONENT_ALIGN);
  return !examination->transaction ||
         transaction_write(examination->transaction, examined->stored.paths.of[COMPONENT_ALIGN],
                           expected.data, expected.size, error);
}

bool examine_alignment(const Examination *examination, ExaminedAttribute *examined,
                       GError **error) {
  const char *target = examined->attribute->name;
  const CwbcRange sizes = {examination->tokens, size_of_target(examination, target)};
  const RecordFile beads = records_of(examination->context, examined, COMPONENT_XALIGN);
  const RecordFile starts = records_of(examination->context, examined, COMPONENT_ALIGN);
  const bool extended = examined_has(examined, COMPONENT_XALIGN);
  GError *outcome = NULL;
  if (sizes.last == CWBC_NONE) {
    examined->note =
        g_strdup("was not held against the corpus of that name, which cannot be opened");
  }
  if (extended && !verify_beads(&beads, sizes.first, target, sizes.last, &outcome)) {
    return catch_file_fault(outcome, &examined->faults.of[COMPONENT_XALIGN], error);
  }
  if (!((examined->stored.present | examined_lost(examined)) & COMPONENT_BIT(COMPONENT_ALIGN)))
    return true;
  if (extended && sizes.first != CWBC_NONE && sizes.last != CWBC_NONE) {
    return examine_derived_beads(examination, examined, &beads, sizes, error);
  }
  return verify_old_beads(&starts, sizes, &outcome) ||
         catch_file_fault(outcome, &examined->faults.of[COMPONENT_ALIGN], error);
}

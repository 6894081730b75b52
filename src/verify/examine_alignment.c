/* Examines an alignment's files, and holds them against each other and the sizes of the corpora. */
#include "verify/examine.h"
#include "verify/record_file.h"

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

/* Verifies an .alg: pairs of starts that ascend, and lastly the sizes of the two corpora. `tokens`,
 * the first of those, may be CWBC_NONE. */
static bool verify_old_beads(const RecordFile *starts, uint32_t tokens, GError **error) {
  if (!records_verify_size(starts, error)) return false;
  if (starts->count == 0) return file_fault(error, "is cut short: it is empty");
  for (size_t number = 1; number < starts->count; number++) {
    const CwbcRange before = range_at(starts, number - 1, 0);
    const CwbcRange start = range_at(starts, number, 0);
    if (start.first > before.first && start.last > before.last) continue;
    return file_fault(error, "has entry %zu start no later than the one before", number);
  }
  const CwbcRange end = range_at(starts, starts->count - 1, 0);
  return tokens == CWBC_NONE || end.first == tokens ||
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

/* The two sizes that the .alg ends with; CWBC_NONE if it has none. */
static CwbcRange stated_sizes(const RecordFile *starts) {
  const bool has_end = starts->count > 0 && records_verify_size(starts, NULL);
  return has_end ? range_at(starts, starts->count - 1, 0) : (CwbcRange){CWBC_NONE, CWBC_NONE};
}

/* The size of this corpus when it was aligned. A smaller one in the .alg is mostly the sign of a
 * cut, but with its checksum it shows that text has been appended since. */
static uint32_t aligned_size(const Examination *examination, const ExaminedAttribute *examined,
                             CwbcRange stated) {
  const bool is_vouched = examined->coverage.vouched & COMPONENT_BIT(COMPONENT_ALIGN);
  return is_vouched ? MIN(stated.first, examination->tokens) : examination->tokens;
}

bool examine_alignment(const Examination *examination, ExaminedAttribute *examined,
                       GError **error) {
  const char *name = examined->attribute->name;
  g_auto(AlignedCorpus) target = aligned_corpus_open(examination, name);
  const RecordFile beads = records_of(examination->context, examined, COMPONENT_XALIGN);
  const RecordFile starts = records_of(examination->context, examined, COMPONENT_ALIGN);
  const bool extended = examined_has(examined, COMPONENT_XALIGN);
  const CwbcRange stated = stated_sizes(&starts);
  CwbcRange sizes = {aligned_size(examination, examined, stated), CWBC_NONE};
  GError *outcome = NULL;
  if (target.tokens == CWBC_NONE) {
    examined->note =
        g_strdup("was not held against the corpus of that name, which cannot be opened");
  }
  if (extended && !verify_beads(&beads, examination->tokens, name, target.tokens, &outcome))
    return catch_file_fault(outcome, &examined->faults.of[COMPONENT_XALIGN], error);
  if (examined_has(examined, COMPONENT_ALIGN) &&
      (!extended || sizes.first == CWBC_NONE || target.tokens == CWBC_NONE) &&
      !verify_old_beads(&starts, sizes.first, &outcome)) {
    return catch_file_fault(outcome, &examined->faults.of[COMPONENT_ALIGN], error);
  }
  if (target.tokens == CWBC_NONE || !examined->stored.present) return true;
  /* An .alg that contradicts this corpus or the .alx says nothing about the other corpus. */
  const bool is_credible = stated.last != CWBC_NONE && stated.first == sizes.first &&
                           verify_beads(&beads, examination->tokens, name, stated.last, NULL);
  sizes.last =
      examine_target(examination, examined, &target, is_credible ? stated.last : CWBC_NONE);
  const bool has_both = extended && (examined->stored.present | examined_lost(examined)) &
                                        COMPONENT_BIT(COMPONENT_ALIGN);
  return !has_both || examined->faults.of[COMPONENT_XALIGN] || sizes.first == CWBC_NONE ||
         examine_derived_beads(examination, examined, &beads, sizes, error);
}

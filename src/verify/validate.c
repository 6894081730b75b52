/* Verifies a column's lexicon, its order and its token files, and stops at the first fault.
 * Unlike cwbc check, it does not work out which of two differing files is wrong. */
#include "verify/validate.h"

#include "base/parallel.h"
#include "verify/candidate.h"

enum { RANKS_PER_TASK = 1 << 15 };

/* ---- The lexicon ---- */

bool locate_strings(const MappedFile *file, Buffer *offsets, Lexicon *strings, GError **error) {
  if (file->size > INT32_MAX) return file_fault(error, "is too large for CWB's 32-bit offsets");
  if (file->size > 0 && file->data[file->size - 1] != 0) {
    return file_fault(error, "is cut short or damaged: its last string has no end");
  }
  for (size_t at = 0; at < file->size; at += strlen((const char *)file->data + at) + 1) {
    push_be32(offsets, (uint32_t)at);
  }
  *strings =
      (Lexicon){(const char *)file->data, file->size, offsets->data, (uint32_t)(offsets->size / 4)};
  return buffer_check(offsets, error);
}

typedef struct {
  const Lexicon *lexicon;
  const uint32_t *sorted;
} StoredOrder;

static bool verify_ranks(void *data, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  const StoredOrder *order = data;
  const size_t end = MIN(order->lexicon->types, (task + 1) * RANKS_PER_TASK);
  for (size_t rank = MAX(task * RANKS_PER_TASK, 1); rank < end; rank++) {
    const char *before = lexicon_string(order->lexicon, order->sorted[rank - 1]);
    const char *string = lexicon_string(order->lexicon, order->sorted[rank]);
    if (signed_compare(before, string) < 0) continue;
    g_autofree char *first = backquoted(before);
    g_autofree char *second = backquoted(string);
    return file_fault(error, "is out of order: entry %zu is %s, and follows %s", rank, second,
                      first);
  }
  return true;
}

static bool verify_order(const CwbcContext *context, const Lexicon *lexicon, const uint32_t *sorted,
                         GError **error) {
  for (uint32_t rank = 0; rank < lexicon->types; rank++) {
    if (sorted[rank] < lexicon->types) continue;
    return file_fault(error, "has the id %u at entry %u, but there are only %u types", sorted[rank],
                      rank, lexicon->types);
  }
  StoredOrder order = {lexicon, sorted};
  const size_t tasks = ((size_t)lexicon->types + RANKS_PER_TASK - 1) / RANKS_PER_TASK;
  return parallel_for(context, tasks, verify_ranks, &order, error);
}

uint32_t *load_order(const CwbcContext *context, const MappedFile *file, const Lexicon *lexicon,
                     GError **error) {
  if (!expect_ints(file, lexicon->types, "types", error)) return NULL;
  auto_array uint32_t *sorted = array_new(lexicon->types, sizeof *sorted, error);
  if (!sorted) return NULL;
  swap_ints(context->kernels, sorted, file->data, lexicon->types);
  return verify_order(context, lexicon, sorted, error) ? g_steal_pointer(&sorted) : NULL;
}

static bool validate_types(const CwbcContext *context, ExaminedAttribute *examined,
                           GError **error) {
  Lexicon lexicon;
  g_auto(Buffer) offsets = {0};
  GError *outcome = NULL;
  if (!locate_strings(&examined->stored.files[COMPONENT_LEXICON], &offsets, &lexicon, &outcome)) {
    return catch_file_fault(outcome, &examined->faults.of[COMPONENT_LEXICON], error);
  }
  if (!expect_content(&examined->stored.files[COMPONENT_LEXIDX], offsets.data, offsets.size,
                      &examined->faults.of[COMPONENT_LEXIDX]) ||
      !examined_has(examined, COMPONENT_LEXSRT)) {
    return true;
  }
  array_free(load_order(context, &examined->stored.files[COMPONENT_LEXSRT], &lexicon, &outcome));
  return catch_file_fault(outcome, &examined->faults.of[COMPONENT_LEXSRT], error);
}

/* ---- The column ---- */

static bool validate_tokens(const CwbcContext *context, ExaminedAttribute *examined,
                            GError **error) {
  const uint32_t types = (uint32_t)(examined->stored.files[COMPONENT_LEXIDX].size / 4);
  const Component origin = examined_has(examined, COMPONENT_CORPUS)  ? COMPONENT_CORPUS
                           : examined_has(examined, COMPONENT_FREQS) ? COMPONENT_FREQS
                                                                     : COMPONENT_CISCODE;
  if (!(examined->stored.present & COMPONENTS_OF_TOKENS)) return true;
  if (!examined_require(examined, COMPONENT_BIT(origin))) return true;
  Digester digester = digester_new(context);
  GError *outcome = NULL;
  g_autoptr(Candidate) candidate = candidate_propose(&digester, examined, types, origin, &outcome);
  if (!candidate) return catch_file_fault(outcome, &examined->faults.of[origin], error);
  if (!candidate_compare_files(candidate, error)) return false;
  candidate_blame_mismatches(candidate, examined);
  return true;
}

bool validate_column(CwbcContext *context, const char *name, const ComponentPaths *paths,
                     ComponentSet files, GError **error) {
  g_auto(ExaminedAttribute) examined = {0};
  if (!stored_open(&examined.stored, name, paths, files | COMPONENTS_LEXICON, error)) return false;
  if (examined_require(&examined, COMPONENTS_LEXICON) &&
      !validate_types(context, &examined, error)) {
    return false;
  }
  if (!faulty_files(&examined.faults) && !validate_tokens(context, &examined, error)) return false;
  if (!faulty_files(&examined.faults)) return true;
  const Component first = (Component)__builtin_ctz(faulty_files(&examined.faults));
  return fail(
      error, CWBC_ERROR_DAMAGED,
      "%s: %s %s\nRun 'cwbc check' on the corpus: it finds the cause, and can mostly repair "
      "it.",
      name, paths->of[first], examined.faults.of[first]->message);
}

bool column_files_agree(CwbcContext *context, const char *name, const ComponentPaths *paths,
                        ComponentSet files, bool *agree, GError **error) {
  GError *outcome = NULL;
  *agree = validate_column(context, name, paths, files, &outcome);
  return catch_file_fault(outcome, NULL, error);
}

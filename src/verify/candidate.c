#include "verify/candidate.h"

void candidate_free(Candidate *candidate) {
  if (!candidate) return;
  for (ViewKind kind = 0; kind < VIEW_KIND_COUNT; kind++) view_clear(&candidate->views[kind]);
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    g_free(candidate->mismatches[component]);
  }
  array_free(candidate->frequencies);
  huffman_code_clear(&candidate->code);
  g_free(candidate);
}

bool candidates_have_same_frequencies(const Candidate *candidate, const Candidate *other) {
  return memcmp(candidate->frequencies, other->frequencies, sizeof(uint32_t) * candidate->types) ==
         0;
}

void candidate_blame_mismatches(const Candidate *candidate, ExaminedAttribute *examined) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const char *mismatch = candidate->mismatches[component];
    if (mismatch) examined_blame(examined, component, "%s", mismatch);
  }
}

static TokenView *start_view(Candidate *candidate, const ExaminedAttribute *examined,
                             ViewKind kind) {
  TokenView *view = &candidate->views[kind];
  view_clear(view);
  *view = (TokenView){kind, &examined->stored.files[view_kind_info(kind)->data], candidate->types,
                      candidate->tokens, .frequencies = candidate->frequencies};
  return view;
}

static bool digest_view(Digester *digester, const TokenView *view, TokenSummary *summary,
                        GError **error) {
  if (view_kind_info(view->kind)->inverted)
    return digest_runs(digester, view, &summary->digest, error);
  return digest_tokens(digester, view, summary, error);
}

/* The stored offsets let the data be read in parallel. Only if that goes wrong are they derived,
 * which shows whether they or the data are at fault. */
static bool digest_coded(Digester *digester, const ExaminedAttribute *examined, TokenView *view,
                         TokenSummary *summary, GError **error) {
  const FormatLimits *limits = &digester->context->limits;
  const uint64_t limit =
      view->kind == VIEW_HUFFMAN ? limits->huffman_offset : limits->golomb_offset;
  if (view->data->size <= limit &&
      view_adopt_offsets(view, &examined->stored.files[view_kind_info(view->kind)->offsets])) {
    g_autoptr(GError) outcome = NULL;
    if (digest_view(digester, view, summary, &outcome)) return true;
    if (!is_file_fault(outcome)) {
      g_propagate_error(error, g_steal_pointer(&outcome));
      return false;
    }
  }
  return view_derive_offsets(digester->context, view, error) &&
         digest_view(digester, view, summary, error);
}

/* ---- Proposing frequencies ---- */

static bool count_ints(const MappedFile *file, uint32_t *count, GError **error) {
  if (file->size % 4 != 0) {
    return file_fault(error, "is cut short or too long: its %zu bytes are no whole number of ints",
                      file->size);
  }
  if (file->size / 4 > INT32_MAX)
    return file_fault(error, "has more tokens than a corpus can have");
  *count = (uint32_t)(file->size / 4);
  return true;
}

static bool count_plain_tokens(Candidate *candidate, const Digester *digester,
                               const ExaminedAttribute *examined, GError **error) {
  TokenSummary summary;
  if (!count_ints(&examined->stored.files[COMPONENT_CORPUS], &candidate->tokens, error))
    return false;
  const TokenView *view = start_view(candidate, examined, VIEW_PLAIN_TOKENS);
  if (!digest_tokens(digester, view, &summary, error)) return false;
  candidate->frequencies = summary.frequencies;
  candidate->regular = summary.regular;
  candidate->digest = summary.digest;
  candidate->source = view;
  candidate->agreeing_views = 1;
  candidate->agreeing = COMPONENT_BIT(COMPONENT_CORPUS);
  return true;
}

static bool count_coded_tokens(Candidate *candidate, Digester *digester,
                               const ExaminedAttribute *examined, GError **error) {
  TokenSummary summary = {0};
  TokenView *view = start_view(candidate, examined, VIEW_HUFFMAN);
  if (!view_set_code(view, &examined->stored.files[COMPONENT_CISCODE], error)) return false;
  if (!examined_has(examined, COMPONENT_CIS)) return file_fault(error, "is of no use by itself");
  if (!digest_coded(digester, examined, view, &summary, error)) return false;
  candidate->tokens = view->tokens;
  candidate->frequencies = summary.frequencies;
  return true;
}

static bool load_table(Candidate *candidate, const Digester *digester, const MappedFile *table,
                       GError **error) {
  if (!expect_ints(table, candidate->types, "types", error)) return false;
  candidate->frequencies = array_new(candidate->types, sizeof(uint32_t), error);
  if (!candidate->frequencies) return false;
  swap_ints(digester->context->kernels, candidate->frequencies, table->data, candidate->types);
  return true;
}

static bool add_up_tokens(Candidate *candidate, GError **error) {
  uint64_t tokens = 0;
  for (uint32_t id = 0; id < candidate->types; id++) tokens += candidate->frequencies[id];
  candidate->tokens = (uint32_t)tokens;
  return tokens <= INT32_MAX || file_fault(error, "implies more tokens than a corpus can have");
}

/* Starts that do not ascend make a frequency wrap round, so that the sum is too large. */
static bool subtract_starts(Candidate *candidate, const ExaminedAttribute *examined,
                            GError **error) {
  uint32_t end = 0;
  if (!count_ints(&examined->stored.files[COMPONENT_REVCORP], &end, error)) return false;
  for (uint32_t id = candidate->types; id-- > 0;) {
    const uint32_t start = candidate->frequencies[id];
    candidate->frequencies[id] = end - start;
    end = start;
  }
  return true;
}

static bool find_frequencies(Candidate *candidate, Digester *digester,
                             const ExaminedAttribute *examined, GError **error) {
  const Component origin = candidate->origin;
  if (origin == COMPONENT_CORPUS) return count_plain_tokens(candidate, digester, examined, error);
  if (origin == COMPONENT_CISCODE) return count_coded_tokens(candidate, digester, examined, error);
  return load_table(candidate, digester, &examined->stored.files[origin], error) &&
         (origin == COMPONENT_FREQS || subtract_starts(candidate, examined, error)) &&
         add_up_tokens(candidate, error);
}

Candidate *candidate_propose(Digester *digester, const ExaminedAttribute *examined, uint32_t types,
                             Component origin, GError **error) {
  g_autoptr(Candidate) candidate = g_new0(Candidate, 1);
  candidate->origin = origin;
  candidate->types = types;
  return find_frequencies(candidate, digester, examined, error) ? g_steal_pointer(&candidate)
                                                                : NULL;
}

/* ---- Hearing the other files ---- */

/* Takes over `outcome`: NULL if the file agrees, else a finding or a failure. */
static bool note_comparison(Candidate *candidate, Component component, GError *outcome,
                            GError **error) {
  if (!outcome) {
    candidate->agreeing |= COMPONENT_BIT(component);
  } else if (is_file_fault(outcome)) {
    candidate->mismatches[component] = g_strdup(outcome->message);
    g_error_free(outcome);
  } else {
    g_propagate_error(error, outcome);
    return false;
  }
  return true;
}

static bool compare_table(Candidate *candidate, const ExaminedAttribute *examined,
                          Component component, const MappedFile *expected, GError **error) {
  if (!examined_has(examined, component)) return true;
  GError *outcome = NULL;
  const bool same =
      expect_content(&examined->stored.files[component], expected->data, expected->size, &outcome);
  return note_comparison(candidate, component, same ? NULL : outcome, error);
}

static bool expect_frequencies(const Candidate *candidate, const MappedFile *file, GError **error) {
  if (!expect_ints(file, candidate->types, "types", error)) return false;
  for (uint32_t id = 0; id < candidate->types; id++) {
    const uint32_t stored = load_be32(file->data + 4 * (size_t)id);
    if (stored == candidate->frequencies[id]) continue;
    return file_fault(error, "is damaged or stale: it counts %u tokens of id %u, but there are %u",
                      stored, id, candidate->frequencies[id]);
  }
  return true;
}

static bool compare_frequencies(Candidate *candidate, const ExaminedAttribute *examined,
                                GError **error) {
  if (!examined_has(examined, COMPONENT_FREQS)) return true;
  GError *outcome = NULL;
  const bool same =
      expect_frequencies(candidate, &examined->stored.files[COMPONENT_FREQS], &outcome);
  return note_comparison(candidate, COMPONENT_FREQS, same ? NULL : outcome, error);
}

static bool digest_huffman(Candidate *candidate, Digester *digester,
                           const ExaminedAttribute *examined, uint64_t *digest, GError **error) {
  TokenView *view = &candidate->views[VIEW_HUFFMAN];
  const MappedFile code = {candidate->code.description, candidate->code.description_size};
  TokenSummary summary = {0};
  if (candidate->tokens == 0) return file_fault(error, "is stale: there are no tokens");
  if (!view_set_code(view, &code, error) ||
      !digest_coded(digester, examined, view, &summary, error)) {
    return false;
  }
  auto_array uint32_t *counted = summary.frequencies;
  *digest = summary.digest;
  for (uint32_t id = 0; id < candidate->types; id++) {
    if (counted[id] == candidate->frequencies[id]) continue;
    return file_fault(error, "is damaged or stale: it holds %u tokens of id %u, and should hold %u",
                      counted[id], id, candidate->frequencies[id]);
  }
  return true;
}

static bool digest_data(Candidate *candidate, Digester *digester, const ExaminedAttribute *examined,
                        ViewKind kind, uint64_t *digest, GError **error) {
  if (kind == VIEW_HUFFMAN) return digest_huffman(candidate, digester, examined, digest, error);
  TokenView *view = &candidate->views[kind];
  TokenSummary summary = {0};
  const bool read = kind == VIEW_GOLOMB
                        ? digest_coded(digester, examined, view, &summary, error)
                        : expect_ints(view->data, candidate->tokens, "tokens", error) &&
                              digest_view(digester, view, &summary, error);
  *digest = summary.digest;
  return read;
}

static bool compare_digest(Candidate *candidate, const ExaminedAttribute *examined,
                           const TokenView *view, uint64_t digest, GError **error) {
  if (!candidate->source) {
    candidate->source = view;
    candidate->digest = digest;
  } else if (digest != candidate->digest) {
    return file_fault(error, "is stale: it has the tokens in another order than %s",
                      examined_file_name(examined, view_kind_info(candidate->source->kind)->data));
  }
  candidate->agreeing_views++;
  return true;
}

/* Offsets into coded data that is itself faulty can only be counted. */
static bool compare_offsets(Candidate *candidate, const ExaminedAttribute *examined,
                            const TokenView *view, GError **error) {
  const ViewKindInfo *kind = view_kind_info(view->kind);
  if (view->kind == VIEW_PLAIN_INDEX || candidate->agreeing & COMPONENT_BIT(kind->data)) {
    return compare_table(candidate, examined, kind->offsets, &view->offsets, error);
  }
  GError *outcome = NULL;
  return !examined_has(examined, kind->offsets) ||
         expect_ints(&examined->stored.files[kind->offsets], view_offset_count(view),
                     view->kind == VIEW_HUFFMAN ? "blocks" : "types", &outcome) ||
         note_comparison(candidate, kind->offsets, outcome, error);
}

/* Derives the table that the frequencies alone decide. */
static bool derive_table(Candidate *candidate, const Digester *digester,
                         const ExaminedAttribute *examined, TokenView *view, GError **error) {
  if (view->kind == VIEW_PLAIN_INDEX) return view_derive_offsets(digester->context, view, error);
  if (view->kind != VIEW_HUFFMAN) return true;
  if (candidate->tokens > 0 &&
      !huffman_code_build(digester->context, candidate->frequencies, candidate->types,
                          candidate->tokens, &candidate->code, error)) {
    return false;
  }
  const MappedFile code = {candidate->code.description, candidate->code.description_size};
  return compare_table(candidate, examined, COMPONENT_CISCODE, &code, error);
}

static bool compare_view(Candidate *candidate, Digester *digester,
                         const ExaminedAttribute *examined, ViewKind kind, GError **error) {
  if (!(examined->stored.present & view_kind_info(kind)->files)) return true;
  TokenView *view = start_view(candidate, examined, kind);
  if (!derive_table(candidate, digester, examined, view, error)) return false;
  if (examined_has(examined, view_kind_info(kind)->data)) {
    GError *outcome = NULL;
    uint64_t digest = 0;
    const bool agrees = digest_data(candidate, digester, examined, kind, &digest, &outcome) &&
                        compare_digest(candidate, examined, view, digest, &outcome);
    if (!note_comparison(candidate, view_kind_info(kind)->data, agrees ? NULL : outcome, error))
      return false;
  }
  return compare_offsets(candidate, examined, view, error);
}

bool candidate_compare_files(Candidate *candidate, Digester *digester,
                             const ExaminedAttribute *examined, GError **error) {
  for (ViewKind kind = VIEW_HUFFMAN; kind < VIEW_KIND_COUNT; kind++) {
    if (!compare_view(candidate, digester, examined, kind, error)) return false;
  }
  return compare_frequencies(candidate, examined, error);
}

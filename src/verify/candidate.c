/* Makes a candidate token sequence from one file of a column, and compares the other files with
 * it. */
#include "verify/candidate.h"

void candidate_free(Candidate *candidate) {
  if (!candidate) return;
  for (ViewKind kind = 0; kind < VIEW_KIND_COUNT; kind++) view_clear(&candidate->views[kind]);
  file_faults_clear(&candidate->mismatches);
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
    const GError *mismatch = candidate->mismatches.of[component];
    if (mismatch) examined_blame(examined, component, "%s", mismatch->message);
  }
}

static const MappedFile *file_of(const Candidate *candidate, Component component) {
  return &candidate->examined->stored.files[component];
}

static TokenView *start_view(Candidate *candidate, ViewKind kind) {
  TokenView *view = &candidate->views[kind];
  view_clear(view);
  *view = (TokenView){kind, file_of(candidate, view_kind_info(kind)->data), candidate->types,
                      candidate->tokens, .frequencies = candidate->frequencies};
  return view;
}

static bool digest_view(const Candidate *candidate, const TokenView *view, TokenSummary *summary,
                        GError **error) {
  if (view_kind_info(view->kind)->inverted)
    return digest_runs(candidate->digester, view, summary, error);
  return digest_tokens(candidate->digester, view, summary, error);
}

/* The stored offsets let the data be read in parallel. Only if that goes wrong are they derived,
 * which shows whether they or the data are at fault. */
static bool digest_coded(const Candidate *candidate, TokenView *view, TokenSummary *summary,
                         GError **error) {
  const CwbcContext *context = candidate->digester->context;
  if (view_adopt_offsets(context, view, file_of(candidate, view_kind_info(view->kind)->offsets))) {
    GError *outcome = NULL;
    if (digest_view(candidate, view, summary, &outcome)) return true;
    if (!catch_file_fault(outcome, NULL, error)) return false;
  }
  return view_derive_offsets(context, view, error) && digest_view(candidate, view, summary, error);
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

static bool count_plain_tokens(Candidate *candidate, GError **error) {
  TokenSummary summary;
  if (!count_ints(file_of(candidate, COMPONENT_CORPUS), &candidate->tokens, error)) return false;
  const TokenView *view = start_view(candidate, VIEW_PLAIN_TOKENS);
  if (!digest_tokens(candidate->digester, view, &summary, error)) return false;
  candidate->frequencies = summary.frequencies;
  candidate->regular = summary.regular;
  candidate->leader = COMPONENT_CORPUS;
  candidate->digest = summary.digest;
  candidate->source = view;
  candidate->agreeing_views = 1;
  candidate->agreeing = COMPONENT_BIT(COMPONENT_CORPUS);
  return true;
}

static bool count_coded_tokens(Candidate *candidate, GError **error) {
  TokenSummary summary = {0};
  TokenView *view = start_view(candidate, VIEW_HUFFMAN);
  if (!view_set_code(view, file_of(candidate, COMPONENT_CISCODE), error)) return false;
  if (!examined_has(candidate->examined, COMPONENT_CIS))
    return file_fault(error, "is of no use by itself");
  if (!digest_coded(candidate, view, &summary, error)) return false;
  candidate->tokens = view->tokens;
  candidate->frequencies = summary.frequencies;
  return true;
}

static bool load_table(Candidate *candidate, GError **error) {
  const MappedFile *table = file_of(candidate, candidate->origin);
  if (!expect_ints(table, candidate->types, "types", error)) return false;
  candidate->frequencies = array_new(candidate->types, sizeof(uint32_t), error);
  if (!candidate->frequencies) return false;
  swap_ints(candidate->digester->context->kernels, candidate->frequencies, table->data,
            candidate->types);
  return true;
}

static bool add_up_tokens(Candidate *candidate, GError **error) {
  uint64_t tokens = 0;
  for (uint32_t id = 0; id < candidate->types; id++) tokens += candidate->frequencies[id];
  candidate->tokens = (uint32_t)tokens;
  return tokens <= INT32_MAX || file_fault(error, "implies more tokens than a corpus can have");
}

/* Turns the starts of the runs, from .corpus.rdx, into their lengths. Starts that do not ascend
 * make a length wrap round, so that add_up_tokens() finds the sum too large. */
static bool subtract_starts(Candidate *candidate, GError **error) {
  uint32_t end = 0;
  if (!count_ints(file_of(candidate, COMPONENT_REVCORP), &end, error)) return false;
  for (uint32_t id = candidate->types; id-- > 0;) {
    const uint32_t start = candidate->frequencies[id];
    candidate->frequencies[id] = end - start;
    end = start;
  }
  return true;
}

static bool find_frequencies(Candidate *candidate, GError **error) {
  const Component origin = candidate->origin;
  if (origin == COMPONENT_CORPUS) return count_plain_tokens(candidate, error);
  if (origin == COMPONENT_CISCODE) return count_coded_tokens(candidate, error);
  return load_table(candidate, error) &&
         (origin == COMPONENT_FREQS || subtract_starts(candidate, error)) &&
         add_up_tokens(candidate, error);
}

Candidate *candidate_propose(Digester *digester, const ExaminedAttribute *examined, uint32_t types,
                             Component origin, GError **error) {
  g_autoptr(Candidate) candidate = g_new(Candidate, 1);
  *candidate = (Candidate){digester, examined, origin, .types = types, .leader = COMPONENT_COUNT};
  return find_frequencies(candidate, error) ? g_steal_pointer(&candidate) : NULL;
}

/* ---- Comparing the other files ---- */

static void compare_table(Candidate *candidate, Component component, const MappedFile *expected) {
  if (examined_has(candidate->examined, component) &&
      expect_content(file_of(candidate, component), expected->data, expected->size,
                     &candidate->mismatches.of[component])) {
    candidate->agreeing |= COMPONENT_BIT(component);
  }
}

static bool digest_huffman(Candidate *candidate, TokenView *view, TokenSummary *summary,
                           GError **error) {
  const MappedFile code = {candidate->code.description, candidate->code.description_size, true};
  if (candidate->tokens == 0) return file_fault(error, "is stale: there are no tokens");
  if (!view_set_code(view, &code, error) || !digest_coded(candidate, view, summary, error))
    return false;
  auto_array uint32_t *counted = g_steal_pointer(&summary->frequencies);
  for (uint32_t id = 0; id < candidate->types; id++) {
    if (counted[id] == candidate->frequencies[id]) continue;
    return file_fault(error, "is damaged or stale: it holds %u tokens of id %u, and should hold %u",
                      counted[id], id, candidate->frequencies[id]);
  }
  return true;
}

static bool digest_data(Candidate *candidate, TokenView *view, TokenSummary *summary,
                        GError **error) {
  if (view->kind == VIEW_HUFFMAN) return digest_huffman(candidate, view, summary, error);
  if (view->kind == VIEW_GOLOMB) return digest_coded(candidate, view, summary, error);
  return expect_ints(view->data, candidate->tokens, "tokens", error) &&
         digest_view(candidate, view, summary, error);
}

/* The first view that can be read with the frequencies sets the order of the tokens. */
static bool compare_digest(Candidate *candidate, const TokenView *view, const TokenSummary *summary,
                           GError **error) {
  const Component data = view_kind_info(view->kind)->data;
  if (candidate->leader == COMPONENT_COUNT) {
    candidate->leader = data;
    candidate->digest = summary->digest;
  }
  if (summary->digest != candidate->digest) {
    candidate->reordered |= COMPONENT_BIT(data);
    candidate->digests[view->kind] = summary->digest;
    return file_fault(error, "is damaged or stale: it has the tokens in another order than %s",
                      stored_file_name(&candidate->examined->stored, candidate->leader));
  }
  if (!candidate->source) {
    candidate->source = view;
    candidate->regular = summary->regular;
  }
  candidate->agreeing_views++;
  return true;
}

/* If the coded data has a mismatch itself, the right offsets are unknown, and only their number
 * can be checked. */
static void compare_offsets(Candidate *candidate, const TokenView *view) {
  const ViewKindInfo *kind = view_kind_info(view->kind);
  if (view->kind == VIEW_PLAIN_INDEX || candidate->agreeing & COMPONENT_BIT(kind->data)) {
    compare_table(candidate, kind->offsets, &view->offsets);
  } else if (examined_has(candidate->examined, kind->offsets)) {
    expect_ints(file_of(candidate, kind->offsets), view_offset_count(view),
                view->kind == VIEW_HUFFMAN ? "blocks" : "types",
                &candidate->mismatches.of[kind->offsets]);
  }
}

/* Derives what the frequencies alone decide: the offsets of a plain index, or the Huffman code,
 * which is then compared with .hcd. */
static bool derive_table(Candidate *candidate, TokenView *view, GError **error) {
  if (view->kind == VIEW_PLAIN_INDEX)
    return view_derive_offsets(candidate->digester->context, view, error);
  if (view->kind != VIEW_HUFFMAN) return true;
  if (candidate->tokens > 0 &&
      !huffman_code_build(candidate->digester->context, candidate->frequencies, candidate->types,
                          candidate->tokens, &candidate->code, error)) {
    return false;
  }
  const MappedFile code = {candidate->code.description, candidate->code.description_size, true};
  compare_table(candidate, COMPONENT_CISCODE, &code);
  return true;
}

static bool compare_data(Candidate *candidate, TokenView *view, GError **error) {
  const Component data = view_kind_info(view->kind)->data;
  if (!examined_has(candidate->examined, data)) return true;
  GError *outcome = NULL;
  TokenSummary summary = {0};
  if (digest_data(candidate, view, &summary, &outcome) &&
      compare_digest(candidate, view, &summary, &outcome)) {
    candidate->agreeing |= COMPONENT_BIT(data);
  }
  return catch_file_fault(outcome, &candidate->mismatches.of[data], error);
}

bool candidate_compare_files(Candidate *candidate, GError **error) {
  for (ViewKind kind = VIEW_HUFFMAN; kind < VIEW_KIND_COUNT; kind++) {
    if (!(candidate->examined->stored.present & view_kind_info(kind)->files)) continue;
    TokenView *view = start_view(candidate, kind);
    if (!derive_table(candidate, view, error) || !compare_data(candidate, view, error))
      return false;
    compare_offsets(candidate, view);
  }
  if (examined_has(candidate->examined, COMPONENT_FREQS) &&
      expect_frequencies(file_of(candidate, COMPONENT_FREQS), candidate->frequencies,
                         candidate->types, &candidate->mismatches.of[COMPONENT_FREQS])) {
    candidate->agreeing |= COMPONENT_BIT(COMPONENT_FREQS);
  }
  return true;
}

Candidate *candidate_in_order_of(const Candidate *candidate, ViewKind kind, GError **error) {
  g_autoptr(Candidate) other = g_new(Candidate, 1);
  *other = (Candidate){candidate->digester,
                       candidate->examined,
                       candidate->origin,
                       candidate->types,
                       candidate->tokens,
                       array_new(candidate->types, sizeof(uint32_t), error),
                       .leader = view_kind_info(kind)->data,
                       .digest = candidate->digests[kind]};
  if (!other->frequencies) return NULL;
  memcpy(other->frequencies, candidate->frequencies, sizeof(uint32_t) * candidate->types);
  return candidate_compare_files(other, error) ? g_steal_pointer(&other) : NULL;
}

/* ---- The offsets of coded data that cannot be read ---- */

/* The length of one block of .huf, or of one run of .crc. */
typedef struct {
  uint64_t bits;
  GolombCode code;   /* of a run */
  uint32_t position; /* its last so far */
} CodedLength;

static void add_to_run(CodedLength *run, uint32_t position) {
  const GolombCode code = run->code;
  const uint32_t gap = position - run->position;
  run->bits += gap / code.divisor + code.bits + (gap % code.divisor >= code.threshold);
  run->position = position;
}

static bool measure_codes(const Candidate *candidate, ViewKind kind, CodedLength *lengths,
                          GError **error) {
  GolombCache codes = {.tokens = candidate->tokens};
  for (uint32_t id = 0; kind == VIEW_GOLOMB && id < candidate->types; id++) {
    lengths[id].code = golomb_cached_code(&codes, candidate->frequencies[id]);
  }
  g_auto(TokenReader) reader = {.view = candidate->source};
  do {
    if (!token_reader_next(candidate->digester->context, &reader, error)) return false;
    for (uint32_t i = 0; i < reader.count; i++) {
      const uint32_t id = reader.ids[i];
      if (kind == VIEW_GOLOMB) {
        add_to_run(&lengths[id], reader.first + i);
      } else {
        lengths[(reader.first + i) / HUFFMAN_BLOCK].bits +=
            codeword_length(candidate->code.codewords[id]);
      }
    }
  } while (reader.count > 0);
  return true;
}

static bool compare_implied_offsets(Candidate *candidate, ViewKind kind, GError **error) {
  const ViewKindInfo *info = view_kind_info(kind);
  if (!examined_has(candidate->examined, info->offsets) ||
      candidate->mismatches.of[info->offsets] ||
      candidate->agreeing & COMPONENT_BIT(info->offsets)) {
    return true;
  }
  const size_t count = view_offset_count(&candidate->views[kind]);
  auto_array CodedLength *lengths = array_new(count, sizeof *lengths, error);
  if (!lengths || !measure_codes(candidate, kind, lengths, error)) return false;
  g_auto(Buffer) offsets = {0};
  uint64_t offset = 0;
  for (size_t i = 0; i < count; i++) {
    push_be32(&offsets, (uint32_t)offset);
    offset += (lengths[i].bits + 7) / 8;
  }
  if (!buffer_check(&offsets, error)) return false;
  compare_table(candidate, info->offsets,
                &(MappedFile){(const uint8_t *)offsets.data, offsets.size, true});
  return true;
}

bool candidate_compare_offsets(Candidate *candidate, GError **error) {
  return compare_implied_offsets(candidate, VIEW_HUFFMAN, error) &&
         compare_implied_offsets(candidate, VIEW_GOLOMB, error);
}

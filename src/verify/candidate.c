#include "verify/candidate.h"

void candidate_free(Candidate *account) {
  if (!account) return;
  for (Form form = 0; form < FORM_COUNT; form++) view_clear(&account->views[form]);
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    g_free(account->objections[component]);
  }
  array_free(account->frequencies);
  huffman_code_clear(&account->code);
  g_free(account);
}

bool candidates_count_alike(const Candidate *account, const Candidate *other) {
  return memcmp(account->frequencies, other->frequencies, sizeof(uint32_t) * account->types) == 0;
}

void candidate_blame_objectors(const Candidate *account, ExaminedAttribute *examined) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const char *objection = account->objections[component];
    if (objection) examined_blame(examined, component, "%s", objection);
  }
}

static TokenView *start_view(Candidate *account, const ExaminedAttribute *examined, Form form) {
  TokenView *view = &account->views[form];
  view_clear(view);
  *view = (TokenView){form, &examined->stored.files[form_info(form)->data], account->types,
                      account->tokens, .frequencies = account->frequencies};
  return view;
}

static bool digest_view(Digester *digester, const TokenView *view, Tally *tally, GError **error) {
  if (form_info(view->form)->inverted) return digest_runs(digester, view, &tally->digest, error);
  return digest_tokens(digester, view, tally, error);
}

/* The stored offsets let the data be read in parallel. Only if that goes wrong are they derived,
 * which shows whether they or the data are at fault. */
static bool digest_coded(Digester *digester, const ExaminedAttribute *examined, TokenView *view,
                         Tally *tally, GError **error) {
  const FormatLimits *limits = &digester->context->limits;
  const uint64_t limit =
      view->form == FORM_HUFFMAN ? limits->huffman_offset : limits->golomb_offset;
  if (view->data->size <= limit &&
      view_adopt_offsets(view, &examined->stored.files[form_info(view->form)->offsets])) {
    g_autoptr(GError) outcome = NULL;
    if (digest_view(digester, view, tally, &outcome)) return true;
    if (!is_finding(outcome)) {
      g_propagate_error(error, g_steal_pointer(&outcome));
      return false;
    }
  }
  return view_derive_offsets(digester->context, view, error) &&
         digest_view(digester, view, tally, error);
}

/* ---- Proposing frequencies ---- */

static bool count_ints(const MappedFile *file, uint32_t *count, GError **error) {
  if (file->size % 4 != 0) {
    return finding(error, "is cut short or too long: its %zu bytes are no whole number of ints",
                   file->size);
  }
  if (file->size / 4 > INT32_MAX) return finding(error, "has more tokens than a corpus can have");
  *count = (uint32_t)(file->size / 4);
  return true;
}

static bool count_plain_tokens(Candidate *account, const Digester *digester,
                               const ExaminedAttribute *examined, GError **error) {
  Tally tally;
  if (!count_ints(&examined->stored.files[COMPONENT_CORPUS], &account->tokens, error)) return false;
  const TokenView *view = start_view(account, examined, FORM_TOKENS);
  if (!digest_tokens(digester, view, &tally, error)) return false;
  account->frequencies = tally.frequencies;
  account->regular = tally.regular;
  account->digest = tally.digest;
  account->source = view;
  account->witnesses = 1;
  account->agreeing = COMPONENT_BIT(COMPONENT_CORPUS);
  return true;
}

static bool count_coded_tokens(Candidate *account, Digester *digester,
                               const ExaminedAttribute *examined, GError **error) {
  Tally tally = {0};
  TokenView *view = start_view(account, examined, FORM_HUFFMAN);
  if (!view_set_code(view, &examined->stored.files[COMPONENT_CISCODE], error)) return false;
  if (!examined_has(examined, COMPONENT_CIS)) return finding(error, "is of no use by itself");
  if (!digest_coded(digester, examined, view, &tally, error)) return false;
  account->tokens = view->tokens;
  account->frequencies = tally.frequencies;
  return true;
}

static bool load_table(Candidate *account, const Digester *digester, const MappedFile *table,
                       GError **error) {
  if (!expect_ints(table, account->types, "types", error)) return false;
  account->frequencies = array_new(account->types, sizeof(uint32_t), error);
  if (!account->frequencies) return false;
  swap_ints(digester->context->kernels, account->frequencies, table->data, account->types);
  return true;
}

static bool add_up_tokens(Candidate *account, GError **error) {
  uint64_t tokens = 0;
  for (uint32_t id = 0; id < account->types; id++) tokens += account->frequencies[id];
  account->tokens = (uint32_t)tokens;
  return tokens <= INT32_MAX || finding(error, "implies more tokens than a corpus can have");
}

/* Starts that do not ascend make a frequency wrap round, so that the sum is too large. */
static bool subtract_starts(Candidate *account, const ExaminedAttribute *examined, GError **error) {
  uint32_t end = 0;
  if (!count_ints(&examined->stored.files[COMPONENT_REVCORP], &end, error)) return false;
  for (uint32_t id = account->types; id-- > 0;) {
    const uint32_t start = account->frequencies[id];
    account->frequencies[id] = end - start;
    end = start;
  }
  return true;
}

static bool find_frequencies(Candidate *account, Digester *digester,
                             const ExaminedAttribute *examined, GError **error) {
  const Component origin = account->origin;
  if (origin == COMPONENT_CORPUS) return count_plain_tokens(account, digester, examined, error);
  if (origin == COMPONENT_CISCODE) return count_coded_tokens(account, digester, examined, error);
  return load_table(account, digester, &examined->stored.files[origin], error) &&
         (origin == COMPONENT_FREQS || subtract_starts(account, examined, error)) &&
         add_up_tokens(account, error);
}

Candidate *candidate_propose(Digester *digester, const ExaminedAttribute *examined, uint32_t types,
                             Component origin, GError **error) {
  g_autoptr(Candidate) account = g_new0(Candidate, 1);
  account->origin = origin;
  account->types = types;
  return find_frequencies(account, digester, examined, error) ? g_steal_pointer(&account) : NULL;
}

/* ---- Hearing the other files ---- */

/* Takes over `outcome`: NULL if the file agrees, else a finding or a failure. */
static bool record(Candidate *account, Component component, GError *outcome, GError **error) {
  if (!outcome) {
    account->agreeing |= COMPONENT_BIT(component);
  } else if (is_finding(outcome)) {
    account->objections[component] = g_strdup(outcome->message);
    g_error_free(outcome);
  } else {
    g_propagate_error(error, outcome);
    return false;
  }
  return true;
}

static bool hear_table(Candidate *account, const ExaminedAttribute *examined, Component component,
                       const MappedFile *expected, GError **error) {
  if (!examined_has(examined, component)) return true;
  GError *outcome = NULL;
  const bool same =
      expect_content(&examined->stored.files[component], expected->data, expected->size, &outcome);
  return record(account, component, same ? NULL : outcome, error);
}

static bool expect_frequencies(const Candidate *account, const MappedFile *file, GError **error) {
  if (!expect_ints(file, account->types, "types", error)) return false;
  for (uint32_t id = 0; id < account->types; id++) {
    const uint32_t stored = load_be32(file->data + 4 * (size_t)id);
    if (stored == account->frequencies[id]) continue;
    return finding(error, "is damaged or stale: it counts %u tokens of id %u, but there are %u",
                   stored, id, account->frequencies[id]);
  }
  return true;
}

static bool hear_counts(Candidate *account, const ExaminedAttribute *examined, GError **error) {
  if (!examined_has(examined, COMPONENT_FREQS)) return true;
  GError *outcome = NULL;
  const bool same = expect_frequencies(account, &examined->stored.files[COMPONENT_FREQS], &outcome);
  return record(account, COMPONENT_FREQS, same ? NULL : outcome, error);
}

static bool digest_huffman(Candidate *account, Digester *digester,
                           const ExaminedAttribute *examined, uint64_t *digest, GError **error) {
  TokenView *view = &account->views[FORM_HUFFMAN];
  const MappedFile code = {account->code.description, account->code.description_size};
  Tally tally = {0};
  if (account->tokens == 0) return finding(error, "is stale: there are no tokens");
  if (!view_set_code(view, &code, error) ||
      !digest_coded(digester, examined, view, &tally, error)) {
    return false;
  }
  auto_array uint32_t *counted = tally.frequencies;
  *digest = tally.digest;
  for (uint32_t id = 0; id < account->types; id++) {
    if (counted[id] == account->frequencies[id]) continue;
    return finding(error, "is damaged or stale: it holds %u tokens of id %u, and should hold %u",
                   counted[id], id, account->frequencies[id]);
  }
  return true;
}

static bool digest_form(Candidate *account, Digester *digester, const ExaminedAttribute *examined,
                        Form form, uint64_t *digest, GError **error) {
  if (form == FORM_HUFFMAN) return digest_huffman(account, digester, examined, digest, error);
  TokenView *view = &account->views[form];
  Tally tally = {0};
  const bool read = form == FORM_GOLOMB
                        ? digest_coded(digester, examined, view, &tally, error)
                        : expect_ints(view->data, account->tokens, "tokens", error) &&
                              digest_view(digester, view, &tally, error);
  *digest = tally.digest;
  return read;
}

static bool take_as_witness(Candidate *account, const ExaminedAttribute *examined,
                            const TokenView *view, uint64_t digest, GError **error) {
  if (!account->source) {
    account->source = view;
    account->digest = digest;
  } else if (digest != account->digest) {
    return finding(error, "is stale: it has the tokens in another order than %s",
                   examined_file_name(examined, form_info(account->source->form)->data));
  }
  account->witnesses++;
  return true;
}

/* Offsets into coded data that is itself faulty can only be counted. */
static bool hear_offsets(Candidate *account, const ExaminedAttribute *examined,
                         const TokenView *view, GError **error) {
  const FormInfo *form = form_info(view->form);
  if (view->form == FORM_INDEX || account->agreeing & COMPONENT_BIT(form->data)) {
    return hear_table(account, examined, form->offsets, &view->offsets, error);
  }
  GError *outcome = NULL;
  return !examined_has(examined, form->offsets) ||
         expect_ints(&examined->stored.files[form->offsets], view_offset_count(view),
                     view->form == FORM_HUFFMAN ? "blocks" : "types", &outcome) ||
         record(account, form->offsets, outcome, error);
}

/* Derives the table that the frequencies alone decide. */
static bool prepare_form(Candidate *account, const Digester *digester,
                         const ExaminedAttribute *examined, TokenView *view, GError **error) {
  if (view->form == FORM_INDEX) return view_derive_offsets(digester->context, view, error);
  if (view->form != FORM_HUFFMAN) return true;
  if (account->tokens > 0 &&
      !huffman_code_build(digester->context, account->frequencies, account->types, account->tokens,
                          &account->code, error)) {
    return false;
  }
  const MappedFile code = {account->code.description, account->code.description_size};
  return hear_table(account, examined, COMPONENT_CISCODE, &code, error);
}

static bool hear_form(Candidate *account, Digester *digester, const ExaminedAttribute *examined,
                      Form form, GError **error) {
  if (!(examined->stored.present & form_info(form)->files)) return true;
  TokenView *view = start_view(account, examined, form);
  if (!prepare_form(account, digester, examined, view, error)) return false;
  if (examined_has(examined, form_info(form)->data)) {
    GError *outcome = NULL;
    uint64_t digest = 0;
    const bool agrees = digest_form(account, digester, examined, form, &digest, &outcome) &&
                        take_as_witness(account, examined, view, digest, &outcome);
    if (!record(account, form_info(form)->data, agrees ? NULL : outcome, error)) return false;
  }
  return hear_offsets(account, examined, view, error);
}

bool candidate_hear(Candidate *account, Digester *digester, const ExaminedAttribute *examined,
                    GError **error) {
  for (Form form = FORM_HUFFMAN; form < FORM_COUNT; form++) {
    if (!hear_form(account, digester, examined, form, error)) return false;
  }
  return hear_counts(account, examined, error);
}

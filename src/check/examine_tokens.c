/* Decides which account of a column's tokens to believe, and blames the files that contradict it.
 */
#include "check/examine.h"
#include "verify/token_reader.h"

enum { FROM_TOKENS = COMPONENTS_OF_TOKENS & ~(1 << COMPONENT_CORPUS) };

/* The files that can suggest frequencies. The last needs a pass through the tokens. */
static const Component ORIGINS[] = {COMPONENT_CORPUS, COMPONENT_FREQS, COMPONENT_REVCIDX,
                                    COMPONENT_CISCODE};

typedef struct {
  Examination *examination;
  ExaminedAttribute *examined;
  const Lexicon *lexicon;
  Candidate *direct;               /* that of .corpus */
  Candidate *rival;                /* the best of those with other frequencies */
  char *refusals[COMPONENT_COUNT]; /* why an origin gave no account */
} Inquiry;

static void inquiry_clear(Inquiry *inquiry) {
  candidate_free(inquiry->direct);
  candidate_free(inquiry->rival);
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    g_free(inquiry->refusals[component]);
  }
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Inquiry, inquiry_clear)

/* ---- Gathering the accounts ---- */

static bool agrees_without(const Candidate *account, Component data, Component table) {
  return account->agreeing & COMPONENT_BIT(data) && account->objections[table];
}

/* The padding of Huffman codes can pass for a few tokens more or less, and a position in a plain
 * index for one of the next type. So neither counts if its own table objects. */
static bool has_second_witness(const Candidate *account) {
  const size_t loose = (size_t)agrees_without(account, COMPONENT_CIS, COMPONENT_CISCODE) +
                       (size_t)agrees_without(account, COMPONENT_REVCORP, COMPONENT_REVCIDX);
  return account->witnesses > 1 + loose;
}

static bool is_beyond_doubt(const Candidate *account, const ExaminedAttribute *examined) {
  return account && (has_second_witness(account) ||
                     account->agreeing == (examined->stored.present & COMPONENTS_OF_TOKENS));
}

/* A file with all the tokens outweighs any number of tables. */
static size_t support(const Candidate *account) {
  if (!account) return 0;
  return account->witnesses * COMPONENT_COUNT + (size_t)__builtin_popcount(account->agreeing);
}

static bool is_new(const Inquiry *inquiry, const Candidate *account) {
  return !(inquiry->direct && candidates_count_alike(account, inquiry->direct)) &&
         !(inquiry->rival && candidates_count_alike(account, inquiry->rival));
}

static bool outweighs(const Candidate *account, const Candidate *rival) {
  /* Damaged Huffman codes mostly still decode, but never to the same frequencies, since the number
   * of one-bits has changed. So by themselves they yield to counts that have the right sum. */
  if (account->origin == COMPONENT_CISCODE && account->witnesses < 2 && rival &&
      rival->origin == COMPONENT_FREQS && rival->tokens == account->tokens) {
    return false;
  }
  return support(account) > support(rival);
}

static bool consult(Inquiry *inquiry, Component origin, GError **error) {
  Digester *digester = &inquiry->examination->digester;
  g_autoptr(GError) outcome = NULL;
  g_autoptr(Candidate) account =
      candidate_propose(digester, inquiry->examined, inquiry->lexicon->types, origin, &outcome);
  if (!account && !is_finding(outcome)) {
    g_propagate_error(error, g_steal_pointer(&outcome));
    return false;
  }
  if (!account) inquiry->refusals[origin] = g_strdup(outcome->message);
  if (!account || !is_new(inquiry, account)) return true;
  if (!candidate_hear(account, digester, inquiry->examined, error)) return false;
  if (origin == COMPONENT_CORPUS) {
    inquiry->direct = g_steal_pointer(&account);
  } else if (outweighs(account, inquiry->rival)) {
    candidate_free(inquiry->rival);
    inquiry->rival = g_steal_pointer(&account);
  }
  return true;
}

static bool gather_accounts(Inquiry *inquiry, GError **error) {
  const ExaminedAttribute *examined = inquiry->examined;
  for (size_t i = 0; i < G_N_ELEMENTS(ORIGINS); i++) {
    if (is_beyond_doubt(inquiry->direct, examined) || is_beyond_doubt(inquiry->rival, examined))
      break;
    if (examined_has(examined, ORIGINS[i]) && !consult(inquiry, ORIGINS[i], error)) return false;
  }
  return true;
}

/* ---- Weighing .corpus against its rival ----
 *
 * Either the column was encoded again and the derived files are stale, or .corpus is damaged and
 * they are the only good copy. The bytes can be the same in both cases. */

/* An encoder writes all three of its files; damage touches one. The sorted lexicon has to be there
 * and older too, because a copy made in the order of the names writes the lexicon after the index.
 */
static bool was_encoded_after(const ExaminedAttribute *examined, ComponentSet files) {
  if (!examined_has(examined, COMPONENT_LEXSRT)) return false;
  const ComponentSet derived = files | COMPONENT_BIT(COMPONENT_LEXSRT);
  const int64_t *modified = examined->stored.modified;
  const int64_t encoded =
      MIN(modified[COMPONENT_CORPUS], MIN(modified[COMPONENT_LEXICON], modified[COMPONENT_LEXIDX]));
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (derived & COMPONENT_BIT(component) && modified[component] >= encoded) return false;
  }
  return true;
}

/* Whether a cut, zeroed bytes or a few flipped bits can have turned the rival into .corpus. Other
 * damage leaves ids beyond the lexicon. Zeros are tokens of id 0, so those are not counted. */
static bool resembles_damage(const Candidate *direct, const Candidate *rival) {
  uint64_t surplus = 0;
  for (uint32_t id = 1; id < direct->types; id++) {
    surplus += direct->frequencies[id] - MIN(direct->frequencies[id], rival->frequencies[id]);
  }
  if (direct->tokens != rival->tokens) return surplus == 0;
  return surplus <= 2 + direct->tokens / 100;
}

static bool fits_counts(const Candidate *account) {
  return account->agreeing & COMPONENT_BIT(COMPONENT_FREQS);
}

/* One table alone is more easily damaged than all the tokens, unless its sum is right. */
static bool is_credible(const Candidate *rival, const Candidate *direct) {
  if (!rival) return false;
  if (!direct) return true;
  if (fits_counts(direct)) return false;
  return rival->source || !direct->regular || __builtin_popcount(rival->agreeing) > 1 ||
         (rival->origin == COMPONENT_FREQS && rival->tokens == direct->tokens);
}

static bool is_outdated(const Inquiry *inquiry) {
  const ExaminedAttribute *examined = inquiry->examined;
  const Candidate *direct = inquiry->direct;
  if (was_encoded_after(examined, inquiry->rival->agreeing)) return true;
  return direct && direct->regular && !resembles_damage(direct, inquiry->rival);
}

/* ---- Whether an account is fit to rebuild from ---- */

/* Damage to Huffman codes changes at least two counts, and a flipped bit in the counts only one. */
static bool nearly_fits_counts(const Candidate *account, const ExaminedAttribute *examined) {
  const size_t stored = MIN(account->types, examined->stored.files[COMPONENT_FREQS].size / 4);
  size_t unconfirmed = account->types - stored;
  for (size_t id = 0; id < stored; id++) {
    unconfirmed += stored_int(&examined->stored, COMPONENT_FREQS, id) != account->frequencies[id];
  }
  return stored > 0 && unconfirmed < 2;
}

/* The files that have other tokens or other counts. */
static ComponentSet contradicting(const Candidate *account) {
  static const Component FILES[] = {COMPONENT_FREQS, COMPONENT_CIS, COMPONENT_REVCORP,
                                    COMPONENT_CRC};
  ComponentSet found = 0;
  for (size_t i = 0; i < G_N_ELEMENTS(FILES); i++) {
    if (account->objections[FILES[i]]) found |= COMPONENT_BIT(FILES[i]);
  }
  return found;
}

/* Tokens that only vouch for themselves may be damaged, and then a file that contradicts them may
 * be the last good copy. */
static bool is_borne_out(const Candidate *account, const ExaminedAttribute *examined) {
  if (has_second_witness(account) || fits_counts(account) || !contradicting(account)) return true;
  return account->origin == COMPONENT_CISCODE && nearly_fits_counts(account, examined);
}

/* Two tables that agree on another number of types were made for an earlier lexicon. */
static bool has_earlier_tables(const ExaminedAttribute *examined, uint32_t types) {
  const size_t size = examined->stored.files[COMPONENT_FREQS].size;
  return size > 0 && size == examined->stored.files[COMPONENT_LEXSRT].size &&
         size != 4 * (size_t)types;
}

/* Whether what contradicts .corpus is shown to be left from an earlier encoding. */
static bool faces_only_stale_files(const Inquiry *inquiry) {
  const Candidate *direct = inquiry->direct;
  const Candidate *rival = inquiry->rival;
  return was_encoded_after(inquiry->examined, contradicting(direct)) ||
         has_earlier_tables(inquiry->examined, direct->types) ||
         (rival && rival->source && is_borne_out(rival, inquiry->examined) && is_outdated(inquiry));
}

/* ---- Blaming ---- */

static char *show_token(const Lexicon *lexicon, uint32_t id) {
  return backquoted(lexicon_string(lexicon, id));
}

/* Where the tokens of two accounts first differ, as far as both have any. */
static bool find_difference(const Inquiry *inquiry, const Candidate *here, const Candidate *there,
                            char **words, GError **error) {
  const CwbcContext *context = inquiry->examination->context;
  const char *other = examined_file_name(inquiry->examined, form_info(there->source->form)->data);
  g_auto(TokenReader) ours = {.view = here->source};
  g_auto(TokenReader) theirs = {.view = there->source};
  do {
    if (!token_reader_next(context, &ours, error) || !token_reader_next(context, &theirs, error))
      return false;
    for (size_t i = 0; i < MIN(ours.count, theirs.count); i++) {
      if (ours.ids[i] == theirs.ids[i]) continue;
      g_autofree char *one = show_token(inquiry->lexicon, ours.ids[i]);
      g_autofree char *another = show_token(inquiry->lexicon, theirs.ids[i]);
      *words = g_strdup_printf("position %zu is %s in it, but %s in %s", ours.first + i, one,
                               another, other);
      return true;
    }
  } while (ours.count == theirs.count && ours.count > 0);
  *words = g_strdup_printf("it has %u tokens, but %s has %u", here->tokens, other, there->tokens);
  return true;
}

/* Names the files of the rival as stale, in clearer words than their objections have. */
static bool blame_stale(Inquiry *inquiry, GError **error) {
  const Candidate *rival = inquiry->rival;
  g_autofree char *difference = NULL;
  if (!find_difference(inquiry, rival, inquiry->direct, &difference, error)) {
    return false;
  }
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(rival->agreeing & ~inquiry->direct->agreeing & COMPONENT_BIT(component))) continue;
    const bool holds_tokens =
        component == COMPONENT_CIS || component == COMPONENT_REVCORP || component == COMPONENT_CRC;
    examined_blame(inquiry->examined, component, "is stale: %s",
                   holds_tokens ? difference : "it was made from other tokens");
  }
  return true;
}

static char *offer_choice(const Inquiry *inquiry) {
  g_autofree char *stale = examined_removal(inquiry->examined, FROM_TOKENS);
  g_autofree char *damaged = examined_removal(inquiry->examined, COMPONENT_BIT(COMPONENT_CORPUS));
  return g_strdup_printf(
      "If the column was encoded again on purpose: %s; then run cwbc make.\nIf not: %s%s.", stale,
      inquiry->rival->source ? damaged : "restore the file from a backup",
      inquiry->rival->source ? "; then run cwbc check --repair" : "");
}

static char *explain_caution(const ExaminedAttribute *examined) {
  g_autofree char *stale = examined_removal(examined, FROM_TOKENS);
  return g_strdup_printf(
      "No other file bears out %s, which may be the damaged one. Restore from a backup.\n"
      "If it is known to be right: %s; then run cwbc make.",
      examined_file_name(examined, COMPONENT_CORPUS), stale);
}

/* Both accounts make sense, so only the user can know which is meant. */
static bool blame_in_doubt(Inquiry *inquiry, GError **error) {
  ExaminedAttribute *examined = inquiry->examined;
  g_autofree char *difference = NULL;
  if (!inquiry->rival->source) {
    difference = g_strdup_printf("its frequencies are not those in %s",
                                 examined_file_name(examined, inquiry->rival->origin));
  } else if (!find_difference(inquiry, inquiry->direct, inquiry->rival, &difference, error)) {
    return false;
  }
  examined_blame(examined, COMPONENT_CORPUS,
                 "is damaged, or the files derived from it are all stale: %s", difference);
  if (!examined->remedy) examined->remedy = offer_choice(inquiry);
  return true;
}

static void blame_irregular(ExaminedAttribute *examined) {
  examined_blame(
      examined, COMPONENT_CORPUS,
      "is cut short or damaged: some types never occur, or not in the order of their ids");
}

/* Without any account nothing can be said about most files. */
static void blame_refusers(const Inquiry *inquiry) {
  ExaminedAttribute *examined = inquiry->examined;
  if (examined_has(examined, COMPONENT_CORPUS)) return;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const char *refusal = inquiry->refusals[component];
    if (!refusal) continue;
    const bool either = component == COMPONENT_CISCODE && examined_has(examined, COMPONENT_CIS);
    examined_blame(examined, component, "%s%s", either ? "or the .huf beside it " : "", refusal);
  }
}

/* ---- The verdict ---- */

static bool believe_direct(Inquiry *inquiry, Candidate **truth, GError **error) {
  const Candidate *direct = inquiry->direct;
  const bool confirmed = direct->witnesses > 1 || fits_counts(direct);
  /* Other programs may number their types as they like, but then an index of them fits. */
  if (!direct->regular && !confirmed) {
    blame_irregular(inquiry->examined);
    return true;
  }
  const Candidate *rival = inquiry->rival;
  if (rival && rival->source && fits_counts(rival) && !blame_stale(inquiry, error)) return false;
  candidate_blame_objectors(direct, inquiry->examined);
  if (is_borne_out(direct, inquiry->examined) || faces_only_stale_files(inquiry)) {
    *truth = g_steal_pointer(&inquiry->direct);
  } else if (!inquiry->examined->remedy) {
    inquiry->examined->remedy = explain_caution(inquiry->examined);
  }
  return true;
}

static bool believe_rival(Inquiry *inquiry, Candidate **truth, GError **error) {
  if (inquiry->direct && inquiry->direct->regular) return blame_in_doubt(inquiry, error);
  if (inquiry->direct && inquiry->rival->source) {
    g_autofree char *difference = NULL;
    if (!find_difference(inquiry, inquiry->direct, inquiry->rival, &difference, error))
      return false;
    examined_blame(inquiry->examined, COMPONENT_CORPUS, "is damaged: %s", difference);
  }
  if (inquiry->direct) blame_irregular(inquiry->examined);
  candidate_blame_objectors(inquiry->rival, inquiry->examined);
  if (inquiry->rival->source && is_borne_out(inquiry->rival, inquiry->examined)) {
    *truth = g_steal_pointer(&inquiry->rival);
  }
  return true;
}

bool examine_tokens(Examination *examination, ExaminedAttribute *examined, const Lexicon *lexicon,
                    Candidate **truth, GError **error) {
  g_auto(Inquiry) inquiry = {.examination = examination, .examined = examined, .lexicon = lexicon};
  if (!gather_accounts(&inquiry, error)) return false;
  const char *refusal = inquiry.refusals[COMPONENT_CORPUS];
  if (refusal) examined_blame(examined, COMPONENT_CORPUS, "%s", refusal);
  if (is_credible(inquiry.rival, inquiry.direct) && !is_outdated(&inquiry)) {
    return believe_rival(&inquiry, truth, error);
  }
  if (inquiry.direct) return believe_direct(&inquiry, truth, error);
  blame_refusers(&inquiry);
  return true;
}

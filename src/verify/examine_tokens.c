/* Decides which candidate token sequence of a column is right, and blames the files that differ.
 *
 * When files disagree, a repair from the wrong one would destroy the last good copy. So the
 * files are weighed first (see verify/candidate.h for what a candidate is):
 *
 * 1. Candidates are made from .corpus, .corpus.cnt, .corpus.rdx and .hcd in turn, until one is
 *    beyond doubt: all files agree with it, or two that each hold all the tokens. A sound column
 *    needs only the first.
 * 2. Two are kept: the plain candidate, from .corpus, and the rival, which has the most support
 *    among those with other frequencies.
 * 3. The rival is chosen if it is credible and not left from an earlier encoding. Otherwise the
 *    plain candidate is.
 * 4. The chosen one is trusted for repairs only if a second file confirms it, or if no file
 *    contradicts it but those that are shown to be stale.
 *
 * An encoder numbers the types in the order of their first occurrence; tokens for which that
 * holds are called regular. Damage seldom leaves them so. Say that .corpus was 0 1 0 2 when it
 * was indexed:
 *
 *     now         the rest                                     result
 *     0 1 0 2     .corpus.cnt alone differs                    .corpus.cnt is rebuilt
 *     0 2 0 2     index and counts agree with each other       irregular: .corpus is rebuilt
 *     0 1 1 2     the same, and they are older than the        the derived files are stale,
 *                 encoder's three files                        and are rebuilt
 *     0 1 1 2     the same, but they are not older             the user is asked to choose */
#include "verify/examine.h"

enum {
  FROM_TOKENS = COMPONENTS_OF_TOKENS & ~(1 << COMPONENT_CORPUS),
  /* Those of them that hold all the tokens. */
  TOKEN_COPIES = 1 << COMPONENT_CIS | 1 << COMPONENT_REVCORP | 1 << COMPONENT_CRC,
};

/* The files from which frequencies can be had. The last needs a pass through .huf. */
static const Component ORIGINS[] = {COMPONENT_CORPUS, COMPONENT_FREQS, COMPONENT_REVCIDX,
                                    COMPONENT_CISCODE};

typedef struct {
  Examination *examination;
  ExaminedAttribute *examined;
  const Lexicon *lexicon;
  Candidate *plain;         /* the candidate from .corpus */
  Candidate *rival;         /* the best of those with other frequencies */
  FileFaults origin_faults; /* why a file gave no candidate */
} CandidateChoice;

static void choice_clear(CandidateChoice *choice) {
  candidate_free(choice->plain);
  candidate_free(choice->rival);
  file_faults_clear(&choice->origin_faults);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CandidateChoice, choice_clear)

/* ---- Gathering the candidates ---- */

static bool agrees_without(const Candidate *candidate, Component data, Component table) {
  return candidate->agreeing & COMPONENT_BIT(data) && candidate->mismatches.of[table];
}

/* Whether two files that each hold all the tokens agree. The padding of Huffman codes can pass
 * for a few tokens more or less, and a position in a plain index for one of the next type. So
 * .huf does not count if .hcd has a mismatch, nor .corpus.rev if .corpus.rdx has one. */
static bool has_second_copy(const Candidate *candidate) {
  const size_t loose = (size_t)agrees_without(candidate, COMPONENT_CIS, COMPONENT_CISCODE) +
                       (size_t)agrees_without(candidate, COMPONENT_REVCORP, COMPONENT_REVCIDX);
  return candidate->agreeing_views > 1 + loose;
}

static bool is_beyond_doubt(const Candidate *candidate) {
  if (!candidate) return false;
  const ComponentSet all = candidate->examined->stored.present & COMPONENTS_OF_TOKENS;
  return has_second_copy(candidate) || candidate->agreeing == all;
}

/* A file with all the tokens outweighs any number of tables. */
static size_t support(const Candidate *candidate) {
  if (!candidate) return 0;
  return candidate->agreeing_views * COMPONENT_COUNT +
         (size_t)__builtin_popcount(candidate->agreeing);
}

static bool is_new(const CandidateChoice *choice, const Candidate *candidate) {
  return !(choice->plain && candidates_have_same_frequencies(candidate, choice->plain)) &&
         !(choice->rival && candidates_have_same_frequencies(candidate, choice->rival));
}

static bool outweighs(const Candidate *candidate, const Candidate *rival) {
  /* A damaged .huf mostly still decodes, but to other frequencies. So unless a second file has
   * the same tokens, it loses against a .corpus.cnt that adds up to the same number of tokens. */
  if (candidate->origin == COMPONENT_CISCODE && candidate->agreeing_views < 2 && rival &&
      rival->origin == COMPONENT_FREQS && rival->tokens == candidate->tokens) {
    return false;
  }
  return support(candidate) > support(rival);
}

static bool try_origin(CandidateChoice *choice, Component origin, GError **error) {
  Digester *digester = &choice->examination->digester;
  GError *outcome = NULL;
  g_autoptr(Candidate) candidate =
      candidate_propose(digester, choice->examined, choice->lexicon->types, origin, &outcome);
  if (!candidate) return catch_file_fault(outcome, &choice->origin_faults.of[origin], error);
  if (!is_new(choice, candidate)) return true;
  if (!candidate_compare_files(candidate, error)) return false;
  if (origin == COMPONENT_CORPUS) {
    choice->plain = g_steal_pointer(&candidate);
  } else if (outweighs(candidate, choice->rival)) {
    candidate_free(choice->rival);
    choice->rival = g_steal_pointer(&candidate);
  }
  return true;
}

static bool gather_candidates(CandidateChoice *choice, GError **error) {
  const ExaminedAttribute *examined = choice->examined;
  for (size_t i = 0; i < G_N_ELEMENTS(ORIGINS); i++) {
    if (is_beyond_doubt(choice->plain) || is_beyond_doubt(choice->rival)) break;
    if (examined_has(examined, ORIGINS[i]) && !try_origin(choice, ORIGINS[i], error)) return false;
  }
  return true;
}

/* ---- Weighing .corpus against its rival ----
 *
 * Either the column was encoded again and the derived files are stale, or .corpus is damaged and
 * they are the only good copy. The bytes can be the same in both cases. */

/* Whether .corpus and the two files of the lexicon are all newer than `files`: an encoder writes
 * all three, but damage touches one. .lexicon.srt has to exist and be older too, because a copy
 * made in the order of the names also writes the lexicon after the index. */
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
static bool resembles_damage(const Candidate *plain, const Candidate *rival) {
  uint64_t surplus = 0;
  for (uint32_t id = 1; id < plain->types; id++) {
    surplus += plain->frequencies[id] - MIN(plain->frequencies[id], rival->frequencies[id]);
  }
  if (plain->tokens != rival->tokens) return surplus == 0;
  return surplus <= 2 + plain->tokens / 100;
}

static bool fits_counts(const Candidate *candidate) {
  return candidate->agreeing & COMPONENT_BIT(COMPONENT_FREQS);
}

/* Whether the rival has enough support to stand against .corpus. One table is more likely to be
 * damaged than regular tokens are, unless it is a .corpus.cnt with the right sum. */
static bool is_credible(const Candidate *rival, const Candidate *plain) {
  if (!rival) return false;
  if (!plain) return true;
  if (fits_counts(plain)) return false;
  return rival->source || !plain->regular || __builtin_popcount(rival->agreeing) > 1 ||
         (rival->origin == COMPONENT_FREQS && rival->tokens == plain->tokens);
}

static bool rival_is_stale(const CandidateChoice *choice) {
  const ExaminedAttribute *examined = choice->examined;
  const Candidate *plain = choice->plain;
  if (was_encoded_after(examined, choice->rival->agreeing)) return true;
  return plain && plain->regular && !resembles_damage(plain, choice->rival);
}

/* ---- Whether a candidate is fit to rebuild from ---- */

/* Whether .corpus.cnt differs in one count at most. Then it is the damaged file: damage to
 * Huffman codes changes at least two counts. */
static bool nearly_fits_counts(const Candidate *candidate) {
  const Stored *stored = &candidate->examined->stored;
  const size_t counts = MIN(candidate->types, stored->files[COMPONENT_FREQS].size / 4);
  size_t unconfirmed = candidate->types - counts;
  for (size_t id = 0; id < counts; id++) {
    unconfirmed += stored_int(stored, COMPONENT_FREQS, id) != candidate->frequencies[id];
  }
  return counts > 0 && unconfirmed < 2;
}

/* The files that have other tokens or other counts. */
static ComponentSet contradicting(const Candidate *candidate) {
  return faulty_files(&candidate->mismatches) & (TOKEN_COPIES | COMPONENT_BIT(COMPONENT_FREQS));
}

/* Tokens that no second file confirms may be damaged, and then a file that contradicts them may
 * be the last good copy. */
static bool is_confirmed(const Candidate *candidate) {
  return has_second_copy(candidate) || fits_counts(candidate) || !contradicting(candidate) ||
         (candidate->origin == COMPONENT_CISCODE && nearly_fits_counts(candidate));
}

/* Two tables that agree on another number of types were made for an earlier lexicon. */
static bool has_earlier_tables(const ExaminedAttribute *examined, uint32_t types) {
  const size_t size = examined->stored.files[COMPONENT_FREQS].size;
  return size > 0 && size == examined->stored.files[COMPONENT_LEXSRT].size &&
         size != 4 * (size_t)types;
}

/* Whether what contradicts .corpus is shown to be left from an earlier encoding. */
static bool faces_only_stale_files(const CandidateChoice *choice) {
  const Candidate *plain = choice->plain;
  const Candidate *rival = choice->rival;
  return was_encoded_after(choice->examined, contradicting(plain)) ||
         has_earlier_tables(choice->examined, plain->types) ||
         (rival && rival->source && is_confirmed(rival) && rival_is_stale(choice));
}

/* ---- Blaming ---- */

/* Where the tokens of two candidates first differ, as far as both have any. */
static bool find_difference(const CandidateChoice *choice, const Candidate *here,
                            const Candidate *there, char **words, GError **error) {
  const CwbcContext *context = choice->examination->context;
  const char *other =
      stored_file_name(&choice->examined->stored, view_kind_info(there->source->kind)->data);
  g_auto(TokenReader) ours = {.view = here->source};
  g_auto(TokenReader) theirs = {.view = there->source};
  do {
    if (!token_reader_next(context, &ours, error) || !token_reader_next(context, &theirs, error))
      return false;
    for (size_t i = 0; i < MIN(ours.count, theirs.count); i++) {
      if (ours.ids[i] == theirs.ids[i]) continue;
      g_autofree char *one = backquoted(lexicon_string(choice->lexicon, ours.ids[i]));
      g_autofree char *another = backquoted(lexicon_string(choice->lexicon, theirs.ids[i]));
      *words = g_strdup_printf("position %zu is %s in it, but %s in %s", ours.first + i, one,
                               another, other);
      return true;
    }
  } while (ours.count == theirs.count && ours.count > 0);
  *words = g_strdup_printf("it has %u tokens, but %s has %u", here->tokens, other, there->tokens);
  return true;
}

/* Names the files of the rival as stale, in clearer words than their mismatches have. */
static bool blame_stale(CandidateChoice *choice, GError **error) {
  const Candidate *rival = choice->rival;
  g_autofree char *difference = NULL;
  if (!find_difference(choice, rival, choice->plain, &difference, error)) return false;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(rival->agreeing & ~choice->plain->agreeing & COMPONENT_BIT(component))) continue;
    examined_blame(
        choice->examined, component, "is stale: %s",
        COMPONENT_BIT(component) & TOKEN_COPIES ? difference : "it was made from other tokens");
  }
  return true;
}

static char *remedy_in_doubt(const CandidateChoice *choice) {
  g_autofree char *stale = examined_removal(choice->examined, FROM_TOKENS);
  g_autofree char *damaged = examined_removal(choice->examined, COMPONENT_BIT(COMPONENT_CORPUS));
  return g_strdup_printf(
      "If the column was encoded again on purpose: %s; then run cwbc make.\nIf not: %s%s.", stale,
      choice->rival->source ? damaged : "restore the file from a backup",
      choice->rival->source ? "; then run cwbc check --repair" : "");
}

static char *remedy_unconfirmed(const ExaminedAttribute *examined) {
  g_autofree char *stale = examined_removal(examined, FROM_TOKENS);
  return g_strdup_printf(
      "No other file bears out %s, which may be the damaged one. Restore from a backup.\n"
      "If it is known to be right: %s; then run cwbc make.",
      stored_file_name(&examined->stored, COMPONENT_CORPUS), stale);
}

/* Both candidates make sense, so only the user can know which is meant. */
static bool blame_in_doubt(CandidateChoice *choice, GError **error) {
  ExaminedAttribute *examined = choice->examined;
  g_autofree char *difference = NULL;
  if (!choice->rival->source) {
    difference = g_strdup_printf("its frequencies are not those in %s",
                                 stored_file_name(&examined->stored, choice->rival->origin));
  } else if (!find_difference(choice, choice->plain, choice->rival, &difference, error)) {
    return false;
  }
  examined_blame(examined, COMPONENT_CORPUS,
                 "is damaged, or the files derived from it are all stale: %s", difference);
  if (!examined->remedy) examined->remedy = remedy_in_doubt(choice);
  return true;
}

static void blame_irregular(ExaminedAttribute *examined) {
  examined_blame(
      examined, COMPONENT_CORPUS,
      "is cut short or damaged: some types never occur, or not in the order of their ids");
}

/* Without any candidate, only the files that failed to give one can be blamed. */
static void blame_origins(const CandidateChoice *choice) {
  ExaminedAttribute *examined = choice->examined;
  if (examined_has(examined, COMPONENT_CORPUS)) return;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const GError *fault = choice->origin_faults.of[component];
    if (!fault) continue;
    const bool either = component == COMPONENT_CISCODE && examined_has(examined, COMPONENT_CIS);
    examined_blame(examined, component, "%s%s", either ? "or the .huf beside it " : "",
                   fault->message);
  }
}

/* ---- The verdict ---- */

/* A column that another encoder has written, and nobody has indexed, must still serve as a source.
 */
static bool takes_irregular(const CandidateChoice *choice) {
  const Stored *stored = &choice->examined->stored;
  if (choice->examination->scope != SCOPE_SOURCE || stored->present & FROM_TOKENS) return false;
  context_warn(
      choice->examination->context,
      "%s: the types are not numbered as CWB does, and no index bears the tokens out\nThey "
      "are taken as they are. If CWB or cwbc wrote them, they are damaged.",
      stored->paths.of[COMPONENT_CORPUS]);
  return true;
}

static bool choose_plain(CandidateChoice *choice, Candidate **trusted, GError **error) {
  const Candidate *plain = choice->plain;
  const bool confirmed = plain->agreeing_views > 1 || fits_counts(plain);
  /* Encoders other than CWB may number their types in any order. So irregular tokens are a fault
   * only if no derived file agrees with them. */
  if (!plain->regular && !confirmed && !takes_irregular(choice)) {
    blame_irregular(choice->examined);
    return true;
  }
  const Candidate *rival = choice->rival;
  if (rival && rival->source && fits_counts(rival) && !blame_stale(choice, error)) return false;
  candidate_blame_mismatches(plain, choice->examined);
  if (is_confirmed(plain) || faces_only_stale_files(choice)) {
    *trusted = g_steal_pointer(&choice->plain);
  } else if (!choice->examined->remedy) {
    choice->examined->remedy = remedy_unconfirmed(choice->examined);
  }
  return true;
}

static bool choose_rival(CandidateChoice *choice, Candidate **trusted, GError **error) {
  if (choice->plain && choice->plain->regular) return blame_in_doubt(choice, error);
  if (choice->plain && choice->rival->source) {
    g_autofree char *difference = NULL;
    if (!find_difference(choice, choice->plain, choice->rival, &difference, error)) return false;
    examined_blame(choice->examined, COMPONENT_CORPUS, "is damaged: %s", difference);
  }
  if (choice->plain) blame_irregular(choice->examined);
  candidate_blame_mismatches(choice->rival, choice->examined);
  if (choice->rival->source && is_confirmed(choice->rival)) {
    *trusted = g_steal_pointer(&choice->rival);
  }
  return true;
}

bool examine_tokens(Examination *examination, ExaminedAttribute *examined, const Lexicon *lexicon,
                    Candidate **trusted, GError **error) {
  g_auto(CandidateChoice) choice = {
      .examination = examination, .examined = examined, .lexicon = lexicon};
  if (!gather_candidates(&choice, error)) return false;
  const GError *fault = choice.origin_faults.of[COMPONENT_CORPUS];
  if (fault) examined_blame(examined, COMPONENT_CORPUS, "%s", fault->message);
  if (is_credible(choice.rival, choice.plain) && !rival_is_stale(&choice)) {
    return choose_rival(&choice, trusted, error);
  }
  if (choice.plain) return choose_plain(&choice, trusted, error);
  blame_origins(&choice);
  return true;
}

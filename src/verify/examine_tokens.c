/* Decides which token sequence of a column is right, and blames the files that differ.
 *
 * A repair from the wrong file would destroy the last good copy, so nothing is put to a vote. Every
 * candidate that the files yield is gathered (see verify/candidate.h), and the best is trusted only
 *
 * 1. if no other copy of the tokens holds a text that makes sense too, and
 * 2. if a second copy has the same tokens, or else no table contradicts them.
 *
 * The exception is a .corpus whose opponents are shown to be stale (see verify/stale_files.h).
 *
 * An encoder numbers the types in the order of their first occurrence; tokens for which that
 * holds are called regular. Beside regular tokens, irregular ones make no sense. Say that .corpus
 * was 0 1 0 2 when it was indexed:
 *
 *     now         the rest                                     result
 *     0 1 0 2     .corpus.cnt alone differs                    .corpus.cnt is rebuilt
 *     0 2 0 1     index and counts agree with each other       irregular: .corpus is rebuilt
 *     0 0 1 2     the same, and they are older than the        the derived files are stale,
 *                 encoder's three files                        and are rebuilt
 *     0 0 1 2     the same, but they are not older             the user is asked to choose */
#include "verify/examine.h"
#include "verify/stale_files.h"

enum {
  PLAIN_TOKENS = 1 << COMPONENT_CORPUS,
  FROM_TOKENS = COMPONENTS_OF_TOKENS & ~PLAIN_TOKENS,
  /* The files that each hold all the tokens. The others are tables. */
  COPIES = PLAIN_TOKENS | 1 << COMPONENT_CIS | 1 << COMPONENT_REVCORP | 1 << COMPONENT_CRC,
  /* The tables that give every frequency. */
  COUNTS = 1 << COMPONENT_FREQS | 1 << COMPONENT_REVCIDX,
};

/* The files from which frequencies can be had. The last needs a pass through .huf. */
static const Component ORIGINS[] = {COMPONENT_CORPUS, COMPONENT_FREQS, COMPONENT_REVCIDX,
                                    COMPONENT_CISCODE};

typedef struct {
  Examination *examination;
  ExaminedAttribute *examined;
  const Lexicon *lexicon;
  Candidate *candidates[G_N_ELEMENTS(ORIGINS) * VIEW_KIND_COUNT];
  size_t count;
  Candidate *plain;         /* that of them which is from .corpus, or NULL */
  FileFaults origin_faults; /* why a file gave no candidate */
} CandidateChoice;

static void choice_clear(CandidateChoice *choice) {
  for (size_t i = 0; i < choice->count; i++) candidate_free(choice->candidates[i]);
  file_faults_clear(&choice->origin_faults);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CandidateChoice, choice_clear)

static Candidate *take(CandidateChoice *choice, const Candidate *candidate) {
  size_t i = 0;
  while (choice->candidates[i] != candidate) i++;
  return g_steal_pointer(&choice->candidates[i]);
}

/* ---- What speaks for a candidate ---- */

static ComponentSet disagreeing(const Candidate *candidate) {
  return candidate->examined->stored.present & COMPONENTS_OF_TOKENS & ~candidate->agreeing;
}

/* The padding of Huffman codes can pass for a few tokens more or less, and a position in a plain
 * index for one of the next type. So those two count only with a table that pins them down. */
static bool has_second_copy(const Candidate *candidate) {
  ComponentSet copies = candidate->agreeing & COPIES;
  if (!(candidate->agreeing & (COUNTS | COMPONENT_BIT(COMPONENT_CISCODE))))
    copies &= ~COMPONENT_BIT(COMPONENT_CIS);
  if (!(candidate->agreeing & COUNTS)) copies &= ~COMPONENT_BIT(COMPONENT_REVCORP);
  return __builtin_popcount(copies) > 1;
}

/* Encoders other than CWB may number their types in any order. So irregular tokens make sense too,
 * if another file bears them out. */
static bool makes_sense(const Candidate *candidate) {
  return candidate->source && (candidate->regular || candidate->agreeing_views > 1 ||
                               candidate->agreeing & (COUNTS | COMPONENT_BIT(COMPONENT_CISCODE)));
}

static int rank(const Candidate *candidate) {
  const int standing = makes_sense(candidate) ? 2 + candidate->regular : !candidate->source;
  return standing * COMPONENT_COUNT + __builtin_popcount(candidate->agreeing);
}

/* ---- Gathering the candidates ---- */

static bool is_new(const CandidateChoice *choice, const Candidate *candidate) {
  for (size_t i = 0; i < choice->count; i++) {
    if (candidates_have_same_frequencies(candidate, choice->candidates[i])) return false;
  }
  return true;
}

/* A damaged .huf mostly still decodes, to as many tokens but with other frequencies. */
static bool is_misread_huffman(const CandidateChoice *choice, const Candidate *candidate) {
  if (candidate->origin != COMPONENT_CISCODE || candidate->agreeing_views > 1) return false;
  for (size_t i = 0; i < choice->count; i++) {
    if (choice->candidates[i]->tokens == candidate->tokens) return true;
  }
  return false;
}

/* Adds a candidate for each copy that has the frequencies of `first`, but another order. */
static bool add_other_orders(CandidateChoice *choice, const Candidate *first, GError **error) {
  ComponentSet left = first->reordered;
  for (ViewKind kind = 0; kind < VIEW_KIND_COUNT; kind++) {
    if (!(left & COMPONENT_BIT(view_kind_info(kind)->data))) continue;
    Candidate *other = candidate_in_order_of(first, kind, error);
    if (!other) return false;
    choice->candidates[choice->count++] = other;
    left &= ~other->agreeing;
  }
  return true;
}

static bool try_origin(CandidateChoice *choice, Component origin, GError **error) {
  Digester *digester = &choice->examination->digester;
  GError *outcome = NULL;
  g_autoptr(Candidate) candidate =
      candidate_propose(digester, choice->examined, choice->lexicon->types, origin, &outcome);
  if (!candidate) return catch_file_fault(outcome, &choice->origin_faults.of[origin], error);
  if (!is_new(choice, candidate)) return true;
  if (!candidate_compare_files(candidate, error)) return false;
  if (is_misread_huffman(choice, candidate)) return true;
  if (origin == COMPONENT_CORPUS) choice->plain = candidate;
  choice->candidates[choice->count++] = candidate;
  return add_other_orders(choice, g_steal_pointer(&candidate), error);
}

/* A sound column needs only the first origin. */
static bool gather_candidates(CandidateChoice *choice, GError **error) {
  for (size_t i = 0; i < G_N_ELEMENTS(ORIGINS); i++) {
    if (!examined_has(choice->examined, ORIGINS[i])) continue;
    if (!try_origin(choice, ORIGINS[i], error)) return false;
    const Candidate *last = choice->count > 0 ? choice->candidates[choice->count - 1] : NULL;
    if (last && !(disagreeing(last) & (has_second_copy(last) ? COPIES : COMPONENTS_ALL))) break;
  }
  return true;
}

/* ---- Weighing them ---- */

static Candidate *find_best(const CandidateChoice *choice) {
  Candidate *best = NULL;
  for (size_t i = 0; i < choice->count; i++) {
    if (!best || rank(choice->candidates[i]) > rank(best)) best = choice->candidates[i];
  }
  return best;
}

/* The best of those that would lose a copy if `chosen` were right, and may be right themselves. */
static const Candidate *find_rival(const CandidateChoice *choice, const Candidate *chosen) {
  const Candidate *rival = NULL;
  for (size_t i = 0; i < choice->count; i++) {
    const Candidate *other = choice->candidates[i];
    if (!(other->agreeing & COPIES & ~chosen->agreeing) || !makes_sense(other) ||
        (chosen->regular && !other->regular)) {
      continue;
    }
    if (!rival || rank(other) > rank(rival)) rival = other;
  }
  return rival;
}

static bool faces_only_stale_files(const CandidateChoice *choice, const Candidate *plain) {
  const Stored *stored = &choice->examined->stored;
  return was_encoded_after(stored, disagreeing(plain)) ||
         (!find_rival(choice, plain) && has_tables_of_other_lexicon(stored, plain->types));
}

/* Without a second copy the tokens may be damaged, and a file that differs may be the evidence. A
 * copy that cannot be read is none, as long as the frequencies to read it with are certain. The
 * candidate's mismatches have been blamed. */
static bool can_stand_alone(const Candidate *candidate) {
  const ComponentSet faulty = faulty_files(&candidate->examined->faults) & COMPONENTS_OF_TOKENS;
  return !faulty ||
         (candidate->regular && !(disagreeing(candidate) & faulty & ~(ComponentSet)COPIES) &&
          (candidate->agreeing & COUNTS || !disagreeing(candidate)));
}

/* ---- Blaming ---- */

static Component source_file(const Candidate *candidate) {
  return view_kind_info(candidate->source->kind)->data;
}

/* The copy by which a candidate is known to the user: the first that `other` does not share. */
static Component own_copy(const Candidate *candidate, const Candidate *other) {
  const ComponentSet own = candidate->agreeing & COPIES & ~other->agreeing;
  return own && !(own & COMPONENT_BIT(source_file(candidate))) ? (Component)__builtin_ctz(own)
                                                               : source_file(candidate);
}

/* Where the tokens of two candidates first differ, as far as both have any. */
static bool find_difference(const CandidateChoice *choice, const Candidate *here,
                            const Candidate *there, char **words, GError **error) {
  const CwbcContext *context = choice->examination->context;
  const char *other = stored_file_name(&choice->examined->stored, own_copy(there, here));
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

/* Names the files of the earlier text as stale, in clearer words than their mismatches have. */
static bool blame_stale(const CandidateChoice *choice, const Candidate *earlier, GError **error) {
  g_autofree char *difference = NULL;
  if (!find_difference(choice, earlier, choice->plain, &difference, error)) return false;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(earlier->agreeing & ~choice->plain->agreeing & COMPONENT_BIT(component))) continue;
    examined_blame(
        choice->examined, component, "is stale: %s",
        COMPONENT_BIT(component) & COPIES ? difference : "it was made from other tokens");
  }
  return true;
}

/* The commands after which the column has the candidate's tokens. */
static char *way_to(const Candidate *candidate) {
  const bool plain = candidate->agreeing & PLAIN_TOKENS;
  g_autofree char *removal =
      examined_removal(candidate->examined, plain ? FROM_TOKENS : disagreeing(candidate));
  return g_strdup_printf("%s; then run cwbc %s", removal, plain ? "make" : "check --repair");
}

/* Both candidates make sense, so only the user can know which is meant. */
static bool blame_in_doubt(const CandidateChoice *choice, const Candidate *best,
                           const Candidate *rival, GError **error) {
  ExaminedAttribute *examined = choice->examined;
  const Candidate *suspect = best == choice->plain && rank(rival) == rank(best) ? best : rival;
  const Candidate *other = suspect == best ? rival : best;
  const char *suspect_name = stored_file_name(&examined->stored, own_copy(suspect, other));
  const char *other_name = stored_file_name(&examined->stored, own_copy(other, suspect));
  g_autofree char *difference = NULL;
  if (!find_difference(choice, suspect, other, &difference, error)) return false;
  examined_blame(examined, own_copy(suspect, other), "is damaged, or %s is damaged or stale: %s",
                 other_name, difference);
  g_autofree char *to_suspect = way_to(suspect);
  g_autofree char *to_other = way_to(other);
  if (!examined->remedy) {
    examined->remedy =
        g_strdup_printf("If %s is right%s: %s.\nIf %s is right: %s.", suspect_name,
                        suspect == choice->plain ? ", because the column was encoded again" : "",
                        to_suspect, other_name, to_other);
  }
  return true;
}

/* Irregular tokens are believed only from .corpus, so for those of another copy there is no way. */
static void explain_distrust(ExaminedAttribute *examined, const Candidate *candidate) {
  if (examined->remedy || !(candidate->regular || candidate->agreeing & PLAIN_TOKENS)) return;
  g_autofree char *way = way_to(candidate);
  examined->remedy = g_strdup_printf(
      "No other file bears out %s, which may be the damaged one. Restore from a backup.\n"
      "If it is known to be right: %s.",
      stored_file_name(&examined->stored, source_file(candidate)), way);
}

/* For a .corpus whose tokens are irregular, and have lost. */
static bool blame_plain(const CandidateChoice *choice, const Candidate *best, GError **error) {
  g_autofree char *difference = NULL;
  if (!makes_sense(best)) {
    examined_blame(
        choice->examined, COMPONENT_CORPUS,
        "is cut short or damaged: some types never occur, or not in the order of their ids");
  } else if (find_difference(choice, choice->plain, best, &difference, error)) {
    examined_blame(choice->examined, COMPONENT_CORPUS, "is damaged: %s", difference);
  } else {
    return false;
  }
  return true;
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

/* A column that another encoder has written, and nobody has indexed, must serve as a source. */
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

/* Whether .corpus is right whatever the other files say. */
static bool plain_prevails(const CandidateChoice *choice) {
  const Candidate *plain = choice->plain;
  if (!plain) return false;
  if (!makes_sense(plain)) return takes_irregular(choice);
  return disagreeing(plain) && faces_only_stale_files(choice, plain);
}

static bool choose_plain(CandidateChoice *choice, Candidate **trusted, GError **error) {
  const Candidate *earlier = find_rival(choice, choice->plain);
  if (earlier && !blame_stale(choice, earlier, error)) return false;
  candidate_blame_mismatches(choice->plain, choice->examined);
  *trusted = take(choice, choice->plain);
  return true;
}

/* A .corpus that an encoder has written since is never overwritten, even if it is damaged. */
static bool is_outdated(const Candidate *candidate) {
  return !(candidate->agreeing & PLAIN_TOKENS) &&
         was_encoded_after(&candidate->examined->stored, candidate->agreeing);
}

static bool choose(CandidateChoice *choice, Candidate *best, Candidate **trusted, GError **error) {
  const Candidate *plain = choice->plain;
  if (plain && (plain != best || !makes_sense(best)) && !blame_plain(choice, best, error))
    return false;
  const bool alone = makes_sense(best) && !has_second_copy(best);
  if (alone && !candidate_compare_offsets(best, error)) return false;
  candidate_blame_mismatches(best, choice->examined);
  if (!makes_sense(best)) return true;
  if (is_outdated(best) || (alone && !can_stand_alone(best))) {
    explain_distrust(choice->examined, best);
  } else {
    *trusted = take(choice, best);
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
  if (plain_prevails(&choice)) return choose_plain(&choice, trusted, error);
  Candidate *best = find_best(&choice);
  if (!best) {
    blame_origins(&choice);
    return true;
  }
  const Candidate *rival = find_rival(&choice, best);
  return rival ? blame_in_doubt(&choice, best, rival, error)
               : choose(&choice, best, trusted, error);
}

/* Examines a column as a whole, and stages its repair. */
#include "verify/examine.h"

enum { FROM_LEXICON = 1 << COMPONENT_LEXIDX | 1 << COMPONENT_LEXSRT | COMPONENTS_OURS };

/* ---- Missing files ---- */

/* cwb-makeall -c makes single tables, so a column that has only some is merely not indexed yet.
 * It must have all of them once it has .corpus.rev or a compressed index, or lacks nothing but
 * .corpus.rev. A stray .corpus.rdx beside a compressed index does no harm. */
static void require_index(ExaminedAttribute *examined, ComponentSet present) {
  ComponentSet needed = 0;
  if (present & COMPONENTS_GOLOMB) needed |= COMPONENTS_GOLOMB;
  if (present & COMPONENT_BIT(COMPONENT_REVCORP) ||
      (!needed && has_all(present, COMPONENTS_TABLES | COMPONENT_BIT(COMPONENT_REVCIDX)))) {
    needed |= COMPONENTS_PLAIN_INDEX;
  }
  if (needed) {
    examined_require(examined, needed | COMPONENTS_TABLES);
  } else {
    examined->note = g_strdup("is not indexed yet; cwbc make does that");
  }
}

static void require_files(ExaminedAttribute *examined, uint32_t types) {
  const ComponentSet present = examined->stored.present | examined_lost(examined);
  const bool compressed = present & COMPONENTS_HUFFMAN;
  examined_require(examined, compressed ? COMPONENTS_HUFFMAN : COMPONENT_BIT(COMPONENT_CORPUS));
  if (types > 0) require_index(examined, present);
}

/* ---- Repairing ---- */

static bool read_view(const void *view, uint32_t first, size_t count, uint32_t *ids,
                      GError **error) {
  return view_read_tokens(view, first, count, ids, error);
}

/* The indexer reads at any position, so an inverted view goes through a temporary file. */
static bool spool_tokens(const Examination *examination, const TokenView *view, MappedFile *file,
                         GError **error) {
  Output *spool = transaction_scratch(examination->transaction, error);
  g_auto(TokenReader) reader = {.view = view};
  if (!spool) return false;
  do {
    if (!token_reader_next(examination->context, &reader, error) ||
        !output_append_ints(spool, reader.ids, reader.count, error)) {
      return false;
    }
  } while (reader.count > 0);
  const bool mapped =
      output_finish(spool, error) && mapped_file_open(file, output_staged_path(spool), error);
  transaction_discard(examination->transaction, spool);
  return mapped;
}

static bool stage_derived(const Examination *examination, const ExaminedAttribute *examined,
                          const Lexicon *lexicon, const Candidate *trusted, ComponentSet wanted,
                          GError **error) {
  IndexJob job = {.name = examined->attribute->name,
                  .paths = &examined->attribute->paths,
                  .lexicon = *lexicon,
                  .wanted = wanted & ~(ComponentSet)COMPONENTS_OURS,
                  .use_order = wanted & COMPONENTS_OURS ? examination->prefix_index.stage : NULL,
                  .data = examination->prefix_index.setup};
  g_auto(MappedFile) spooled = {0};
  TokenView plain = {.kind = VIEW_PLAIN_TOKENS, .data = &spooled, .types = lexicon->types};
  /* Without a trusted candidate, only files that derive from the lexicon are wanted. */
  if (trusted && wanted & COMPONENTS_OF_TOKENS) {
    const bool inverted = view_kind_info(trusted->source->kind)->inverted;
    if (inverted && !spool_tokens(examination, trusted->source, &spooled, error)) return false;
    job.tokens = (TokenStream){trusted->tokens, read_view, inverted ? &plain : trusted->source};
    job.frequencies = trusted->frequencies;
  }
  return index_columns(examination->context, examination->transaction, &job, 1, error);
}

static bool stage_repair(const Examination *examination, const ExaminedAttribute *examined,
                         const Lexicon *lexicon, const Candidate *trusted, GError **error) {
  const ComponentPaths *paths = &examined->attribute->paths;
  const ComponentSet replaced = whole_groups(examined->repairable | examined->outdated);
  /* The removal matters only where no new file is staged: in an empty column, and where a
   * compressed file would overflow and the plain one is written instead. */
  remove_components(examination->transaction, paths, replaced);
  if (replaced & COMPONENT_BIT(COMPONENT_LEXIDX) &&
      !transaction_write(examination->transaction, paths->of[COMPONENT_LEXIDX], lexicon->offsets,
                         4 * (size_t)lexicon->types, error)) {
    return false;
  }
  const ComponentSet wanted = replaced & ~COMPONENT_BIT(COMPONENT_LEXIDX);
  if (lexicon->types == 0) {
    return !(wanted & COMPONENT_BIT(COMPONENT_CORPUS)) ||
           transaction_write(examination->transaction, paths->of[COMPONENT_CORPUS], "", 0, error);
  }
  return wanted == 0 || stage_derived(examination, examined, lexicon, trusted, wanted, error);
}

/* ---- Where the manifest vouches ---- */

/* Every writer verifies what it derives a file from. So files that all have their checksums fit
 * together, and only the charset in the entry can have changed under them. */
static bool can_rely_on_checksums(const Examination *examination,
                                  const ExaminedAttribute *examined) {
  return examination->scope != SCOPE_FULL && !examined_lost(examined) &&
         examined->coverage.vouched == examined->stored.present &&
         strcmp(examination->manifest->schema->charset,
                registry_entry_charset(examination->entry)) == 0;
}

/* Tells whether the column is whole. If it is not, a full examination finds out why. */
static bool examine_vouched_column(const Examination *examination, ExaminedAttribute *examined) {
  const RegistryAttribute *attribute = examined->attribute;
  g_autoptr(CwbcColumn) column =
      column_open(attribute->name, &attribute->paths, examined->stored.present, NULL);
  if (!column) return false;
  examined->tokens = cwbc_column_tokens(column);
  require_files(examined, cwbc_column_types(column));
  examine_encoding(examination, examined, COMPONENT_LEXICON, column_lexicon(column), "types");
  if (!faulty_files(&examined->faults)) return true;
  file_faults_clear(&examined->faults);
  g_clear_pointer(&examined->note, g_free);
  return false;
}

/* Sets `trusted` if the manifest vouches for a file with all the tokens, and for one that gives
 * their frequencies. Nothing then needs to be weighed: whatever differs from them is wrong. */
static bool trust_vouched_tokens(Examination *examination, ExaminedAttribute *examined,
                                 uint32_t types, Candidate **trusted, GError **error) {
  static const Component ORIGINS[] = {COMPONENT_CORPUS, COMPONENT_FREQS, COMPONENT_REVCIDX,
                                      COMPONENT_CISCODE};
  const ComponentSet vouched = examined->coverage.vouched;
  size_t first = 0;
  while (first < G_N_ELEMENTS(ORIGINS) && !examined_has(examined, ORIGINS[first])) first++;
  if (first == G_N_ELEMENTS(ORIGINS) || !(vouched & COMPONENT_BIT(ORIGINS[first]))) return true;
  GError *outcome = NULL;
  g_autoptr(Candidate) candidate =
      candidate_propose(&examination->digester, examined, types, ORIGINS[first], &outcome);
  if (!candidate) return catch_file_fault(outcome, NULL, error);
  if (!candidate_compare_files(candidate, error)) return false;
  if (candidate->source && vouched & COMPONENT_BIT(view_kind_info(candidate->source->kind)->data)) {
    candidate_blame_mismatches(candidate, examined);
    *trusted = g_steal_pointer(&candidate);
  }
  return true;
}

/* ---- The column ---- */

/* A file that has its checksum and yet does not fit shows that the evidence conflicts. So do
 * tokens that cannot be trusted, for which a damaged lexicon may be the cause. */
static ComponentSet find_repairable(const ExaminedAttribute *examined, const Candidate *trusted) {
  const ComponentSet faulty = faulty_files(&examined->faults);
  const ComponentSet vouched = examined->coverage.vouched;
  if (faulty & vouched & COMPONENTS_OF_TOKENS || examined->lexicon_in_doubt) return 0;
  const bool lexicon_is_sound = !examined->faults.of[COMPONENT_LEXICON] &&
                                (trusted || vouched & COMPONENT_BIT(COMPONENT_LEXICON));
  return faulty & ((lexicon_is_sound ? FROM_LEXICON : 0) | (trusted ? COMPONENTS_OF_TOKENS : 0));
}

bool examine_column(Examination *examination, ExaminedAttribute *examined, GError **error) {
  if (can_rely_on_checksums(examination, examined) && examine_vouched_column(examination, examined))
    return true;
  g_auto(Buffer) offsets = {0};
  Lexicon lexicon = {0};
  g_autoptr(Candidate) trusted = NULL;
  if (!examine_types(examination, examined, &offsets, &lexicon, error)) return false;
  if (!lexicon.strings) return true;
  require_files(examined, lexicon.types);
  if (!trust_vouched_tokens(examination, examined, lexicon.types, &trusted, error) ||
      (!trusted && !examine_tokens(examination, examined, &lexicon, &trusted, error))) {
    return false;
  }
  if (trusted) examined->tokens = trusted->tokens;
  examined->repairable = find_repairable(examined, trusted);
  return !examination->transaction || !(examined->repairable | examined->outdated) ||
         stage_repair(examination, examined, &lexicon, trusted, error);
}

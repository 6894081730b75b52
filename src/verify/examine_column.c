/* Examines a column as a whole, and stages its repair. */
#include "verify/examine.h"

enum { FROM_LEXICON = 1 << COMPONENT_LEXIDX | 1 << COMPONENT_LEXSRT | COMPONENTS_OURS };

/* ---- Missing files ---- */

/* cwb-makeall -c makes single tables, so a column that has only some is merely not indexed yet.
 * It must have all of them once it has .corpus.rev or a compressed index, or lacks nothing but
 * .corpus.rev. A stray .corpus.rdx beside a compressed index does no harm. */
static void require_index(ExaminedAttribute *examined) {
  const ComponentSet present = examined->stored.present;
  ComponentSet needed = 0;
  if (present & COMPONENTS_GOLOMB) needed |= COMPONENTS_GOLOMB;
  if (examined_has(examined, COMPONENT_REVCORP) ||
      (!needed &&
       stored_has(&examined->stored, COMPONENTS_TABLES | COMPONENT_BIT(COMPONENT_REVCIDX)))) {
    needed |= COMPONENTS_PLAIN_INDEX;
  }
  if (needed) {
    examined_require(examined, needed | COMPONENTS_TABLES);
  } else {
    examined->note = g_strdup("is not indexed yet; cwbc make does that");
  }
}

static void require_files(ExaminedAttribute *examined, uint32_t types) {
  const bool compressed = examined->stored.present & COMPONENTS_HUFFMAN;
  examined_require(examined, compressed ? COMPONENTS_HUFFMAN : COMPONENT_BIT(COMPONENT_CORPUS));
  if (types > 0) require_index(examined);
}

/* ---- Repairing ---- */

/* Files that are read together are made together. */
static ComponentSet whole_groups(ComponentSet components) {
  static const ComponentSet GROUPS[] = {COMPONENTS_HUFFMAN, COMPONENTS_PLAIN_INDEX,
                                        COMPONENTS_GOLOMB, COMPONENTS_OURS};
  for (size_t i = 0; i < G_N_ELEMENTS(GROUPS); i++) {
    if (components & GROUPS[i]) components |= GROUPS[i];
  }
  return components;
}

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
  const ComponentSet replaced = whole_groups(examined->repairable);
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

bool examine_column(Examination *examination, ExaminedAttribute *examined, GError **error) {
  g_auto(Buffer) offsets = {0};
  Lexicon lexicon = {0};
  g_autoptr(Candidate) trusted = NULL;
  if (!examine_types(examination, examined, &offsets, &lexicon, error)) return false;
  if (!lexicon.strings) return true;
  require_files(examined, lexicon.types);
  if (!examine_tokens(examination, examined, &lexicon, &trusted, error)) return false;
  if (trusted) examined->tokens = trusted->tokens;
  if (!examined->faults.of[COMPONENT_LEXICON])
    examined->repairable = faulty_files(&examined->faults) & FROM_LEXICON;
  if (trusted) examined->repairable |= faulty_files(&examined->faults) & COMPONENTS_OF_TOKENS;
  return !examination->transaction || !examined->repairable ||
         stage_repair(examination, examined, &lexicon, trusted, error);
}

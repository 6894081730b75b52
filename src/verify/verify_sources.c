/* Examines one attribute for a command that is about to change it, so that the change neither
 * builds on damage nor hides it. */
#include "verify/examine.h"

/* CWB indexes a lexicon that has a type twice, and tokens in any numbering. So neither is refused,
 * unless a derived file contradicts it. */
bool verify_column_sources(CwbcContext *context, const RegistryAttribute *attribute,
                           ComponentSet source, ComponentSet *faulty, GError **error) {
  Examination examination = {context, .scope = SCOPE_SOURCE, .digester = digester_new(context)};
  g_auto(ExaminedAttribute) examined = {.attribute = attribute};
  g_auto(Buffer) offsets = {0};
  Lexicon lexicon = {0};
  g_autoptr(Candidate) trusted = NULL;
  if (!stored_open(&examined.stored, attribute->name, &attribute->paths,
                   ~(ComponentSet)COMPONENTS_OURS, error) ||
      !examine_types(&examination, &examined, &offsets, &lexicon, error)) {
    return false;
  }
  if (!lexicon.strings || examined.lexicon_in_doubt || examined.faults.of[COMPONENT_LEXIDX])
    return examined_refuse(&examined, COMPONENTS_LEXICON, error);
  if (examined.stored.present & COMPONENTS_OF_TOKENS & ~COMPONENT_BIT(COMPONENT_CORPUS) &&
      !examine_tokens(&examination, &examined, &lexicon, &trusted, error)) {
    return false;
  }
  *faulty = faulty_files(&examined.faults);
  const ComponentSet suspects = trusted || *faulty & source ? source : COMPONENTS_OF_TOKENS;
  return examined_refuse(&examined, suspects, error);
}

/* A script may have added to text_id first, after which text looks cut. Without checksums nothing
 * tells that from damage, so it earns only a warning. */
static bool refuse_or_warn(CwbcContext *context, const ExaminedAttribute *examined,
                           GError **error) {
  if (!examined->may_be_intended || examined->coverage.rewritten)
    return examined_refuse(examined, COMPONENTS_ALL, error);
  context_warn(context, "%s: the file %s\nIt is taken as it is. If that was not meant, restore it.",
               examined->stored.paths.of[COMPONENT_STRUC],
               examined->faults.of[COMPONENT_STRUC]->message);
  return examined_refuse(examined, COMPONENTS_VALUES, error);
}

bool verify_structure_source(CwbcContext *context, const RegistryEntry *entry,
                             const RegistryAttribute *attribute, GError **error) {
  RegistryEntry *current = corpus_reload_entry(entry, error);
  if (!current) return false;
  g_autoptr(CwbcCorpus) corpus = corpus_from_entry(current);
  g_auto(Examination) examination = {context, corpus, .scope = SCOPE_SOURCE,
                                     .structure = attribute->name};
  g_autoptr(GError) cause = NULL;
  /* The command itself reports a damaged manifest. */
  if (!corpus_manifest(corpus, &examination.manifest, &cause) && !is_file_fault(cause))
    return fail(error, (CwbcError)cause->code, "%s", cause->message);
  if (!examine_corpus(&examination, error)) return false;
  for (guint i = 0; i < examination.entry->attributes->len; i++) {
    const ExaminedAttribute *examined = &examination.attributes[i];
    if (examined->stored.present && strcmp(examined->attribute->name, attribute->name) == 0)
      return refuse_or_warn(context, examined, error);
  }
  return true;
}

/* Examines a lexicon, and the files that derive from it alone.
 *
 * No file can restore a type. So a derived file that is well-formed, and yet does not fit, may be
 * the only evidence that the lexicon has been altered. Such a file is said to dissent. It counts as
 * faulty, and is rebuilt, only if it is shown to be stale, or the lexicon to be right: by its
 * checksum, or by the fingerprint in its prefix index. */
#include "index/index.h"
#include "text/escape.h"
#include "verify/examine.h"
#include "verify/stale_files.h"

char *examined_removal(const ExaminedAttribute *examined, ComponentSet files) {
  GString *command = g_string_new("rm");
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(examined->stored.present & files & COMPONENT_BIT(component))) continue;
    shell_append(command, examined->attribute->paths.of[component]);
  }
  return g_string_free(command, FALSE);
}

void examine_encoding(const Examination *examination, ExaminedAttribute *examined,
                      Component component, const Lexicon *strings, const char *things) {
  const Charset *charset =
      examination->scope == SCOPE_SOURCE ? NULL : entry_charset(examination->entry);
  for (uint32_t number = 0; charset && number < strings->types; number++) {
    const char *text = lexicon_string(strings, number);
    const size_t length = lexicon_length(strings, number);
    if (is_ascii(text, length) || charset_valid_length(charset, text, length) == length) continue;
    g_autofree char *shown = backquoted(text);
    examined_blame(examined, component, "has %s that are not valid %s, first %s at byte %zu",
                   things, charset->name, shown, lexicon_offset(strings, number));
    g_free(examined->remedy);
    examined->remedy = g_strdup_printf(
        "If the text is in another charset, correct that property in %s%s. Otherwise restore the "
        "file from a backup, or encode the corpus again with cwb-encode -C.",
        examination->entry->path, examination->entry->text ? "" : "/" MANIFEST_NAME);
    return;
  }
}

static bool is_lexicon_vouched(const ExaminedAttribute *examined) {
  return examined->coverage.vouched & COMPONENT_BIT(COMPONENT_LEXICON);
}

/* ---- The offsets ---- */

/* Whether files other than the lexicon's two say that there are so many types. */
static bool others_have_types(const ExaminedAttribute *examined, size_t types) {
  static const Component ONE_INT_A_TYPE[] = {COMPONENT_LEXSRT, COMPONENT_FREQS, COMPONENT_REVCIDX,
                                             COMPONENT_CRCIDX};
  if (examined_has(examined, COMPONENT_CORPUS)) {
    const MappedFile *tokens = &examined->stored.files[COMPONENT_CORPUS];
    uint64_t reached = 0;
    for (size_t i = 0; i < tokens->size / 4; i++) {
      reached = MAX(reached, (uint64_t)load_be32(tokens->data + 4 * i) + 1);
    }
    mapped_file_release(tokens, 0, tokens->size);
    return reached == types;
  }
  for (size_t i = 0; i < G_N_ELEMENTS(ONE_INT_A_TYPE); i++) {
    const Component table = ONE_INT_A_TYPE[i];
    if (examined_has(examined, table) && examined->stored.files[table].size == 4 * types)
      return true;
  }
  return false;
}

/* Finds the types in .lexicon, and compares their offsets with .lexicon.idx. If their number
 * differs, the other files decide which is right. */
static bool examine_offsets(ExaminedAttribute *examined, Buffer *offsets, Lexicon *lexicon,
                            GError **error) {
  const MappedFile *strings = &examined->stored.files[COMPONENT_LEXICON];
  const MappedFile *stored = &examined->stored.files[COMPONENT_LEXIDX];
  Lexicon found;
  GError *outcome = NULL;
  if (!locate_strings(strings, offsets, &found, &outcome)) {
    return catch_file_fault(outcome, &examined->faults.of[COMPONENT_LEXICON], error);
  }
  if (stored->size != offsets->size && !is_lexicon_vouched(examined) &&
      !others_have_types(examined, found.types)) {
    examined_blame(examined, COMPONENT_LEXICON,
                   "is cut short or damaged: it holds %u types, which no other file bears out",
                   found.types);
    return true;
  }
  *lexicon = found;
  expect_content(stored, offsets->data, offsets->size, &examined->faults.of[COMPONENT_LEXIDX]);
  return true;
}

/* Whether the stored offsets could be those of other strings, and are not just fewer or more. */
static bool offsets_dissent(const ExaminedAttribute *examined, const Lexicon *lexicon) {
  const size_t size = examined->stored.files[COMPONENT_LEXIDX].size;
  bool differ = false;
  size_t least = 0;
  for (uint32_t id = 0; id < MIN(size / 4, lexicon->types); id++) {
    const size_t offset = stored_int(&examined->stored, COMPONENT_LEXIDX, id);
    if (offset < least || offset >= lexicon->size || (id == 0 && offset > 0)) return false;
    differ |= offset != lexicon_offset(lexicon, id);
    least = offset + 1;
  }
  return differ && size % 4 == 0;
}

/* ---- The order ---- */

static bool expect_unique(const Lexicon *lexicon, const uint32_t *sorted, GError **error) {
  for (uint32_t rank = 1; rank < lexicon->types; rank++) {
    const char *string = lexicon_string(lexicon, sorted[rank]);
    if (strcmp(lexicon_string(lexicon, sorted[rank - 1]), string) != 0) continue;
    g_autofree char *shown = backquoted(string);
    return file_fault(error, "has the type %s twice, with the ids %u and %u", shown,
                      MIN(sorted[rank - 1], sorted[rank]), MAX(sorted[rank - 1], sorted[rank]));
  }
  return true;
}

/* Whether .lexicon.srt has each id once. Damage to it mostly repeats or loses one. */
static bool is_some_order(const ExaminedAttribute *examined, uint32_t types, bool *result,
                          GError **error) {
  *result = examined->stored.files[COMPONENT_LEXSRT].size == 4 * (size_t)types;
  auto_array bool *seen = array_new(types, sizeof *seen, error);
  for (uint32_t rank = 0; seen && *result && rank < types; rank++) {
    const uint32_t id = stored_int(&examined->stored, COMPONENT_LEXSRT, rank);
    *result = id < types && !seen[id];
    if (*result) seen[id] = true;
  }
  return seen != NULL;
}

/* Sets `sorted` to the true order. */
static bool examine_order(CwbcContext *context, ExaminedAttribute *examined, const Lexicon *lexicon,
                          uint32_t **sorted, GError **error) {
  g_autoptr(GError) disorder = NULL;
  if (examined_has(examined, COMPONENT_LEXSRT)) {
    *sorted = load_order(context, &examined->stored.files[COMPONENT_LEXSRT], lexicon, &disorder);
    if (*sorted) return true;
  }
  *sorted = sort_lexicon(context, lexicon, error);
  if (!*sorted) return false;
  expect_unique(lexicon, *sorted, &examined->faults.of[COMPONENT_LEXICON]);
  /* A faulty lexicon explains any disorder. */
  if (!disorder || examined->faults.of[COMPONENT_LEXICON]) return true;
  return catch_file_fault(g_steal_pointer(&disorder), &examined->faults.of[COMPONENT_LEXSRT],
                          error);
}

/* ---- The prefix index ---- */

/* Sets `fitting` to those of its files that are what the lexicon gives, and blames the others. */
static bool examine_prefix_index(const Examination *examination, ExaminedAttribute *examined,
                                 const Lexicon *lexicon, const uint32_t *sorted,
                                 ComponentSet *fitting, GError **error) {
  const PrefixIndexCalls *calls = &examination->prefix_index;
  for (Component component = COMPONENT_TRIE; component <= COMPONENT_STEMS; component++) {
    const char *path = examined->stored.paths.of[component];
    GError *outcome = NULL;
    if (!examined_require(examined, COMPONENT_BIT(component))) continue;
    if (calls->verify(calls->setup, lexicon, sorted, component, path, &outcome)) {
      *fitting |= COMPONENT_BIT(component);
      continue;
    }
    if (!catch_file_fault(outcome, NULL, error)) return false;
    examined_blame(examined, component, "is damaged or stale: it is not what %s gives",
                   stored_file_name(&examined->stored, COMPONENT_LEXICON));
  }
  return true;
}

static ComponentSet dissenting_prefix_files(const Examination *examination,
                                            const ExaminedAttribute *examined,
                                            const Lexicon *lexicon) {
  const PrefixIndexCalls *calls = &examination->prefix_index;
  ComponentSet files = 0;
  for (Component component = COMPONENT_TRIE; component <= COMPONENT_STEMS; component++) {
    if (examined_has(examined, component) && examined->faults.of[component] &&
        calls->is_of_other_lexicon(calls->setup, lexicon, component, &examined->stored)) {
      files |= COMPONENT_BIT(component);
    }
  }
  return files;
}

/* CWB's tools leave the prefix index behind even when they renew all else. */
static bool is_left_behind(const ExaminedAttribute *examined, ComponentSet prefix_files) {
  const Stored *stored = &examined->stored;
  int64_t made = INT64_MIN;
  int64_t renewed = INT64_MAX;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const ComponentSet file = stored->present & COMPONENT_BIT(component);
    if (file & COMPONENTS_OURS) made = MAX(made, stored->modified[component]);
    if (file & ~(ComponentSet)COMPONENTS_OURS) renewed = MIN(renewed, stored->modified[component]);
  }
  return examined->coverage.uncovered & COMPONENTS_OURS || made < renewed ||
         was_encoded_after(stored, prefix_files);
}

/* A misfit is no fault where the manifest shows CWB to have caused it, since readers notice it too,
 * nor where no copy would inherit it. */
static void excuse_prefix_index(const Examination *examination, ExaminedAttribute *examined) {
  const bool is_by_cwb = examined->coverage.uncovered & COMPONENTS_OURS ||
                         (examination->manifest && !examination->seal.manifest);
  if (!is_by_cwb && examination->scope != SCOPE_SOURCE) return;
  for (Component component = COMPONENT_TRIE; component <= COMPONENT_STEMS; component++) {
    if (!examined_has(examined, component) || !examined->faults.of[component]) continue;
    g_clear_error(&examined->faults.of[component]);
    examined->outdated = COMPONENTS_OURS;
  }
}

/* ---- Dissent ---- */

/* Sets `files` to those that dissent, and are not shown to be stale. */
static bool find_dissent(const Examination *examination, const ExaminedAttribute *examined,
                         const Lexicon *lexicon, ComponentSet *files, GError **error) {
  const Stored *stored = &examined->stored;
  if (examined->faults.of[COMPONENT_LEXIDX] && offsets_dissent(examined, lexicon))
    *files |= COMPONENT_BIT(COMPONENT_LEXIDX);
  if (!examined->faults.of[COMPONENT_LEXIDX] && has_tables_of_other_lexicon(stored, lexicon->types))
    return true;
  bool reordered = false;
  if (examined->faults.of[COMPONENT_LEXSRT] && examined_has(examined, COMPONENT_LEXSRT) &&
      !is_some_order(examined, lexicon->types, &reordered, error)) {
    return false;
  }
  if (reordered && !was_encoded_after(stored, COMPONENT_BIT(COMPONENT_LEXSRT)))
    *files |= COMPONENT_BIT(COMPONENT_LEXSRT);
  const ComponentSet prefix_files = dissenting_prefix_files(examination, examined, lexicon);
  if (prefix_files && !is_left_behind(examined, prefix_files)) *files |= COMPONENTS_OURS;
  return true;
}

/* Replaces the faults of the dissenting files by one that leaves the question open. */
static void blame_in_doubt(ExaminedAttribute *examined, ComponentSet dissent) {
  const Stored *stored = &examined->stored;
  const char *lexicon = stored_file_name(stored, COMPONENT_LEXICON);
  const Component first = (Component)__builtin_ctz(dissent);
  g_autofree char *fault =
      dissent & COMPONENTS_OURS ? NULL : g_strdup(examined->faults.of[first]->message);
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (dissent & COMPONENT_BIT(component)) g_clear_error(&examined->faults.of[component]);
  }
  if (!fault) {
    examined_blame(examined, COMPONENT_LEXICON,
                   "has been altered since it was indexed: its prefix index no longer fits");
  } else if (dissent == COMPONENT_BIT(COMPONENT_LEXIDX)) {
    examined_blame(examined, first, "%s, unless %s has been altered", fault, lexicon);
  } else {
    examined_blame(examined, COMPONENT_LEXICON,
                   "has been altered since it was indexed, or else %s is damaged: that %s",
                   stored_file_name(stored, first), fault);
  }
  g_autofree char *removal = examined_removal(examined, dissent);
  examined->lexicon_in_doubt = true;
  examined->remedy = g_strdup_printf(
      "If %s is right, as when it was edited on purpose: %s; then run cwbc check --repair.\n"
      "If not: restore it from a backup, or encode the corpus again.",
      lexicon, removal);
}

bool examine_types(const Examination *examination, ExaminedAttribute *examined, Buffer *offsets,
                   Lexicon *lexicon, GError **error) {
  examined_require(examined, COMPONENTS_LEXICON);
  if (!examined_has(examined, COMPONENT_LEXICON)) return true;
  if (!examine_offsets(examined, offsets, lexicon, error)) return false;
  if (!lexicon->strings) return true;
  examine_encoding(examination, examined, COMPONENT_LEXICON, lexicon, "types");
  auto_array uint32_t *sorted = NULL;
  if (!examine_order(examination->context, examined, lexicon, &sorted, error)) return false;
  if (examined->faults.of[COMPONENT_LEXICON]) return true;
  ComponentSet fitting = 0;
  if (examined->stored.present & COMPONENTS_OURS &&
      !examine_prefix_index(examination, examined, lexicon, sorted, &fitting, error)) {
    return false;
  }
  const bool is_right = fitting || is_lexicon_vouched(examined) || examination->trusts_owner;
  ComponentSet dissent = 0;
  if (!is_right && !find_dissent(examination, examined, lexicon, &dissent, error)) return false;
  if (dissent) {
    blame_in_doubt(examined, dissent);
  } else {
    excuse_prefix_index(examination, examined);
  }
  return true;
}

/* Examines a lexicon, and the files that derive from it alone. */
#include "index/index.h"
#include "text/escape.h"
#include "verify/examine.h"

enum { FEW_TYPES = 8 }; /* among fewer, any order resembles any other */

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

/* Finds the types in .lexicon, and compares their offsets with .lexicon.idx. A flipped bit in
 * the lexicon leaves the offsets alone or changes their number. So the lexicon is blamed only if
 * no other file has its number of types; any other difference is a fault of .lexicon.idx. */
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

/* Blames the lexicon, and not the `derived` files that show its change: no file can restore a
 * type, and rebuilding them would destroy the evidence. */
static void blame_altered(ExaminedAttribute *examined, const char *evidence, ComponentSet derived) {
  g_autofree char *command = examined_removal(examined, derived);
  examined_blame(examined, COMPONENT_LEXICON, "has been altered since it was indexed: %s",
                 evidence);
  examined->remedy = g_strdup_printf(
      "Restore it from a backup, or encode the corpus again.\n"
      "If it was edited on purpose: %s; then run cwbc make.",
      command);
}

/* Whether .lexicon.srt is the true order but for one type that has moved past several others, as
 * happens when that type's string is changed. Damage to .lexicon.srt would repeat or lose an id
 * instead, and a stale one would have few ids in place. */
static bool one_type_has_moved(const ExaminedAttribute *examined, uint32_t types,
                               const uint32_t *sorted) {
  const MappedFile *file = &examined->stored.files[COMPONENT_LEXSRT];
  if (types < FEW_TYPES || file->size != 4 * (size_t)types ||
      examined->stored.modified[COMPONENT_LEXIDX] > examined->stored.modified[COMPONENT_LEXSRT]) {
    return false;
  }
  size_t first = 0;
  size_t last = types - 1;
  while (first < last && stored_int(&examined->stored, COMPONENT_LEXSRT, first) == sorted[first])
    first++;
  while (last > first && stored_int(&examined->stored, COMPONENT_LEXSRT, last) == sorted[last])
    last--;
  bool forward = true;
  bool backward = true;
  for (size_t rank = first; rank <= last; rank++) {
    const uint32_t stored = stored_int(&examined->stored, COMPONENT_LEXSRT, rank);
    forward &= stored == sorted[rank == first ? last : rank - 1];
    backward &= stored == sorted[rank == last ? first : rank + 1];
  }
  return last - first > 1 && (forward || backward);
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
  if (is_file_fault(disorder) && !is_lexicon_vouched(examined) &&
      one_type_has_moved(examined, lexicon->types, *sorted)) {
    g_autofree char *evidence = g_strdup_printf(
        "%s %s", stored_file_name(&examined->stored, COMPONENT_LEXSRT), disorder->message);
    blame_altered(examined, evidence, COMPONENT_BIT(COMPONENT_LEXSRT) | COMPONENTS_OURS);
    return true;
  }
  return catch_file_fault(g_steal_pointer(&disorder), &examined->faults.of[COMPONENT_LEXSRT],
                          error);
}

/* ---- The prefix index ---- */

static bool examine_prefix_index(const Examination *examination, ExaminedAttribute *examined,
                                 const Lexicon *lexicon, const uint32_t *sorted, GError **error) {
  const PrefixIndexCalls *calls = &examination->prefix_index;
  ComponentSet misfits = 0;
  for (Component component = COMPONENT_TRIE; component <= COMPONENT_STEMS; component++) {
    const char *path = examined->stored.paths.of[component];
    GError *outcome = NULL;
    if (!examined_require(examined, COMPONENT_BIT(component))) continue;
    if (calls->verify(calls->setup, lexicon, sorted, component, path, &outcome)) continue;
    if (!catch_file_fault(outcome, NULL, error)) return false;
    misfits |= COMPONENT_BIT(component);
  }
  /* Files of one commit have one time, so these two cannot be left from an earlier encoding. */
  const int64_t *modified = examined->stored.modified;
  if (misfits == COMPONENTS_OURS && !is_lexicon_vouched(examined) &&
      !faulty_files(&examined->faults) && modified[COMPONENT_TRIE] == modified[COMPONENT_LEXIDX] &&
      modified[COMPONENT_STEMS] == modified[COMPONENT_LEXIDX]) {
    blame_altered(examined, "its prefix index no longer fits", COMPONENTS_OURS);
    return true;
  }
  /* CWB's encoder leaves the prefix index behind, and readers notice that. */
  if (misfits &&
      (examined->coverage.uncovered & COMPONENTS_OURS || examination->scope == SCOPE_SOURCE)) {
    examined->outdated = COMPONENTS_OURS;
    return true;
  }
  for (Component component = COMPONENT_TRIE; component <= COMPONENT_STEMS; component++) {
    if (!(misfits & COMPONENT_BIT(component))) continue;
    examined_blame(examined, component, "is damaged or stale: it is not what %s gives",
                   stored_file_name(&examined->stored, COMPONENT_LEXICON));
  }
  return true;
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
  if (examined->faults.of[COMPONENT_LEXICON] || !(examined->stored.present & COMPONENTS_OURS))
    return true;
  return examine_prefix_index(examination, examined, lexicon, sorted, error);
}

/* Puts the findings of a check into words. */
#include "check/report.h"

#include "base/text.h"
#include "io/paths.h"
#include "text/escape.h"

static const char *const ENCODERS[] = {
    [CWBC_COLUMN] = "cwbc build or cwb-encode",
    [CWBC_STRUCTURE] = "cwbc build, cwb-encode or cwb-s-encode",
    [CWBC_ALIGNMENT] = "cwb-align-encode",
};

static void tell_faults(const ExaminedAttribute *examined, ComponentSet chosen, GString *text) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(chosen & COMPONENT_BIT(component))) continue;
    g_string_append_printf(text, "%s: %s %s\n", examined->attribute->name,
                           examined->attribute->paths.of[component],
                           examined->faults.of[component]->message);
  }
}

void tell_repairs(const Examination *examination, GString *text) {
  for (guint i = 0; i < examination->entry->attributes->len; i++) {
    const ExaminedAttribute *examined = &examination->attributes[i];
    if (!examined->repairable) continue;
    tell_faults(examined, examined->repairable, text);
    g_string_append(text, "  Repaired.\n");
  }
}

/* -r cannot lead to every entry: it splits at colons, and names are looked up in lower case. */
static void tell_command(const RegistryEntry *entry, const char *purpose, const char *flags,
                         GString *text) {
  g_autofree char *folder = g_path_get_dirname(entry->path);
  const bool by_name =
      entry->text && !strpbrk(folder, ":?") && registry_check_corpus_name(entry->name, NULL);
  g_string_append_printf(text, "  %s: cwbc check %s", purpose, flags);
  shell_append_option(text, "-r", by_name ? folder : NULL);
  shell_append(text, by_name ? entry->name : entry->path);
  g_string_append_c(text, '\n');
}

static void tell_indented(const char *lines, GString *text) {
  g_auto(GStrv) split = g_strsplit(lines, "\n", -1);
  for (char **line = split; *line; line++) g_string_append_printf(text, "  %s\n", *line);
}

static void tell_remedy(const ExaminedAttribute *examined, GString *text) {
  if (examined->remedy) {
    tell_indented(examined->remedy, text);
    return;
  }
  g_string_append_printf(text, "  Restore from a backup, or encode again with %s.\n",
                         ENCODERS[examined->attribute->kind]);
}

static void tell_attribute(const RegistryEntry *entry, const ExaminedAttribute *examined,
                           GString *text) {
  const ComponentSet lost = faulty_files(&examined->faults) & ~examined->repairable;
  tell_faults(examined, lost, text);
  if (lost) tell_remedy(examined, text);
  tell_faults(examined, examined->repairable, text);
  if (examined->repairable) tell_command(entry, "To repair", "--repair", text);
  if (examined->note) {
    g_string_append_printf(text, "note: %s %s\n", examined->attribute->name, examined->note);
  }
}

/* ---- The entry ---- */

const Charset *intended_charset(const CwbcCorpus *corpus) {
  const RegistryEntry *entry = corpus_entry(corpus);
  const Charset *meant = charset_meant_by(registry_entry_charset(entry));
  const Manifest *manifest = NULL;
  if (meant || !corpus_manifest(corpus, &manifest, NULL) || !manifest) return meant;
  return manifest_is_stale(manifest, entry) ? NULL : charset_named(manifest->schema->charset);
}

/* CQP opens a corpus whose charset it does not know, but then refuses every query with a string.
 * Returns the number of faults. */
static uint32_t tell_charset_fault(const CwbcCorpus *corpus, GString *text) {
  const RegistryEntry *entry = corpus_entry(corpus);
  if (entry->charset_guessed || entry_charset(entry)) return 0;
  g_autofree char *shown = backquoted(registry_entry_charset(entry));
  g_string_append_printf(text, "%s%s: CQP knows no charset %s, and refuses to search the corpus\n",
                         entry->path, entry->text ? "" : "/" MANIFEST_NAME, shown);
  const Charset *meant = intended_charset(corpus);
  g_string_append_printf(
      text, "  Write ##:: charset = \"%s\" %s.\n", meant ? meant->name : "NAME",
      entry->text ? "there" : "in the registry entry, and run cwbc check --seal on that");
  if (!meant) {
    tell_indented("NAME is " CHARSET_NAMES
                  ".\n"
                  "Text in another charset must be built again, with cwbc build --from ENCODING.",
                  text);
  }
  return 1;
}

/* What is odd about the entry, but does not keep CQP from giving right answers. */
static void tell_entry_notes(const RegistryEntry *entry, GString *text) {
  if (strcmp(entry->id, entry->name) != 0) {
    g_string_append_printf(text, "note: %s has the ID %s, which is not its name\n", entry->path,
                           entry->id);
  }
  if (entry->charset_guessed) {
    g_string_append(text, "note: the charset is not on record, so the encoding was not verified\n");
  }
  g_autoptr(RegistryEntry) found = entry_of_files(entry->home, NULL);
  for (guint i = 0; found && i < found->attributes->len; i++) {
    const RegistryAttribute *attribute = found->attributes->pdata[i];
    if (registry_entry_attribute(entry, attribute->kind, attribute->name)) continue;
    g_autofree char *shown = excerpt(attribute->name, strlen(attribute->name));
    g_string_append_printf(text, "note: %s has files for which %s lacks the line '%s %s'\n",
                           entry->home, entry->path, registry_keyword(attribute->kind), shown);
  }
}

/* ---- The manifest ---- */

/* Returns the number of faults. */
static uint32_t tell_manifest_state(const CwbcCorpus *corpus, bool will_be_sealed, GString *text) {
  const RegistryEntry *entry = corpus_entry(corpus);
  const Manifest *manifest = NULL;
  g_autoptr(GError) fault = NULL;
  if (corpus_manifest(corpus, &manifest, &fault)) {
    if (!manifest || will_be_sealed || !manifest_is_stale(manifest, entry)) return 0;
    g_string_append_printf(text, "note: %s/%s describes an earlier corpus\n", entry->home,
                           MANIFEST_NAME);
    tell_command(entry, "To replace it", "--seal", text);
    return 0;
  }
  const bool is_fault = fault->code == CWBC_ERROR_DAMAGED && !will_be_sealed;
  const size_t length = strcspn(fault->message, "\n");
  g_string_append_printf(text, "%s%.*s\n", is_fault ? "" : "note: ", (int)length, fault->message);
  if (will_be_sealed) {
    tell_indented("It is replaced. Damage that only it would have shown cannot be found now.",
                  text);
  } else if (fault->message[length]) {
    tell_indented(fault->message + length + 1, text);
  }
  return is_fault;
}

/* Names the files that have no checksum, and says whether sealing would give them one. */
static bool tell_uncovered(const Examination *examination, const ExaminedAttribute *examined,
                           GString *text) {
  const Coverage *coverage = &examined->coverage;
  g_autoptr(GString) names = g_string_new(NULL);
  bool can_be_sealed = false;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(coverage->uncovered & COMPONENT_BIT(component))) continue;
    g_string_append_printf(names, " %s", stored_file_name(&examined->stored, component));
    can_be_sealed |=
        !!name_in_folder(examined->stored.paths.of[component], examination->entry->home);
  }
  if (names->len == 0) return false;
  g_string_append_printf(text, "note: %s %s that no checksum covers:%s\n",
                         examined->attribute->name,
                         coverage->rewritten ? "was rewritten by another program, and has files"
                         : can_be_sealed     ? "has files"
                                             : "has files outside the data folder",
                         names->str);
  return can_be_sealed;
}

static void tell_coverage(const Examination *examination, GString *text) {
  bool can_be_sealed = false;
  for (guint i = 0; i < examination->entry->attributes->len; i++) {
    const ExaminedAttribute *examined = &examination->attributes[i];
    can_be_sealed |= tell_uncovered(examination, examined, text);
    if (!examined->outdated) continue;
    g_string_append_printf(text, "note: %s has an outdated prefix index, which sealing renews\n",
                           examined->attribute->name);
  }
  if (can_be_sealed)
    tell_command(examination->entry, "If they are as they should be, seal them", "--seal", text);
}

/* A structure is often encoded before the entry gets its line. Returns the number of faults. */
static uint32_t tell_damage_outside_entry(const Examination *examination, GString *text) {
  Seal seal = examination->seal;
  g_autoptr(RegistryEntry) found = seal.manifest ? entry_of_files(seal.folder, NULL) : NULL;
  uint32_t faults = 0;
  for (guint i = 0; found && i < found->attributes->len; i++) {
    g_auto(ExaminedAttribute) examined = {.attribute = found->attributes->pdata[i]};
    const RegistryAttribute *attribute = examined.attribute;
    if (registry_entry_attribute(seal.entry, attribute->kind, attribute->name) ||
        !seal_compare(&seal, attribute, &examined.coverage, NULL)) {
      continue;
    }
    examined_blame_lost(&examined);
    tell_attribute(seal.entry, &examined, text);
    faults += (uint32_t)__builtin_popcount(faulty_files(&examined.faults));
  }
  return faults;
}

/* The checksums cannot tell every edit from damage, so the owner has the last word. */
static void tell_how_to_overrule(const Examination *examination, GString *text) {
  for (guint i = 0; i < examination->entry->attributes->len; i++) {
    const ExaminedAttribute *examined = &examination->attributes[i];
    if (!examined->may_be_intended &&
        !(examined_lost(examined) && examined->coverage.may_be_intended)) {
      continue;
    }
    const bool is_stale = examined->may_be_intended && examined->attribute->kind == CWBC_ALIGNMENT;
    tell_command(examination->entry,
                 is_stale ? "Only if the beads are still right"
                          : "Only if the files were changed on purpose",
                 "--repair --seal --force", text);
    return;
  }
}

/* ---- The whole ---- */

static void tell_verdict(const Examination *examination, uint32_t faults, GString *text) {
  const RegistryEntry *entry = examination->entry;
  g_autofree char *shown = entry->text ? g_ascii_strup(entry->name, -1) : g_strdup(entry->path);
  const guint attributes = entry->attributes->len;
  if (faults > 0) {
    g_string_append_printf(text, "%s is damaged: %u fault%s\n", shown, faults, plural(faults));
    return;
  }
  g_string_append_printf(text, "%s is sound: %u attribute%s", shown, attributes,
                         plural(attributes));
  if (examination->tokens != CWBC_NONE) {
    g_string_append_printf(text, ", %u token%s", examination->tokens, plural(examination->tokens));
  }
  g_string_append_c(text, '\n');
}

/* Whether the data folder is gone, and no attribute is anywhere else. */
static bool is_folder_missing(const Examination *examination) {
  for (guint i = 0; i < examination->entry->attributes->len; i++) {
    if (examination->attributes[i].stored.present) return false;
  }
  return !g_file_test(examination->entry->home, G_FILE_TEST_IS_DIR);
}

/* Whoever checks a backup must not take the original's verdict for that of the copy. */
static void tell_if_copied(const RegistryEntry *entry, GString *text) {
  g_autofree char *copy = may_exist(entry->home) ? registry_data_beside(entry) : NULL;
  if (!copy) return;
  g_string_append_printf(text,
                         "note: %s is a copy, and still leads to the original: it is %s that was "
                         "checked\n  To check the copy: cwbc check",
                         entry->path, entry->home);
  shell_append(text, copy);
  g_string_append_c(text, '\n');
}

static void tell_missing_folder(const RegistryEntry *entry, GString *text) {
  g_autoptr(GError) moved = NULL;
  if (registry_check_not_moved(entry, &moved)) {
    g_string_append_printf(text,
                           "%s: the data folder %s is missing\n"
                           "  Correct HOME there, or restore the folder from a backup.\n",
                           entry->path, entry->home);
    return;
  }
  g_auto(GStrv) lines = g_strsplit(moved->message, "\n", 2);
  g_string_append_printf(text, "%s\n", lines[0]);
  tell_indented(lines[1], text);
}

uint32_t tell_findings(const Examination *examination, bool is_sealing, GString *text) {
  const RegistryEntry *entry = examination->entry;
  const bool folder_missing = is_folder_missing(examination);
  uint32_t faults = folder_missing ? 1 : 0;
  if (folder_missing) tell_missing_folder(entry, text);
  for (guint i = 0; !folder_missing && i < entry->attributes->len; i++) {
    const ExaminedAttribute *examined = &examination->attributes[i];
    tell_attribute(entry, examined, text);
    faults += (uint32_t)__builtin_popcount(faulty_files(&examined->faults));
  }
  faults += tell_damage_outside_entry(examination, text);
  tell_how_to_overrule(examination, text);
  faults += tell_charset_fault(examination->corpus, text);
  const bool will_be_sealed = is_sealing && faults == 0;
  faults += tell_manifest_state(examination->corpus, will_be_sealed, text);
  tell_entry_notes(entry, text);
  tell_if_copied(entry, text);
  if (!will_be_sealed) tell_coverage(examination, text);
  tell_verdict(examination, faults, text);
  return faults;
}

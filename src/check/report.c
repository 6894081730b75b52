/* Puts the findings of a check into words. */
#include "check/report.h"

#include "base/text.h"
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
static void tell_repair_command(const RegistryEntry *entry, GString *text) {
  g_autofree char *folder = g_path_get_dirname(entry->path);
  const bool by_name =
      entry->text && !strpbrk(folder, ":?") && registry_check_corpus_name(entry->name, NULL);
  g_string_append(text, "  To repair: cwbc check --repair");
  shell_append_option(text, "-r", by_name ? folder : NULL);
  shell_append(text, by_name ? entry->name : entry->path);
  g_string_append_c(text, '\n');
}

static void tell_remedy(const ExaminedAttribute *examined, GString *text) {
  if (!examined->remedy) {
    g_string_append_printf(text, "  Restore from a backup, or encode again with %s.\n",
                           ENCODERS[examined->attribute->kind]);
    return;
  }
  g_auto(GStrv) lines = g_strsplit(examined->remedy, "\n", -1);
  for (char **line = lines; *line; line++) g_string_append_printf(text, "  %s\n", *line);
}

static void tell_attribute(const RegistryEntry *entry, const ExaminedAttribute *examined,
                           GString *text) {
  const ComponentSet lost = faulty_files(&examined->faults) & ~examined->repairable;
  tell_faults(examined, lost, text);
  if (lost) tell_remedy(examined, text);
  tell_faults(examined, examined->repairable, text);
  if (examined->repairable) tell_repair_command(entry, text);
  if (examined->note) {
    g_string_append_printf(text, "note: %s %s\n", examined->attribute->name, examined->note);
  }
}

/* What is odd about the entry, but does not keep CQP from giving right answers. */
static void tell_entry_notes(const RegistryEntry *entry, GString *text) {
  const char *charset = registry_entry_charset(entry);
  if (strcmp(entry->id, entry->name) != 0) {
    g_string_append_printf(text, "note: %s has the ID %s, which is not its name\n", entry->path,
                           entry->id);
  }
  if (entry->charset_guessed) {
    g_string_append(text, "note: the charset is not on record, so the encoding was not verified\n");
  } else if (!charset_named(charset)) {
    g_autofree char *shown = backquoted(charset);
    g_string_append_printf(
        text, "note: CWB knows no charset %s, so the encoding was not verified\n", shown);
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

static void tell_manifest_note(const CwbcCorpus *corpus, GString *text) {
  const Manifest *manifest = NULL;
  g_autoptr(GError) fault = NULL;
  if (!corpus_manifest(corpus, &manifest, &fault)) {
    g_auto(GStrv) lines = g_strsplit(fault->message, "\n", -1);
    g_autofree char *indented = g_strjoinv("\n  ", lines);
    g_string_append_printf(text, "note: %s\n", indented);
  } else if (manifest && manifest_is_stale(manifest, corpus_entry(corpus))) {
    g_string_append_printf(text, "note: %s/%s describes an earlier corpus and is not used\n",
                           corpus_entry(corpus)->home, MANIFEST_NAME);
  }
}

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

uint32_t tell_findings(const Examination *examination, GString *text) {
  const RegistryEntry *entry = examination->entry;
  const bool folder_missing = is_folder_missing(examination);
  uint32_t faults = folder_missing ? 1 : 0;
  if (folder_missing) {
    g_string_append_printf(text,
                           "%s: the data folder %s is missing\n"
                           "  Correct HOME there, or restore the folder from a backup.\n",
                           entry->path, entry->home);
  }
  for (guint i = 0; !folder_missing && i < entry->attributes->len; i++) {
    const ExaminedAttribute *examined = &examination->attributes[i];
    tell_attribute(entry, examined, text);
    faults += (uint32_t)__builtin_popcount(faulty_files(&examined->faults));
  }
  tell_entry_notes(entry, text);
  tell_manifest_note(examination->corpus, text);
  tell_verdict(examination, faults, text);
  return faults;
}

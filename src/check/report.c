/* Puts the findings of a survey into words. */
#include "base/shell.h"
#include "base/text.h"
#include "check/run.h"
#include "corpus/folder_entry.h"

static const char *const LAST_RESORTS[] = {
    [CWBC_COLUMN] = "cwbc build or cwb-encode",
    [CWBC_STRUCTURE] = "cwbc build, cwb-encode or cwb-s-encode",
    [CWBC_ALIGNMENT] = "cwb-align-encode",
};

static void tell_faults(const Subject *subject, ComponentSet chosen, GString *text) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(chosen & COMPONENT_BIT(component))) continue;
    g_string_append_printf(text, "%s: %s %s\n", subject->attribute->name,
                           subject->attribute->paths.of[component], subject->faults[component]);
  }
}

void survey_tell_repairs(const Survey *survey, GString *text) {
  for (guint i = 0; i < survey->entry->attributes->len; i++) {
    const Subject *subject = &survey->subjects[i];
    if (!subject->repairable) continue;
    tell_faults(subject, subject->repairable, text);
    g_string_append(text, "  Repaired.\n");
  }
}

static void tell_repair_command(const RegistryEntry *entry, GString *text) {
  g_autofree char *folder = g_path_get_dirname(entry->path);
  g_string_append(text, "  To repair: cwbc check --repair -r");
  shell_append(text, folder);
  shell_append(text, entry->name);
  g_string_append_c(text, '\n');
}

static void tell_remedy(const Subject *subject, GString *text) {
  if (!subject->remedy) {
    g_string_append_printf(text, "  Restore from a backup, or encode again with %s.\n",
                           LAST_RESORTS[subject->attribute->kind]);
    return;
  }
  g_auto(GStrv) lines = g_strsplit(subject->remedy, "\n", -1);
  for (char **line = lines; *line; line++) g_string_append_printf(text, "  %s\n", *line);
}

static void tell_subject(const Survey *survey, const Subject *subject, GString *text) {
  const ComponentSet lost = subject->faulty & ~subject->repairable;
  tell_faults(subject, lost, text);
  if (lost) tell_remedy(subject, text);
  tell_faults(subject, subject->repairable, text);
  if (subject->repairable) tell_repair_command(survey->entry, text);
  if (subject->note) {
    g_string_append_printf(text, "note: %s %s\n", subject->attribute->name, subject->note);
  }
}

/* What is odd about the entry, but does not keep CQP from giving right answers. */
static void tell_entry_notes(const RegistryEntry *entry, GString *text) {
  const char *charset = registry_entry_charset(entry);
  if (strcmp(entry->id, entry->name) != 0) {
    g_string_append_printf(text, "note: %s has the ID %s, which is not its name\n", entry->path,
                           entry->id);
  }
  if (!charset_named(charset)) {
    g_autofree char *shown = backquoted(charset);
    g_string_append_printf(
        text, "note: CWB knows no charset %s, so the encoding was not verified\n", shown);
  }
  g_autoptr(RegistryEntry) found = entry_of_folder(entry->home, NULL);
  for (guint i = 0; found && i < found->attributes->len; i++) {
    const RegistryAttribute *attribute = found->attributes->pdata[i];
    if (registry_entry_attribute(entry, attribute->kind, attribute->name)) continue;
    g_autofree char *shown = excerpt(attribute->name, strlen(attribute->name));
    g_string_append_printf(text, "note: %s has files for which %s lacks the line '%s %s'\n",
                           entry->home, entry->path, registry_keyword(attribute->kind), shown);
  }
}

static void tell_verdict(const Survey *survey, GString *text) {
  g_autofree char *shown = g_ascii_strup(survey->entry->name, -1);
  const uint32_t faults = survey_faults(survey, false);
  const guint attributes = survey->entry->attributes->len;
  if (faults > 0) {
    g_string_append_printf(text, "%s is damaged: %u fault%s\n", shown, faults, plural(faults));
    return;
  }
  g_string_append_printf(text, "%s is sound: %u attribute%s", shown, attributes,
                         plural(attributes));
  if (survey->tokens != CWBC_NONE) {
    g_string_append_printf(text, ", %u token%s", survey->tokens, plural(survey->tokens));
  }
  g_string_append_c(text, '\n');
}

void survey_tell(const Survey *survey, GString *text) {
  const RegistryEntry *entry = survey->entry;
  if (survey->homeless) {
    g_string_append_printf(text,
                           "%s: the data folder %s is missing\n"
                           "  Correct HOME there, or restore the folder from a backup.\n",
                           entry->path, entry->home);
  }
  for (guint i = 0; !survey->homeless && i < entry->attributes->len; i++) {
    tell_subject(survey, &survey->subjects[i], text);
  }
  tell_entry_notes(entry, text);
  tell_verdict(survey, text);
}

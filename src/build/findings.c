#include "build/findings.h"

#include <inttypes.h>

#include "base/shell.h"
#include "build/caveats.h"
#include "encode/store.h"

/* A long list is shortened; the registry and 'cwbc describe' have all of it. */
enum { ITEMS_SHOWN = 40 };

static void describe_input(const Inference *inference, GString *summary) {
  const GArray *inputs = inference->encoded->inputs;
  g_string_append_printf(summary, "Read        %s", g_array_index(inputs, Input, 0).name);
  if (inputs->len > 1) g_string_append_printf(summary, " and %u more", inputs->len - 1);
  g_string_append_printf(summary, " as %s", inference->format.description);
  if (inference->options->encoding)
    g_string_append_printf(summary, ", from %s", inference->options->encoding);
  g_string_append_c(summary, '\n');
  if (inference->format.skipped_rows == 0) return;
  g_string_append_printf(
      summary, "Header      in line %" PRIu64 "%s\n", inference->format.header_line,
      inference->format.skipped_rows > 1 ? "; the title above it is skipped" : "");
}

static const char *column_source(const Inference *inference) {
  static const char *const SOURCES[] = {
      [NAMED_NOWHERE] = " (assumed; --columns names them)",
      [NAMED_BY_COMMENT] = " (from the #vrt comment)",
      [NAMED_BY_HEADER] = " (from the header)",
      [NAMED_BY_FORMAT] = "",
  };
  if (inference->is_given) return "";
  if (inference->existing) return " (from the corpus)";
  return inference->fields[1] ? SOURCES[inference->format.name_source] : "";
}

static void describe_columns(const Inference *inference, GString *summary) {
  g_string_append(summary, "Columns    ");
  for (size_t i = 0; inference->fields[i] && i <= ITEMS_SHOWN; i++) {
    g_string_append_printf(summary, " %s", i < ITEMS_SHOWN ? inference->fields[i] : "...");
  }
  g_string_append_printf(summary, "%s\n", column_source(inference));
  if (!inference->format.may_have_header) return;
  g_string_append(summary, "Header      none; if the first row names the columns, add --header\n");
}

static void describe_structure(const Inference *inference, uint32_t number, GString *summary) {
  const TagTable *tags = inference->tags;
  const KnownTag *structure = &tags->structures[number];
  g_string_append(summary, structure->name);
  size_t shown = 0;
  for (size_t i = 0; i < tags->attribute_count && shown <= ITEMS_SHOWN; i++) {
    if (tags->attributes[i].structure != number) continue;
    g_string_append(summary, shown == 0 ? " with " : ", ");
    g_string_append(summary, shown++ < ITEMS_SHOWN ? tags->attributes[i].name : "...");
  }
  const EncodedTag *balance = &inference->encoded->structures[number];
  if (structure->by_empty_lines) {
    g_string_append(summary, " (each ends at an empty line)");
  } else if (inference->format.reader->implicit_regions && number == tags->sentence) {
    return;
  } else if (structure->depth == DEPTH_FLAT) {
    g_string_append_printf(summary, " (flat: the tags %s)",
                           balance->lone_tags ? "close themselves" : "do not balance");
  } else if (structure->depth > 0) {
    g_string_append_printf(summary, " (nested, down to %s%u)", structure->name, structure->depth);
  }
}

void findings_describe(const Inference *inference, GString *summary) {
  const TagTable *tags = inference->tags;
  describe_input(inference, summary);
  describe_columns(inference, summary);
  if (tags->listed_count == 0) g_string_append(summary, "Structures  none\n");
  for (size_t i = 0; i < MIN(tags->listed_count, ITEMS_SHOWN + 1); i++) {
    g_string_append(summary, i == 0 ? "Structures  " : "            ");
    if (i < ITEMS_SHOWN) describe_structure(inference, tags->listed[i], summary);
    g_string_append(summary, i < ITEMS_SHOWN ? "\n" : "...\n");
  }
  g_auto(GStrv) changes = g_strsplit(inference->changes->str, "\n", -1);
  for (size_t i = 0; changes[i] && *changes[i]; i++) {
    g_string_append_printf(summary, "%s%s\n", i == 0 ? "Renamed     " : "            ", changes[i]);
  }
}

/* ---- The same with CWB's flags ---- */

static void add_flag(GString *command, const char *flag, const char *argument) {
  shell_append(command, flag);
  shell_append(command, argument);
}

static void add_column_flags(const Inference *inference, GString *command) {
  char *const *field = inference->fields;
  if (inference->format.reader->numbered) {
    const bool keeps_numbers = strcmp(*field, "-") != 0;
    shell_append(command, keeps_numbers ? "-N" : "-n");
    if (keeps_numbers) shell_append(command, *field);
    field++;
  }
  bool first = true;
  for (; *field; field++) {
    if (strcmp(*field, "-") == 0) continue;
    if (!first || strcmp(*field, "word") != 0) add_flag(command, first ? "-p" : "-P", *field);
    first = false;
  }
  if (first) add_flag(command, "-p", "-");
}

static void add_structure_flags(const Inference *inference, GString *command) {
  const TagTable *tags = inference->tags;
  for (size_t i = 0; i < tags->listed_count; i++) {
    const uint32_t number = tags->listed[i];
    g_autofree char *declaration = structure_declaration(tags, number);
    if (!inference->format.reader->implicit_regions) {
      add_flag(command, structure_flag(tags, number), declaration);
    } else if (number == tags->sentence) {
      add_flag(command, "-L", tags->structures[number].name);
    }
  }
}

/* -0 refuses a name that CWB cannot read in a tag, and one that has been declared. */
static void add_ignore_flags(char *const *tags, const RegistryEntry *entry, GString *command) {
  for (; *tags; tags++) {
    const char *end = *tags + strlen(*tags);
    if (**tags && skip_name(*tags, end, false) == end &&
        !g_strv_contains((const char *const *)tags + 1, *tags) &&
        !registry_entry_attribute(entry, CWBC_STRUCTURE, *tags)) {
      add_flag(command, "-0", *tags);
    }
  }
}

void findings_show_commands(const Inference *inference, const RegistryEntry *entry,
                            GString *summary) {
  g_autofree char *registry = g_path_get_dirname(entry->path);
  g_string_append_printf(summary, "Tokens      %" PRIu64 "\n", inference->encoded->tokens);
  g_autofree char *caveats = caveats_describe(inference, entry);
  g_string_append_printf(summary, "\nNothing is written. With CWB's flags, the %s is:\n\nmkdir -p",
                         *caveats ? "nearest" : "same");
  add_flag(summary, entry->home, registry);
  g_string_append(summary, "\ncwb-encode");
  add_flag(summary, "-d", entry->home);
  add_flag(summary, "-R", entry->path);
  for (size_t i = 0; i < inference->files->len; i++)
    add_flag(summary, "-f", inference->files->pdata[i]);
  shell_append(summary, inference->format.keeps_entities ? "-sB" : "-xsB");
  add_flag(summary, "-c", "utf8");
  add_column_flags(inference, summary);
  add_structure_flags(inference, summary);
  add_ignore_flags(inference->ignored, entry, summary);
  g_string_append(summary, inference->options->output.no_compress ? "\ncwb-makeall" : "\ncwb-make");
  g_autofree char *id = g_ascii_strup(entry->id, -1);
  add_flag(summary, "-r", registry);
  shell_append(summary, id);
  g_string_append_c(summary, '\n');
  g_string_append(summary, caveats);
}

#include "build/findings.h"

#include <inttypes.h>

#include "base/shell.h"
#include "build/caveats.h"
#include "write/summary.h"

/* A long list is shortened; the registry and 'cwbc describe' have all of it. */
enum { ITEMS_SHOWN = 40 };

static void describe_input(const Inference *inference, GString *summary) {
  const GArray *inputs = inference->encoded->inputs;
  g_string_append_printf(summary, "Read        %s", g_array_index(inputs, Input, 0).name);
  if (inputs->len > 1) g_string_append_printf(summary, " and %u more", inputs->len - 1);
  g_string_append_printf(summary, " as %s", inference->fields.format.description);
  if (inference->options->encoding)
    g_string_append_printf(summary, ", from %s", inference->options->encoding);
  g_string_append_c(summary, '\n');
  if (inference->fields.format.skipped_rows == 0) return;
  g_string_append_printf(
      summary, "Header      in line %" PRIu64 "%s\n", inference->fields.format.header_line,
      inference->fields.format.skipped_rows > 1 ? "; the title above it is skipped" : "");
}

static const char *column_source(const Inference *inference) {
  static const char *const SOURCES[] = {
      [NAMED_NOWHERE] = " (assumed; --columns names them)",
      [NAMED_BY_COMMENT] = " (from the #vrt comment)",
      [NAMED_BY_HEADER] = " (from the header)",
      [NAMED_BY_FORMAT] = "",
  };
  if (inference->fields.is_given) return "";
  if (inference->existing) return " (from the corpus)";
  return inference->fields.columns->len > 1 ? SOURCES[inference->fields.format.name_source] : "";
}

static void describe_columns(const Inference *inference, GString *summary) {
  g_string_append(summary, "Columns    ");
  const GPtrArray *fields = inference->fields.columns;
  for (guint i = 0; i < MIN(fields->len, ITEMS_SHOWN + 1); i++) {
    g_autofree char *column =
        fields->pdata[i] ? schema_item_argument(fields->pdata[i]) : g_strdup("-");
    g_string_append_printf(summary, " %s", i < ITEMS_SHOWN ? column : "...");
  }
  g_string_append_printf(summary, "%s\n", column_source(inference));
  if (!inference->fields.format.may_have_header) return;
  g_string_append(summary, "Header      none; if the first row names the columns, add --header\n");
}

static void describe_element(const Inference *inference, size_t index, GString *summary) {
  const Element *element = inference->schema->elements->pdata[index];
  const uint32_t tag = inference->tags->listed[index];
  g_string_append(summary, element->tag.name);
  for (guint i = 0; i < MIN(element->attributes->len, ITEMS_SHOWN + 1); i++) {
    const TagAttribute *attribute = element->attributes->pdata[i];
    g_string_append(summary, i == 0 ? " with " : ", ");
    g_string_append(summary, i < ITEMS_SHOWN ? attribute->name : "...");
  }
  if (element->by_empty_lines) {
    g_string_append(summary, " (each ends at an empty line)");
  } else if (inference->fields.format.reader->implicit_regions &&
             tag == inference->tags->sentence) {
    return;
  } else if (element->flat && inference->tags->structures[tag].is_declared) {
    g_string_append(summary, " (flat)");
  } else if (element->flat) {
    g_string_append_printf(
        summary, " (flat: the tags %s)",
        inference->encoded->structures[tag].lone_tags ? "close themselves" : "do not balance");
  } else if (element->depth > 0) {
    g_string_append_printf(summary, " (nested, down to %s%u)", element->tag.name, element->depth);
  }
}

void findings_describe(const Inference *inference, GString *summary) {
  const size_t count = inference->schema->elements->len;
  describe_input(inference, summary);
  describe_columns(inference, summary);
  if (count == 0) g_string_append(summary, "Structures  none\n");
  for (size_t i = 0; i < MIN(count, ITEMS_SHOWN + 1); i++) {
    g_string_append(summary, i == 0 ? "Structures  " : "            ");
    if (i < ITEMS_SHOWN) describe_element(inference, i, summary);
    g_string_append(summary, i < ITEMS_SHOWN ? "\n" : "...\n");
  }
  summary_add_renamed(summary, inference->schema);
}

/* ---- The same with CWB's flags ---- */

/* The schema as far as cwb-encode can read it from these inputs. A first field that numbers the
 * tokens has a flag of its own, and regions without tags are there only as sentences. */
static void add_declarations(const Inference *inference, GString *command) {
  const Reader *reader = inference->fields.format.reader;
  const Column *numbers = reader->numbered ? inference->fields.columns->pdata[0] : NULL;
  g_autofree char *number_column = numbers ? schema_item_argument(numbers) : NULL;
  if (reader->numbered && !numbers) shell_append(command, "-n");
  shell_append_option(command, "-N", number_column);

  const Schema *schema = inference->schema;
  g_autoptr(Schema) declared = schema_new(schema->charset);
  for (guint i = numbers != NULL; i < schema->columns->len; i++) {
    schema_item_add_copy(declared->columns, schema->columns->pdata[i]);
  }
  if (declared->columns->len == 0) shell_append_option(command, "-p", "-");
  for (guint i = 0; i < schema->elements->len; i++) {
    const Element *element = schema->elements->pdata[i];
    if (!reader->implicit_regions) {
      g_ptr_array_add(declared->elements, element_copy(element));
    } else if (inference->tags->listed[i] == inference->tags->sentence) {
      g_ptr_array_add(declared->elements,
                      element_parse(CWBC_DECLARE_SENTENCES, element->tag.name, NULL));
    }
  }
  schema_append_flags(declared, command);
}

/* -0 refuses a name that CWB cannot read in a tag, and one that has been declared. */
static void add_ignore_flags(char *const *tags, const RegistryEntry *entry, GString *command) {
  for (; *tags; tags++) {
    const char *end = *tags + strlen(*tags);
    if (**tags && skip_name(*tags, end, false) == end &&
        !g_strv_contains((const char *const *)tags + 1, *tags) &&
        !registry_entry_attribute(entry, CWBC_STRUCTURE, *tags)) {
      shell_append_option(command, "-0", *tags);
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
  shell_append(summary, entry->home);
  shell_append(summary, registry);
  g_string_append(summary, "\ncwb-encode");
  shell_append_option(summary, "-d", entry->home);
  shell_append_option(summary, "-R", entry->path);
  for (size_t i = 0; i < inference->files->len; i++)
    shell_append_option(summary, "-f", inference->files->pdata[i]);
  const DecodedSchema *decoded = &inference->fields.decoded;
  const bool skips_empty = g_array_index(inference->encoded->inputs, Input, 0).dialect.skip_empty;
  g_string_append_printf(summary, " -%s%s%s", inference->fields.format.keeps_entities ? "" : "x",
                         skips_empty ? "s" : "", decoded->keeps_blanks ? "" : "B");
  shell_append_option(summary, "-U", decoded->keeps_empty ? "" : NULL);
  shell_append_option(summary, "-c", inference->schema->charset);
  add_declarations(inference, summary);
  add_ignore_flags(inference->ignored, entry, summary);
  g_string_append(summary, inference->options->output.no_compress ? "\ncwb-makeall" : "\ncwb-make");
  g_autofree char *id = g_ascii_strup(entry->id, -1);
  shell_append_option(summary, "-r", registry);
  shell_append(summary, id);
  g_string_append_c(summary, '\n');
  g_string_append(summary, caveats);
}

/* Words build's report on the format, the columns and the elements. */
#include "build/findings.h"

#include <inttypes.h>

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

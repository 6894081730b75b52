#include "encode/region_table.h"

#include <inttypes.h>

#include "encode/annotation.h"

bool region_table_open(RegionTable *table, GError **error) {
  const TextStreamOptions source = {.to = table->charset->iconv_name, .commands = true};
  const char *input = table->options->input ? table->options->input : "-";
  table->cache = g_new0(NfcCache, 1);
  table->lines = line_reader_open(table->context, input, &source, error);
  return table->lines && (buffer_reserve(&table->value, 0) || fail_memory(error));
}

void region_table_clear(RegionTable *table) {
  line_reader_free(table->lines);
  g_free(table->cache);
  buffer_clear(&table->scratch);
  buffer_clear(&table->value);
}

static void warn_once(const RegionTable *table, bool *warned, const char *message) {
  if (*warned) return;
  *warned = true;
  context_warn(table->context, "%s:%" PRIu64 ": %s", line_reader_name(table->lines),
               line_reader_number(table->lines), message);
}

/* Writes "b a" as "|b|a|". */
static void put_bars_for_blanks(const char *text, Buffer *set) {
  set->size = 0;
  buffer_append_byte(set, '|');
  while (*(text += strspn(text, " "))) {
    const size_t length = strcspn(text, " ");
    buffer_append(set, text, length);
    buffer_append_byte(set, '|');
    text += length;
  }
}

/* Makes `text` a set with bars. Under -s the first value decides how all are read. */
static bool read_set(RegionTable *table, const char **text, size_t *length, GError **error) {
  const SetSyntax own = **text == '|' ? SETS_WITH_BARS : SETS_WITH_BLANKS;
  if (table->syntax == SETS_UNSEEN || !table->options->strict_sets) table->syntax = own;
  if (table->syntax == SETS_WITH_BARS) {
    if (own != SETS_WITH_BARS && strchr(*text, ' ')) {
      warn_once(table, &table->warned_of_syntax,
                "this set has no bars, unlike the first, so its blanks divide nothing");
    }
    return true;
  }
  if (strchr(*text, '|')) {
    return line_reader_fail(table->lines, error, "%s",
                            own == SETS_WITH_BARS
                                ? "this set has bars, but the first had none\nWrite all alike, or "
                                  "leave out -s."
                                : "this set has a bar, but none at its start\nWrite it as |a|b|, "
                                  "or with blanks between its members.");
  }
  put_bars_for_blanks(*text, &table->scratch);
  *text = table->scratch.data;
  *length = table->scratch.size;
  return buffer_check(&table->scratch, error);
}

static bool read_value(RegionTable *table, const char *text, size_t length, GError **error) {
  const bool sets = table->options->sets;
  if (table->options->warn_of_blanks && !sets && length > 0 &&
      (text[0] == ' ' || text[length - 1] == ' ')) {
    warn_once(
        table, &table->warned_of_blanks,
        "blanks around values are kept in spite of -B, as in CWB\nRemove them from the table.");
  }
  if (sets && !read_set(table, &text, &length, error)) return false;
  const ValueRules rules = {.charset = table->charset, .feature_set = sets};
  const unsigned faults = value_append(&rules, table->cache, text, length, &table->value);
  if (faults & VALUE_REFUSED) {
    return line_reader_fail(table->lines, error,
                            "the value is not valid %s\nGive the table's charset with -c, as in "
                            "'-c utf8'. With -C it must be that of the corpus.",
                            table->charset->name);
  }
  if (faults & VALUE_BAD_SET) {
    return line_reader_fail(table->lines, error,
                            "this set has a bar at one end only\nWrite it as |a|b|.");
  }
  if (faults & VALUE_CUT) {
    return line_reader_fail(table->lines, error, "the value is longer than %d bytes\nShorten it.",
                            LIMIT_VALUE);
  }
  return buffer_check(&table->value, error);
}

static bool refuse_line(const RegionTable *table, const char *line, GError **error) {
  g_autofree char *shown = annotation_show_line(line);
  return line_reader_fail(table->lines, error,
                          "%s is not a region\nEach line needs the first and the last position, "
                          "counted from 0%s, with single tabs between.",
                          shown, table->options->valued ? ", and a value" : "");
}

bool region_table_next(RegionTable *table, GError **error) {
  char *line = NULL;
  size_t length = 0;
  if (!line_reader_next(table->lines, &line, &length, error)) return false;
  table->ended = !line;
  if (!line) return true;
  const char *at = line;
  int32_t first = 0;
  int32_t last = 0;
  if (!annotation_read_number(&at, &first) || *at++ != '\t' ||
      !annotation_read_number(&at, &last) || first < 0 || last < 0 ||
      (*at ? *at != '\t' || strchr(at + 1, '\t') : table->options->valued)) {
    return refuse_line(table, line, error);
  }
  if (first > last) {
    return line_reader_fail(
        table->lines, error,
        "the region ends at %d, before its start at %d\nGive the first position "
        "first.",
        last, first);
  }
  table->range = (CwbcRange){(uint32_t)first, (uint32_t)last};
  table->value.size = 0;
  if (table->options->valued)
    return read_value(table, at + 1, length - (size_t)(at + 1 - line), error);
  if (*at) {
    warn_once(table, &table->warned_of_values, "values are dropped under -S\nUse -V to keep them.");
  }
  return true;
}

/* Descriptions for a terminal. */
#include "base/text.h"
#include "describe/describe.h"
#include "describe/table.h"

enum { LINE_WIDTH = 100, VALUES_IN_LINE = 10, GAP = 2 };

static size_t display_width(const char *text) {
  size_t width = 0;
  for (; *text; text = g_utf8_next_char(text)) {
    const gunichar character = g_utf8_get_char(text);
    width += g_unichar_iszerowidth(character) ? 0 : g_unichar_iswide(character) ? 2 : 1;
  }
  return width;
}

static void add_blanks(GString *text, size_t count) {
  g_string_append_printf(text, "%*s", (int)count, "");
}

static void end_line(GString *text) {
  while (text->len > 0 && text->str[text->len - 1] == ' ') g_string_truncate(text, text->len - 1);
  g_string_append_c(text, '\n');
}

/* The headings count as the first row. */
static char *cell_at(const DisplayTable *table, size_t index) {
  if (index < table->width) return g_strdup(table->columns[index].heading);
  return printable(table->cells->pdata[index - table->width]);
}

static void tell_table(const DisplayTable *table, GString *text) {
  const size_t count = table->width + table->cells->len;
  g_autofree size_t *widths = g_new0(size_t, table->width);
  for (size_t i = 0; i < count; i++) {
    g_autofree char *cell = cell_at(table, i);
    widths[i % table->width] = MAX(widths[i % table->width], display_width(cell));
  }
  for (size_t i = 0; i < count; i++) {
    const size_t column = i % table->width;
    g_autofree char *cell = cell_at(table, i);
    const size_t padding = widths[column] - display_width(cell);
    const bool numeric = table->columns[column].numeric;
    add_blanks(text, numeric ? padding : 0);
    g_string_append(text, cell);
    add_blanks(text, (numeric ? 0 : padding) + GAP);
    if (column + 1 == table->width) end_line(text);
  }
}

/* Prints an empty line and the table, unless that has no rows. */
static void tell_further_table(const DisplayTable *table, GString *text) {
  if (table->cells->len == 0) return;
  g_string_append_c(text, '\n');
  tell_table(table, text);
}

static void tell_fact(GString *text, const char *label, const char *fact) {
  g_autofree char *shown = printable(fact);
  g_string_append_printf(text, "  %-9s %s\n", label, shown);
}

static void tell_head(const Profile *profile, GString *text) {
  g_autofree char *name = g_ascii_strup(profile->name, -1);
  g_autofree char *title = printable(profile->title);
  g_autofree char *size = g_strdup_printf("%s token%s, %s on disk", grouped(profile->tokens).text,
                                          plural(profile->tokens), byte_size(profile->bytes).text);
  g_string_append_printf(text, "%s%s%s\n", name, *title ? ": " : "", title);
  tell_fact(text, "size", size);
  tell_fact(text, "charset", profile->charset);
  if (profile->language) tell_fact(text, "language", profile->language);
  tell_fact(text, "data", profile->home);
  tell_fact(text, "registry", profile->entry_path ? profile->entry_path : "no entry");
}

/* Lists as many of the commonest values as fit in `room` columns, and at least one. */
static char *list_commonest(const AttributeProfile *attribute, size_t room) {
  GString *line = g_string_new(NULL);
  for (size_t rank = 0; rank < MIN(attribute->common_count, VALUES_IN_LINE); rank++) {
    const CommonValue *common = &attribute->common[rank];
    g_autofree char *value = excerpt(common->value, strlen(common->value));
    g_autofree char *item = g_strdup_printf("%s%s (%s)", rank ? "  " : "", *value ? value : "\"\"",
                                            grouped(common->tokens).text);
    if (rank > 0 && display_width(line->str) + display_width(item) > room) break;
    g_string_append(line, item);
  }
  return g_string_free(line, FALSE);
}

static void tell_commonest(const Profile *profile, GString *text) {
  static const DisplayColumn COLUMNS[] = {{"Attribute", false},
                                          {"Commonest values (tokens)", false}};
  g_auto(DisplayTable) table = table_new(COLUMNS, G_N_ELEMENTS(COLUMNS));
  size_t indent = strlen(COLUMNS[0].heading);
  for (size_t i = 0; i < profile->count; i++) {
    indent = MAX(indent, display_width(profile->attributes[i].name));
  }
  for (size_t i = 0; i < profile->count; i++) {
    const AttributeProfile *attribute = &profile->attributes[i];
    if (attribute->common_count == 0) continue;
    g_autofree char *line = list_commonest(attribute, LINE_WIDTH - MIN(indent + GAP, LINE_WIDTH));
    table_add(&table, attribute->name);
    table_add(&table, line);
  }
  tell_further_table(&table, text);
}

/* "s" and "s_n" explain themselves. "div1" may be a tag or a level, and "a_b_c" splits two ways. */
static bool name_says_all(const AttributeProfile *attribute) {
  if (attribute->source_name || attribute->holds_sets) return false;
  if (!attribute->element) return true;
  return !strchr(attribute->element, '_') &&
         !g_ascii_isdigit(attribute->name[strlen(attribute->name) - 1]);
}

static void tell_schema(const Profile *profile, GString *text) {
  static const DisplayColumn COLUMNS[] = {{"Attribute", false},     {"In the source", false},
                                          {"Sets", false},          {"Element", false},
                                          {"Tag attribute", false}, {"Level", true}};
  g_auto(DisplayTable) table = table_new(COLUMNS, G_N_ELEMENTS(COLUMNS));
  for (size_t i = 0; i < profile->count; i++) {
    const AttributeProfile *attribute = &profile->attributes[i];
    if (name_says_all(attribute)) continue;
    table_add(&table, attribute->name);
    table_add(&table, attribute->source_name);
    table_add(&table, attribute->holds_sets ? "yes" : "");
    table_add(&table, attribute->element);
    table_add(&table, attribute->tag_attribute);
    table_add(&table, attribute->element ? grouped(attribute->level).text : "");
  }
  tell_further_table(&table, text);
}

void describe_as_text(const Profile *profile, GString *text) {
  tell_head(profile, text);
  for (CwbcAttributeKind kind = CWBC_COLUMN; kind <= CWBC_ALIGNMENT; kind++) {
    g_auto(DisplayTable) table = table_of_attributes(profile, kind);
    tell_further_table(&table, text);
  }
  tell_schema(profile, text);
  tell_commonest(profile, text);
}

static void add_listed_corpus(DisplayTable *table, const ListedCorpus *listed) {
  const Profile *profile = &listed->profile;
  const bool known = !listed->problem;
  g_autofree char *name = g_ascii_strup(listed->name, -1);
  table_add(table, name);
  table_add(table, known ? grouped(profile->tokens).text : "?");
  table_add(table, known ? grouped(profile_count(profile, CWBC_COLUMN)).text : "?");
  table_add(table, known ? grouped(profile_count(profile, CWBC_STRUCTURE)).text : "?");
  table_add(table, known ? byte_size(profile->bytes).text : "?");
  table_add(table, known ? profile->title : listed->problem);
}

void list_as_text(const GArray *corpora, const char *registry, GString *text) {
  static const DisplayColumn COLUMNS[] = {{"Corpus", false}, {"Tokens", true},
                                          {"Columns", true}, {"Structures", true},
                                          {"On disk", true}, {"Title", false}};
  if (corpora->len == 0) {
    g_auto(GStrv) folders = registry_folders(registry);
    g_autofree char *places = g_strjoinv(", ", folders);
    g_string_append_printf(text,
                           "There is no corpus in the registry (%s).\n"
                           "Name another with -r, or make a corpus with 'cwbc build FILE'.\n",
                           places);
    return;
  }
  g_auto(DisplayTable) table = table_new(COLUMNS, G_N_ELEMENTS(COLUMNS));
  for (guint i = 0; i < corpora->len; i++)
    add_listed_corpus(&table, &g_array_index(corpora, ListedCorpus, i));
  tell_table(&table, text);
}

/* Names build's columns, and matches each input's fields to them. */
#include "build/infer_columns.h"

#include "base/text.h"
#include "format/schema_names.h"
#include "text/charset.h"

void field_layout_clear(FieldLayout *layout) {
  g_clear_pointer(&layout->columns, g_ptr_array_unref);
  g_clear_pointer(&layout->found, g_ptr_array_unref);
  input_format_clear(&layout->format);
  schema_free(layout->decoded.schema);
}

char *source_name_of(const EncodedText *encoded, const char *name) {
  g_autofree char *start = g_strndup(name, MIN(strlen(name), LIMIT_VALUE));
  g_autofree char *text = to_utf8(encoded->tag_rules.charset, start);
  return g_utf8_normalize(text, -1, G_NORMALIZE_NFC);
}

static bool match_all(const GPtrArray *known, const GPtrArray *matches) {
  return known->len == matches->len && !g_ptr_array_find((GPtrArray *)matches, NULL, NULL);
}

/* Makes each field a column of the schema, as the one of `columns` in its place. */
static void copy_columns(FieldLayout *layout, const GPtrArray *columns) {
  layout->columns = g_ptr_array_new();
  for (guint i = 0; i < columns->len; i++) {
    g_ptr_array_add(layout->columns,
                    schema_item_add_copy(layout->schema->columns, columns->pdata[i]));
  }
}

/* ---- Before any input ---- */

/* Unlike a name in a header, one that the user gives may keep its hyphens. */
static char *legal_declaration(const Column *given) {
  g_autofree char *lower = g_ascii_strdown(given->name, -1);
  g_autofree char *name =
      registry_name_suits_cqp(lower) ? g_strdup(lower) : legal_column_name(given->name);
  return g_strconcat(name, given->holds_sets ? "/" : "", NULL);
}

static bool add_given_field(FieldLayout *layout, GPtrArray *given, const char *field,
                            GError **error) {
  Column *column = NULL;
  if (strcmp(field, "-") != 0) {
    const Column *spelled = declare_column(given, field, error);
    if (!spelled) return false;
    g_autofree char *declaration = layout->existing ? g_strdup(field) : legal_declaration(spelled);
    column = declare_column(layout->schema->columns, declaration, error);
    if (!column) return false;
    column->source_name = g_strdup(spelled->name);
  }
  g_ptr_array_add(layout->columns, column);
  return true;
}

static bool read_given(FieldLayout *layout, const char *list, GError **error) {
  g_auto(GStrv) fields = g_strsplit(list, ",", LIMIT_COLUMNS + 1);
  if (g_strv_length(fields) > LIMIT_COLUMNS) {
    return fail(error, CWBC_ERROR_LIMIT,
                "--columns names more than the limit of %d columns\nLeave out the last ones.",
                LIMIT_COLUMNS);
  }
  g_autoptr(GPtrArray) given = schema_items_new();
  layout->columns = g_ptr_array_new();
  for (char **field = fields; *field; field++) {
    if (!add_given_field(layout, given, g_strstrip(*field), error)) return false;
  }
  if (given->len == 0) {
    return fail(error, CWBC_ERROR_USAGE,
                "--columns names no column\nName at least one, as in --columns word,pos.");
  }
  if (!layout->existing && !schema_item_find(layout->schema->columns, "word")) {
    context_warn(layout->encoded->context,
                 "no column is called word, and CQP cannot query a corpus without one\nName the "
                 "tokens' column so in --columns.");
  }
  return true;
}

/* The corpus knows best what its columns are called, and may know that one holds sets. */
static bool agree_with_corpus(const FieldLayout *layout, GError **error) {
  const GPtrArray *columns = layout->schema->columns;
  g_autoptr(GPtrArray) matches = schema_match_columns(layout->existing->columns, columns);
  if (!match_all(layout->existing->columns, matches)) {
    g_autofree char *given = schema_list_names(columns, "");
    g_autofree char *stored = schema_list_names(layout->existing->columns, "");
    return fail(error, CWBC_ERROR_USAGE,
                "--columns names %s, but the corpus has the columns %s\nThe new text must supply "
                "just those; '-' skips a field.",
                given, stored);
  }
  for (guint i = 0; i < columns->len; i++) {
    const Column *stored = matches->pdata[i];
    Column *column = columns->pdata[i];
    g_free(column->name);
    column->name = g_strdup(stored->name);
    column->holds_sets |= stored->holds_sets;
  }
  return true;
}

bool field_layout_preset(FieldLayout *layout, const char *given, GError **error) {
  layout->is_given = given != NULL;
  if (given)
    return read_given(layout, given, error) &&
           (!layout->existing || agree_with_corpus(layout, error));
  if (layout->existing) copy_columns(layout, layout->existing->columns);
  return true;
}

/* ---- The columns that one input has ---- */

/* CQP needs a column called "word". A field without a name is called after its number. */
static GPtrArray *find_columns(const FieldLayout *layout, const InputFormat *format) {
  const size_t named = format->names ? g_strv_length(format->names) : 0;
  const size_t word = format->names ? name_word_column(format->names) : 0;
  const GPtrArray *declared_columns =
      format->declarations && layout->decoded.schema ? layout->decoded.schema->columns : NULL;
  GPtrArray *columns = schema_items_new();
  for (size_t i = 0; i < format->width; i++) {
    Column *column = column_parse(columns, i < named ? format->names[i] : "");
    g_autofree char *spelled = column->name;
    if (*spelled) column->source_name = source_name_of(layout->encoded, spelled);
    column->name = i == word  ? g_strdup("word")
                   : *spelled ? legal_column_name(column->source_name)
                              : g_strdup_printf("col%zu", i + 1);
    column->name_is_provisional = i != word;
    const Column *declared = declared_columns ? schema_item_find(declared_columns, spelled) : NULL;
    const Column *namesake = schema_item_find(columns, spelled);
    if (declared && (!namesake || namesake == column)) adopt_declared_names(column, declared);
    column->holds_sets |= g_strv_contains(format->reader->set_columns, column->name);
  }
  schema_settle_column_names(columns);
  return columns;
}

/* Whether the input's names are those of the first input, or else of the corpus. If they come in
 * another order, this sets the input's `field_order`; but --columns fixes the order for all. An
 * input without names has the first one's order. */
static bool match_names(const FieldLayout *layout, Input *input, const InputFormat *format,
                        const GPtrArray *found) {
  const bool follows_corpus = layout->existing && !layout->is_given;
  const uint32_t *first_order = layout->first_input ? layout->first_input->field_order : NULL;
  if (!format->names && first_order) {
    input->field_order = memcpy(g_new(uint32_t, layout->columns->len), first_order,
                                layout->columns->len * sizeof *first_order);
  }
  if (!format->names || !(layout->found_bind || follows_corpus)) return true;
  const GPtrArray *wanted =
      layout->found_bind && !follows_corpus ? layout->found : layout->schema->columns;
  g_autoptr(GPtrArray) matches = schema_match_columns(wanted, found);
  if (!match_all(wanted, matches)) return false;
  if (memcmp(matches->pdata, wanted->pdata, wanted->len * sizeof(void *)) == 0) return true;
  if (layout->is_given) return false;
  input->field_order = g_new(uint32_t, wanted->len);
  for (guint i = 0; i < wanted->len; i++) {
    g_ptr_array_find(matches, wanted->pdata[i], &input->field_order[i]);
  }
  return true;
}

static char *describe_columns(const InputFormat *format, const GPtrArray *found) {
  g_autofree char *names = schema_list_names(found, "");
  if (format->name_source == NAMED_BY_FORMAT)
    return g_strdup_printf("the %s columns %s", format->description, names);
  if (format->names) return g_strdup_printf("the columns %s", names);
  return g_strdup_printf("%u column%s", format->width, plural(format->width));
}

static bool check_against_corpus(const FieldLayout *layout, const Input *input,
                                 const InputFormat *format, const GPtrArray *found,
                                 bool names_agree, GError **error) {
  const uint32_t width = layout->columns->len;
  const bool compares_names = format->names && !layout->is_given;
  if (compares_names ? names_agree
                     : format->width == width || (layout->is_given && format->width > width)) {
    return true;
  }
  g_autoptr(GPtrArray) beyond = g_ptr_array_new();
  for (guint i = format->width; i < width; i++) {
    if (layout->columns->pdata[i]) g_ptr_array_add(beyond, layout->columns->pdata[i]);
  }
  g_autofree char *has = describe_columns(format, found);
  g_autofree char *stored = schema_list_names(layout->existing->columns, "");
  g_autofree char *lacking = schema_list_names(beyond, "");
  return fail(error, CWBC_ERROR_INPUT,
              "%s: the text has %s, but the corpus has %s%s%s\nSay with --columns which field is "
              "which, with '-' to skip one. A column that the text lacks has to be added to it.",
              input->name, has, stored, *lacking ? "; nothing supplies " : "", lacking);
}

static bool check_against_first(const FieldLayout *layout, const Input *input,
                                const InputFormat *format, const GPtrArray *found, bool names_agree,
                                GError **error) {
  const InputFormat *first = &layout->format;
  const bool widths_differ = format->width != first->width && !layout->is_given;
  const bool regions_differ = format->reader->implicit_regions != first->reader->implicit_regions;
  if (names_agree && !widths_differ && !regions_differ) return true;
  g_autofree char *has = describe_columns(format, found);
  g_autofree char *other = describe_columns(first, layout->found);
  return fail(error, CWBC_ERROR_INPUT,
              "%s: the inputs have different columns: this one has %s, but %s has %s\nBuild them "
              "apart, or give them the same columns. %s",
              input->name, has, layout->first_input->name, other,
              layout->is_given && format->names && first->names
                  ? "Without --columns, named columns may come in any order."
                  : "If their fields do agree in order, name them with --columns.");
}

/* ---- The first input ---- */

/* A name that the user has given to one field, while the text has it for another; or NULL. */
static const char *find_moved_name(const FieldLayout *layout) {
  for (guint i = 0; i < MIN(layout->columns->len, layout->found->len); i++) {
    const Column *given = layout->columns->pdata[i];
    const Column *found = given ? schema_item_find(layout->found, given->name) : NULL;
    if (found && found != layout->found->pdata[i]) return given->name;
  }
  return NULL;
}

static void warn_of_doubts(const FieldLayout *layout) {
  CwbcContext *context = layout->encoded->context;
  const InputFormat *format = &layout->format;
  const char *moved = layout->is_given && format->names ? find_moved_name(layout) : NULL;
  if (moved) {
    g_autofree char *names = schema_list_names(layout->found, "");
    context_warn(context,
                 "%s: --columns puts %s in another place than the text, which has %s\n--columns "
                 "names the fields in their order, with '-' for one to skip.",
                 layout->first_input->name, moved, names);
  } else if (!layout->is_given && !layout->existing && !format->names &&
             format->starts_with_numbers) {
    context_warn(context,
                 "%s: the first field is taken for the word, but holds numbers\nIf they count the "
                 "tokens, name the columns, as in --columns id,word,lemma,pos.",
                 layout->first_input->name);
  }
}

/* The columns are those of the corpus. Where that has nothing on record, the text's own word
 * counts: how it spells a column, and whether that holds sets. */
static void complete_from_text(const FieldLayout *layout) {
  const uint32_t *order = layout->first_input->field_order;
  for (guint i = 0; i < layout->columns->len; i++) {
    Column *column = layout->columns->pdata[i];
    const Column *found = layout->found->pdata[order ? order[i] : i];
    if (!column->source_name) column->source_name = g_strdup(found->source_name);
    if (column->guessed) column->holds_sets |= found->holds_sets;
  }
}

static void start_columns(const FieldLayout *layout) {
  EncodedText *encoded = layout->encoded;
  const Dialect *dialect = &layout->first_input->dialect;
  const bool keeps_entities = layout->format.keeps_entities;
  ValueRules rules = {.charset = encoded->tag_rules.charset,
                      .trimming = layout->decoded.keeps_blanks ? TRIM_NOTHING : TRIM_SPACES,
                      .undefined = layout->decoded.keeps_empty ? "" : UNDEFINED_VALUE,
                      .entities = keeps_entities ? ENTITIES_KEPT : encoded->tag_rules.entities};
  layout->schema->entities_decoded =
      !keeps_entities && !(dialect->quoted && !is_blank(dialect->separator));
  for (guint i = 0; i < layout->columns->len; i++) {
    const Column *column = layout->columns->pdata[i];
    if (!column) continue;
    rules.feature_set = column->holds_sets;
    encoded_text_add_column(encoded, column->name, i, &rules);
  }
}

static bool settle_columns(FieldLayout *layout, const Input *input, const InputFormat *format,
                           GPtrArray *found, GError **error) {
  if (!layout->columns && format->width > LIMIT_COLUMNS) {
    return fail(error, CWBC_ERROR_LIMIT,
                "%s: there are more columns than the limit of %d\nName the first ones, which are "
                "to be kept, with --columns.",
                input->name, LIMIT_COLUMNS);
  }
  layout->first_input = input;
  layout->format = *format;
  layout->format.names = g_strdupv(format->names);
  layout->format.declarations = g_strdup(format->declarations);
  layout->found = g_ptr_array_ref(found);
  layout->found_bind = format->names || !layout->columns;
  if (!layout->columns) copy_columns(layout, found);
  if (layout->existing && !layout->is_given) complete_from_text(layout);
  warn_of_doubts(layout);
  start_columns(layout);
  return true;
}

bool field_layout_accept(FieldLayout *layout, Input *input, const InputFormat *format,
                         GError **error) {
  g_autoptr(GPtrArray) found = find_columns(layout, format);
  const bool names_agree = match_names(layout, input, format, found);
  if (layout->existing && !check_against_corpus(layout, input, format, found, names_agree, error))
    return false;
  return layout->first_input ? check_against_first(layout, input, format, found, names_agree, error)
                             : settle_columns(layout, input, format, found, error);
}

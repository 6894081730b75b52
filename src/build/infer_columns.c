/* Settles the columns, from the options, the corpus that is added to, or the first input; and holds
 * the other inputs to them. */
#include "base/text.h"
#include "build/infer_schema.h"
#include "build/naming.h"
#include "encode/declarations.h"

static bool is_skipped(const char *field) { return strcmp(field, "-") == 0; }

static void mark_as_set(char **field) {
  if (g_str_has_suffix(*field, "/")) return;
  g_autofree char *name = *field;
  *field = g_strconcat(name, "/", NULL);
}

/* The names, without skipped fields and the marks of feature sets. */
static char *list_names(char *const *fields) {
  GString *list = g_string_new(NULL);
  for (; *fields; fields++) {
    if (is_skipped(*fields)) continue;
    g_string_append(list, list->len ? ", " : "");
    g_string_append_len(list, *fields, (gssize)strcspn(*fields, "/"));
  }
  return g_string_free(list, FALSE);
}

static bool same_names(char *const *a, char *const *b) {
  g_autofree char *first = list_names(a);
  g_autofree char *second = list_names(b);
  return g_ascii_strcasecmp(first, second) == 0;
}

/* ---- Before any input ---- */

static GStrv existing_columns(const RegistryEntry *entry) {
  GPtrArray *fields = g_ptr_array_new();
  for (size_t i = 0; i < entry->attributes->len; i++) {
    const RegistryAttribute *column = entry->attributes->pdata[i];
    if (column->kind != CWBC_COLUMN) continue;
    const bool is_set = column->declaration && g_str_has_suffix(column->declaration, "/");
    g_ptr_array_add(fields, g_strconcat(column->name, is_set ? "/" : "", NULL));
  }
  g_ptr_array_add(fields, NULL);
  return (GStrv)g_ptr_array_free(fields, FALSE);
}

static bool check_given(Inference *inference, GError **error) {
  g_autoptr(GArray) columns = column_list_new();
  bool has_word = false;
  if (g_strv_length(inference->fields) > LIMIT_COLUMNS) {
    return fail(error, CWBC_ERROR_LIMIT,
                "--columns names more than the limit of %d columns\nLeave out the last ones.",
                LIMIT_COLUMNS);
  }
  for (char **field = inference->fields; *field; field++) {
    if (is_skipped(g_strstrip(*field))) continue;
    if (!column_list_add(columns, *field, error)) return false;
    const char *name = g_array_index(columns, ColumnDeclaration, columns->len - 1).name;
    has_word |= strcmp(name, "word") == 0;
    if (inference->existing) continue;
    char *legal = name_given_column(*field, inference->changes);
    has_word |= strcmp(legal, "word") == 0;
    g_free(*field);
    *field = legal;
  }
  if (columns->len == 0) {
    return fail(error, CWBC_ERROR_USAGE,
                "--columns names no column\nName at least one, as in --columns word,pos.");
  }
  if (!has_word && !inference->existing) {
    context_warn(inference->context,
                 "no column is called word, and CQP cannot query a corpus without one\nName the "
                 "tokens' column so in --columns.");
  }
  return true;
}

/* The corpus knows best how its columns are spelled, and may know that one holds sets. */
static bool agree_with_corpus(Inference *inference, char *const *columns, GError **error) {
  if (!same_names(inference->fields, columns)) {
    g_autofree char *given = list_names(inference->fields);
    g_autofree char *stored = list_names(columns);
    return fail(error, CWBC_ERROR_USAGE,
                "--columns names %s, but the corpus has the columns %s\nThe new text must supply "
                "just those; '-' skips a field.",
                given, stored);
  }
  for (char **field = inference->fields; *field; field++) {
    if (is_skipped(*field)) continue;
    const bool is_set = g_str_has_suffix(*field, "/");
    g_free(*field);
    *field = g_strdup(*columns++);
    if (is_set) mark_as_set(field);
  }
  return true;
}

bool inference_preset_columns(Inference *inference, GError **error) {
  g_auto(GStrv) stored = inference->existing ? existing_columns(inference->existing) : NULL;
  inference->is_given = inference->options->columns != NULL;
  if (!inference->is_given) {
    inference->fields = g_steal_pointer(&stored);
    return true;
  }
  inference->fields = g_strsplit(inference->options->columns, ",", LIMIT_COLUMNS + 1);
  return check_given(inference, error) && (!stored || agree_with_corpus(inference, stored, error));
}

/* ---- With each input ---- */

static GStrv declare_found(const InputFormat *format, GString *changes) {
  GStrv fields = name_columns(format->names, format->width, changes);
  for (char **field = fields; *field; field++) {
    if (g_strv_contains(format->reader->set_columns, *field)) mark_as_set(field);
  }
  return fields;
}

static bool add_columns(Inference *inference, bool keeps_entities, GError **error) {
  const EncodedText *encoded = inference->encoded;
  g_autoptr(GArray) columns = column_list_new();
  ValueRules rules = {.charset = encoded->tag_rules.charset,
                      .trimming = TRIM_SPACES,
                      .undefined = UNDEFINED_VALUE,
                      .entities = keeps_entities ? ENTITIES_KEPT : encoded->tag_rules.entities};
  for (uint32_t i = 0; inference->fields[i]; i++) {
    if (is_skipped(inference->fields[i])) continue;
    if (!column_list_add(columns, inference->fields[i], error)) return false;
    const ColumnDeclaration *column = &g_array_index(columns, ColumnDeclaration, columns->len - 1);
    rules.feature_set = column->feature_set;
    EncodedColumn *added = encoded_text_add_column(inference->encoded, column->name, i, &rules);
    if (!inference->scratch_ids) continue;
    added->output = transaction_scratch(inference->scratch_ids, error);
    if (!added->output) return false;
  }
  return true;
}

static char *describe_columns(const InputFormat *format, char *const *found) {
  g_autofree char *names = format->names ? list_names(found) : NULL;
  if (format->name_source == NAMED_BY_FORMAT) {
    return g_strdup_printf("the %s columns %s", format->description, names);
  }
  if (names) return g_strdup_printf("the columns %s", names);
  return g_strdup_printf("%u column%s", format->width, plural(format->width));
}

static bool check_against_corpus(Inference *inference, const Input *input,
                                 const InputFormat *format, char *const *found, GError **error) {
  const uint32_t width = g_strv_length(inference->fields);
  const bool compares_names = format->names && !inference->is_given;
  if (compares_names ? same_names(found, inference->fields)
                     : format->width == width || (inference->is_given && format->width > width)) {
    return true;
  }
  g_autofree char *has = describe_columns(format, found);
  g_autofree char *stored = list_names(inference->fields);
  g_autofree char *lacking =
      format->width < width ? list_names(inference->fields + format->width) : NULL;
  return fail(error, CWBC_ERROR_INPUT,
              "%s: the text has %s, but the corpus has %s%s%s\nSay with --columns which field is "
              "which, with '-' to skip one. A column that the text lacks has to be added to it.",
              input->name, has, stored, lacking ? "; nothing supplies " : "",
              lacking ? lacking : "");
}

static bool check_against_first(const Inference *inference, const Input *input,
                                const InputFormat *format, char *const *found, GError **error) {
  const InputFormat *first = &inference->format;
  const bool is_preset = inference->is_given || inference->existing;
  const bool names_differ =
      format->names && (first->names || !is_preset) && !same_names(found, inference->found);
  const bool widths_differ = format->width != first->width && !inference->is_given;
  const bool regions_differ = format->reader->implicit_regions != first->reader->implicit_regions;
  if (!names_differ && !widths_differ && !regions_differ) return true;
  g_autofree char *has = describe_columns(format, found);
  g_autofree char *other = describe_columns(first, inference->found);
  return fail(error, CWBC_ERROR_INPUT,
              "%s: the inputs have different columns: this one has %s, but %s has %s\nBuild them "
              "apart, or give them the same columns. If their fields do agree in order, name them "
              "with --columns.",
              input->name, has, inference->first_input->name, other);
}

/* A name that the user has given to one field, while the text has it for another; or NULL. */
static const char *find_moved_name(char *const *given, char *const *found) {
  for (size_t i = 0; given[i] && found[i]; i++) {
    if (strcmp(given[i], found[i]) == 0 || is_skipped(given[i])) continue;
    if (g_strv_contains((const char *const *)found, given[i])) return given[i];
  }
  return NULL;
}

static void warn_of_doubts(const Inference *inference, const Input *input) {
  const InputFormat *format = &inference->format;
  const char *moved = inference->is_given && format->names
                          ? find_moved_name(inference->fields, inference->found)
                          : NULL;
  if (moved) {
    g_autofree char *names = list_names(inference->found);
    context_warn(inference->context,
                 "%s: --columns puts %s in another place than the text, which has %s\n--columns "
                 "names the fields in their order, with '-' for one to skip.",
                 input->name, moved, names);
  } else if (!inference->is_given && !inference->existing && !format->names &&
             format->starts_with_numbers) {
    context_warn(inference->context,
                 "%s: the first field is taken for the word, but holds numbers\nIf they count the "
                 "tokens, name the columns, as in --columns id,word,lemma,pos.",
                 input->name);
  }
}

/* CWB's registry does not say which columns hold sets, but the text may. */
static void adopt_found_sets(const Inference *inference) {
  const GPtrArray *stored = inference->existing->attributes;
  if (stored->len == 0 || ((const RegistryAttribute *)stored->pdata[0])->declaration) return;
  for (size_t i = 0; inference->fields[i] && inference->found[i]; i++) {
    if (g_str_has_suffix(inference->found[i], "/")) mark_as_set(&inference->fields[i]);
  }
}

static bool settle_columns(Inference *inference, const Input *input, InputFormat *format,
                           GError **error) {
  if (!inference->fields && format->width > LIMIT_COLUMNS) {
    return fail(error, CWBC_ERROR_LIMIT,
                "%s: there are more columns than the limit of %d\nName the first ones, which are "
                "to be kept, with --columns.",
                input->name, LIMIT_COLUMNS);
  }
  g_autoptr(GString) unused = g_string_new(NULL);
  inference->found = declare_found(format, inference->fields ? unused : inference->changes);
  inference->first_input = input;
  inference->format = *format;
  format->names = g_strdupv(format->names);
  if (!inference->fields) inference->fields = g_strdupv(inference->found);
  warn_of_doubts(inference, input);
  if (inference->existing && !inference->is_given) adopt_found_sets(inference);
  return add_columns(inference, format->keeps_entities, error);
}

bool inference_accept_columns(Inference *inference, const Input *input, InputFormat *format,
                              GError **error) {
  g_autoptr(GString) unused = g_string_new(NULL);
  g_auto(GStrv) found = declare_found(format, unused);
  if (inference->existing && !check_against_corpus(inference, input, format, found, error))
    return false;
  return inference->found ? check_against_first(inference, input, format, found, error)
                          : settle_columns(inference, input, format, error);
}

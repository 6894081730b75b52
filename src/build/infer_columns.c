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

/* ---- Matching an input's columns by their names ---- */

/* The names of a text's fields: as it spells them, and as they are declared. */
typedef struct {
  char *const *spellings, *const *declarations;
} FieldNames;

typedef enum { MATCH_EXACTLY, MATCH_LOOSELY, MATCH_WORD_COLUMN, MATCH_KINDS } NameMatch;

static const char *skip_punctuation(const char *name) {
  while (g_ascii_ispunct(*name) || *name == ' ') name++;
  return name;
}

/* "POS-tag" is "pos_tag". Bytes beyond ASCII must be equal. */
static bool are_loosely_equal(const char *a, const char *b) {
  if (!*skip_punctuation(a)) return false;
  for (;; a++, b++) {
    a = skip_punctuation(a);
    b = skip_punctuation(b);
    if (g_ascii_tolower(*a) != g_ascii_tolower(*b)) return false;
    if (!*a) return true;
  }
}

static bool is_word_column(const char *declaration) {
  return strcmp(declaration, "word") == 0 || strcmp(declaration, "word/") == 0;
}

static bool names_match(NameMatch kind, FieldNames a, size_t i, FieldNames b, size_t k) {
  if (kind == MATCH_EXACTLY) return strcmp(a.spellings[i], b.spellings[k]) == 0;
  if (kind == MATCH_LOOSELY) return are_loosely_equal(a.spellings[i], b.spellings[k]);
  return is_word_column(a.declarations[i]) && is_word_column(b.declarations[k]);
}

/* For each wanted field, the number of the offered one of that name. NULL unless all pair off. */
static uint32_t *match_fields(FieldNames wanted, FieldNames offered) {
  const uint32_t width = g_strv_length((char **)wanted.spellings);
  if (g_strv_length((char **)offered.spellings) != width) return NULL;
  g_autofree uint32_t *order = g_new(uint32_t, width);
  g_autofree bool *is_taken = g_new0(bool, width);
  uint32_t matched = 0;
  for (uint32_t i = 0; i < width; i++) order[i] = CWBC_NONE;
  for (NameMatch kind = 0; kind < MATCH_KINDS; kind++) {
    for (uint32_t i = 0; i < width; i++) {
      for (uint32_t k = 0; k < width && order[i] == CWBC_NONE; k++) {
        if (is_taken[k] || !names_match(kind, wanted, i, offered, k)) continue;
        order[i] = k;
        is_taken[k] = true;
        matched++;
      }
    }
  }
  return matched == width ? g_steal_pointer(&order) : NULL;
}

/* The names without the "/" of a feature set. A field that has none is known by its declaration. */
static GStrv spell_fields(char *const *names, char *const *declarations) {
  GStrv spellings = g_strdupv((char **)declarations);
  for (char **spelling = spellings; *spelling; spelling++) {
    const char *name = names && *names ? *names++ : "";
    if (*name) {
      g_free(*spelling);
      *spelling = g_strdup(name);
    }
    if (g_str_has_suffix(*spelling, "/")) (*spelling)[strlen(*spelling) - 1] = '\0';
  }
  return spellings;
}

/* Whether the input's names are those of the first input, or else of the corpus. If they come in
 * another order, this sets the input's `field_order`; but --columns fixes the order for all. */
static bool match_names(const Inference *inference, Input *input, const InputFormat *format,
                        char *const *found) {
  const bool follows_corpus = inference->existing && !inference->is_given;
  if (!format->names || !(inference->spellings || follows_corpus)) return true;
  g_auto(GStrv) spellings = spell_fields(inference->spellings ? format->names : NULL, found);
  g_auto(GStrv) stored = inference->spellings ? NULL : spell_fields(NULL, inference->fields);
  const FieldNames wanted = stored ? (FieldNames){stored, inference->fields}
                                   : (FieldNames){inference->spellings, inference->found};
  g_autofree uint32_t *order = match_fields(wanted, (FieldNames){spellings, found});
  if (!order) return false;
  size_t in_place = 0;
  while (found[in_place] && order[in_place] == in_place) in_place++;
  if (!found[in_place]) return true;
  if (!inference->is_given) input->field_order = g_steal_pointer(&order);
  return !inference->is_given;
}

/* Puts names of the input's fields into the order of the whole text. */
static void reorder_names(const Input *input, GStrv names) {
  if (!input->field_order || !names) return;
  g_auto(GStrv) written = g_strdupv(names);
  for (size_t i = 0; names[i]; i++) {
    g_free(names[i]);
    names[i] = g_strdup(written[input->field_order[i]]);
  }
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
                                 const InputFormat *format, char *const *found, bool names_agree,
                                 GError **error) {
  const uint32_t width = g_strv_length(inference->fields);
  const bool compares_names = format->names && !inference->is_given;
  if (compares_names ? names_agree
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
                                const InputFormat *format, char *const *found, bool names_agree,
                                GError **error) {
  const InputFormat *first = &inference->format;
  const bool widths_differ = format->width != first->width && !inference->is_given;
  const bool regions_differ = format->reader->implicit_regions != first->reader->implicit_regions;
  if (names_agree && !widths_differ && !regions_differ) return true;
  g_autofree char *has = describe_columns(format, found);
  g_autofree char *other = describe_columns(first, inference->found);
  return fail(error, CWBC_ERROR_INPUT,
              "%s: the inputs have different columns: this one has %s, but %s has %s\nBuild them "
              "apart, or give them the same columns. %s",
              input->name, has, inference->first_input->name, other,
              inference->is_given && format->names && first->names
                  ? "Without --columns, named columns may come in any order."
                  : "If their fields do agree in order, name them with --columns.");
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
  if (format->names || !inference->fields) {
    inference->spellings = spell_fields(format->names, inference->found);
  }
  reorder_names(input, inference->found);
  reorder_names(input, inference->spellings);
  inference->first_input = input;
  inference->format = *format;
  format->names = g_strdupv(format->names);
  if (!inference->fields) inference->fields = g_strdupv(inference->found);
  warn_of_doubts(inference, input);
  if (inference->existing && !inference->is_given) adopt_found_sets(inference);
  return add_columns(inference, format->keeps_entities, error);
}

bool inference_accept_columns(Inference *inference, Input *input, InputFormat *format,
                              GError **error) {
  g_autoptr(GString) unused = g_string_new(NULL);
  g_auto(GStrv) found = declare_found(format, unused);
  const bool names_agree = match_names(inference, input, format, found);
  if (inference->existing &&
      !check_against_corpus(inference, input, format, found, names_agree, error))
    return false;
  return inference->found ? check_against_first(inference, input, format, found, names_agree, error)
                          : settle_columns(inference, input, format, error);
}

/* Checks that the printed text will encode to the same files, and writes the comments that say how.
 * input/decoded_text.h shows them. */
#include "decode/round_trip.h"

#include "input/decoded_text.h"
#include "text/escape.h"
#include "text/value.h"

/* ---- Values that the encoder will not get back ---- */

typedef struct {
  CwbcContext *context;
  const Printout *printout;
  NfcCache *cache;
  Buffer written;
  bool has_edge_blanks, is_beyond_ascii; /* some value has, or is */
  /* These three are about the attribute that is being checked. */
  uint64_t faults;
  const char *first_value, *first_fault;
} RoundTripCheck;

/* The encoder composes before it decodes entities, so it is the escaped value that must not change.
 * That is put twice, and the second copy is prepared as the encoder would. */
static const char *fault_in_characters(RoundTripCheck *check, const char *value, Escape escape) {
  Buffer *written = &check->written;
  written->size = 0;
  put_escaped(written, value, escape);
  const size_t size = written->size;
  put_escaped(written, value, escape);
  if (!text_prepare(check->printout->charset, false, check->cache, written, size)) {
    return "holds a byte that its charset refuses";
  }
  const bool same = written->failed || (written->size == 2 * size &&
                                        memcmp(written->data, written->data + size, size) == 0);
  return same ? NULL : "is not in Unicode's composed form (NFC)";
}

/* Build drops spaces at both ends of a field, and blanks at the end of a tag's value. In the text
 * of a tag, such a value may also end before a quote. */
static bool would_be_trimmed(const char *value, size_t length, Escape escape) {
  for (size_t i = 1; escape == ESCAPE_TAG_TEXT && i < length; i++) {
    if (is_blank(value[i - 1]) && (value[i] == '"' || value[i] == '\'')) return true;
  }
  return is_blank(value[length - 1]) || (escape == ESCAPE_FIELD && *value == ' ');
}

static const char *find_fault(RoundTripCheck *check, const char *value, Escape escape) {
  const size_t length = strlen(value);
  if (length > LIMIT_VALUE) return "is so long that it will be cut";
  if (memchr(value, '\n', length)) return "holds a line break, which is printed as a blank";
  if (escape == ESCAPE_FIELD && memchr(value, '\t', length)) {
    return "holds a tab, which is printed as a blank";
  }
  if (escape == ESCAPE_TAG_TEXT && is_blank(*value)) {
    return "starts with a blank, which the text of a tag cannot";
  }
  check->has_edge_blanks |= length > 0 && would_be_trimmed(value, length, escape);
  if (is_ascii(value, length)) return NULL;
  check->is_beyond_ascii = true;
  return fault_in_characters(check, value, escape);
}

static void check_value(RoundTripCheck *check, const char *value, Escape escape) {
  const char *fault = find_fault(check, value, escape);
  if (!fault || check->faults++ > 0) return;
  check->first_value = value;
  check->first_fault = fault;
}

static bool report_values(RoundTripCheck *check, const char *name, GError **error) {
  if (check->faults > 0) {
    g_autofree char *shown = excerpt(check->first_value, strlen(check->first_value));
    context_warn(check->context,
                 "%s: vertical text cannot express %" G_GUINT64_FORMAT
                 " of its values\nThe first, '%s', %s.",
                 name, check->faults, shown, check->first_fault);
  }
  check->faults = 0;
  return buffer_check(&check->written, error) && context_continue(check->context, error);
}

static bool check_column(RoundTripCheck *check, const ShownColumn *shown, GError **error) {
  const Lexicon *lexicon = column_lexicon(shown->column);
  for (uint32_t id = 0; id < lexicon->types; id++) {
    check_value(check, lexicon_string(lexicon, id), ESCAPE_FIELD);
  }
  return report_values(check, shown->name, error);
}

/* Values are stored in the order of their first use. So a value that does not lie beyond all
 * earlier ones has been checked already. */
static bool check_structure(RoundTripCheck *check, const char *name, const CwbcStructure *structure,
                            Escape escape, GError **error) {
  const char *furthest = NULL;
  for (uint32_t i = 0; i < cwbc_structure_regions(structure); i++) {
    const char *value = cwbc_structure_value(structure, i, error);
    if (!value) return false;
    if (furthest && value <= furthest) continue;
    furthest = value;
    check_value(check, value, escape);
  }
  return report_values(check, name, error);
}

/* ---- Tags ---- */

static void check_name(const RoundTripCheck *check, const char *name) {
  const char *end = name + strlen(name);
  if (skip_name(name, end, false) == end) return;
  g_autofree char *shown = excerpt(name, strlen(name));
  context_warn(check->context,
               "a tag cannot hold the name '%s'\nOnly letters, digits, - and _ are read back.",
               shown);
}

static bool check_range_list(RoundTripCheck *check, const RangeList *list, GError **error) {
  const Printout *printout = check->printout;
  check_name(check, list->tag);
  for (size_t i = list->first_attribute; i < list->end_attribute; i++) {
    const ShownValue *attribute = SHOWN_VALUE(printout->tag_attributes, i);
    check_name(check, attribute->key);
    if (!check_structure(check, attribute->name, attribute->structure, ESCAPE_TAG_ATTRIBUTE,
                         error)) {
      return false;
    }
  }
  if (structure_seek(list->structure, printout->tokens) < cwbc_structure_regions(list->structure)) {
    context_warn(check->context, "%s: what its regions hold beyond the last token is left out",
                 list->name);
  }
  return !list->has_tag_text ||
         check_structure(check, list->name, list->structure, ESCAPE_TAG_TEXT, error);
}

static bool check_values(RoundTripCheck *check, GError **error) {
  const Printout *printout = check->printout;
  for (size_t i = 0; i < printout->columns->len; i++) {
    if (!check_column(check, SHOWN_COLUMN(printout, i), error)) return false;
  }
  for (size_t i = 0; i < printout->range_lists->len; i++) {
    if (!check_range_list(check, RANGE_LIST(printout, i), error)) return false;
  }
  return true;
}

/* ---- The comments at the start ---- */

static bool has_empty_type(const Printout *printout) {
  for (size_t i = 0; i < printout->columns->len; i++) {
    const Lexicon *lexicon = column_lexicon(SHOWN_COLUMN(printout, i)->column);
    for (uint32_t id = 0; id < lexicon->types; id++) {
      if (lexicon_length(lexicon, id) == 0) return true;
    }
  }
  return false;
}

/* The names of the stored structures whose values are feature sets. */
static GHashTable *structures_with_sets(const Schema *schema) {
  GHashTable *names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GArray) structures = schema_structures(schema);
  for (guint i = 0; i < structures->len; i++) {
    const StoredStructure *stored = &g_array_index(structures, StoredStructure, i);
    if (stored->item->holds_sets) g_hash_table_add(names, g_strdup(stored->name));
  }
  return names;
}

static bool all_levels_hold_sets(GHashTable *with_sets, const Element *element,
                                 const TagAttribute *attribute) {
  for (uint32_t level = 0; level <= element->depth; level++) {
    g_autofree char *name = stored_structure_name(element, attribute, level);
    if (!g_hash_table_contains(with_sets, name)) return false;
  }
  return true;
}

/* The user's -S may group and name the structures in another way than the corpus does, so what is
 * known of them is looked up by their stored names. A flat element may stay flat: each of its
 * printed regions has its end tag before the next one starts. */
static Element *printed_element(const Printout *printout, const RangeList *list,
                                GHashTable *with_sets) {
  const Element *declared = list->element;
  const Element *stored = schema_item_find(printout->printable->elements, list->name);
  const bool is_renamed = strcmp(list->tag, list->name) != 0;
  Element *element = element_new(list->tag, stored && !is_renamed ? stored->tag.source_name : NULL);
  element->depth = declared->depth;
  element->flat = stored && stored->flat && declared->depth == 0;
  element->has_values = list->has_tag_text;
  element->tag.holds_sets = list->has_tag_text && all_levels_hold_sets(with_sets, declared, NULL);
  for (guint i = 0; i < declared->attributes->len; i++) {
    const char *name = ((const TagAttribute *)declared->attributes->pdata[i])->name;
    const TagAttribute *known = stored ? schema_item_find(stored->attributes, name) : NULL;
    TagAttribute *attribute =
        schema_item_add(element->attributes, name, known ? known->source_name : NULL);
    attribute->holds_sets = all_levels_hold_sets(with_sets, declared, attribute);
  }
  return element;
}

static Schema *printed_schema(const Printout *printout) {
  Schema *schema = schema_new(printout->charset->name);
  for (size_t i = 0; i < printout->columns->len; i++) {
    const char *name = SHOWN_COLUMN(printout, i)->name;
    schema_item_add_copy(schema->columns, schema_item_find(printout->printable->columns, name));
  }
  g_autoptr(GHashTable) with_sets = structures_with_sets(printout->printable);
  for (size_t i = 0; i < printout->range_lists->len; i++) {
    const RangeList *list = RANGE_LIST(printout, i);
    if (list->element)
      g_ptr_array_add(schema->elements, printed_element(printout, list, with_sets));
  }
  return schema;
}

/* An XML comment cannot hold two hyphens in a row, so hyphens are escaped too. */
static void note_source_name(GString *notes, const char *kind, const char *stored,
                             const SchemaItem *item) {
  if (!item->source_name || strcmp(item->source_name, item->name) == 0 || strstr(stored, "--"))
    return;
  g_string_append_printf(notes, "%s%s=", kind, stored);
  for (const char *at = item->source_name; *at; at++) {
    g_string_append_printf(notes, g_ascii_isalnum(*at) || *at == '_' ? "%c" : "%%%02X",
                           (uint8_t)*at);
  }
  g_string_append_c(notes, ' ');
}

static void put_notes(Buffer *out, const Schema *schema, const RoundTripCheck *check) {
  g_autoptr(GString) notes = g_string_new(NULL);
  for (guint i = 0; i < schema->columns->len; i++) {
    const Column *column = schema->columns->pdata[i];
    note_source_name(notes, NOTE_COLUMN, column->name, column);
  }
  g_autoptr(GArray) structures = schema_structures(schema);
  for (guint i = 0; i < structures->len; i++) {
    const StoredStructure *structure = &g_array_index(structures, StoredStructure, i);
    if (structure->level == 0)
      note_source_name(notes, NOTE_STRUCTURE, structure->name, structure->item);
  }
  if (check->has_edge_blanks) g_string_append(notes, NOTE_BLANKS " ");
  const Charset *charset = check->printout->charset;
  if (check->is_beyond_ascii && !charset_is_utf8(charset) &&
      charset_valid_length(charset, "\xA0", 1) == 1) {
    g_string_append(notes, NOTE_8_BIT " ");
  }
  if (notes->len == 0) return;
  put_text(out, NOTES_COMMENT);
  put_text(out, notes->str);
  put_text(out, "-->\n");
}

static void put_flags_and_columns(Buffer *out, const Printout *printout, const Schema *schema) {
  g_autoptr(GString) command = g_string_new("cwb-encode -x");
  shell_append_option(command, "-c", schema->charset);
  shell_append_option(command, "-U", has_empty_type(printout) ? "" : NULL);
  schema_append_flags(schema, command);
  put_text(out, "<!-- ");
  /* An XML comment cannot hold two hyphens in a row; the shell drops the quotes between them. */
  for (const char *at = command->str; *at; at++) {
    buffer_append_byte(out, *at);
    if (at[0] == '-' && at[1] == '-') put_text(out, "''");
  }
  put_text(out, " -->\n<!-- #vrt positional-attributes:");
  for (guint i = 0; i < schema->columns->len; i++) {
    g_autofree char *argument = schema_item_argument(schema->columns->pdata[i]);
    put_text(out, " ");
    put_text(out, argument);
  }
  put_text(out, " -->\n");
}

bool round_trip_start(CwbcContext *context, const Printout *printout, Buffer *out, GError **error) {
  g_autofree NfcCache *cache = g_new0(NfcCache, 1);
  RoundTripCheck check = {.context = context, .printout = printout, .cache = cache};
  const bool checked = check_values(&check, error);
  buffer_clear(&check.written);
  if (!checked) return false;
  g_autoptr(Schema) schema = printed_schema(printout);
  put_flags_and_columns(out, printout, schema);
  put_notes(out, schema, &check);
  return true;
}

#include "decode/round_trip.h"

#include "base/shell.h"
#include "input/markup.h"
#include "text/value.h"

/* ---- Values that no input gives ---- */

typedef struct {
  CwbcContext *context;
  const Plan *plan;
  NfcCache *cache;
  Buffer written;
  /* Of the attribute at hand. */
  uint64_t faults;
  const char *first_value, *first_fault;
} Checker;

/* Composing happens before entities are decoded, so it is the written form that must withstand it.
 */
static const char *fault_in_characters(Checker *checker, const char *value, Escape escape) {
  Buffer *written = &checker->written;
  written->size = 0;
  put_escaped(written, value, escape);
  const size_t size = written->size;
  put_escaped(written, value, escape);
  if (!text_prepare(checker->plan->charset, false, checker->cache, written, size)) {
    return "holds a byte that its charset refuses";
  }
  const bool same = written->failed || (written->size == 2 * size &&
                                        memcmp(written->data, written->data + size, size) == 0);
  return same ? NULL : "is not in Unicode's composed form (NFC)";
}

static const char *find_fault(Checker *checker, const char *value, Escape escape) {
  const size_t length = strlen(value);
  if (length > LIMIT_VALUE) return "is so long that it will be cut";
  if (memchr(value, '\n', length)) return "holds a line break, which is printed as a blank";
  if (escape == ESCAPE_FIELD && memchr(value, '\t', length)) {
    return "holds a tab, which is printed as a blank";
  }
  if (escape == ESCAPE_TAG_TEXT && is_blank(*value)) {
    return "starts with a blank, which the text of a tag cannot";
  }
  return is_ascii(value, length) ? NULL : fault_in_characters(checker, value, escape);
}

static void check_value(Checker *checker, const char *value, Escape escape) {
  const char *fault = find_fault(checker, value, escape);
  if (!fault || checker->faults++ > 0) return;
  checker->first_value = value;
  checker->first_fault = fault;
}

static bool report_values(Checker *checker, const char *name, GError **error) {
  if (checker->faults > 0) {
    g_autofree char *shown = excerpt(checker->first_value, strlen(checker->first_value));
    context_warn(checker->context,
                 "%s: vertical text cannot express %" G_GUINT64_FORMAT
                 " of its values\nThe first, '%s', %s.",
                 name, checker->faults, shown, checker->first_fault);
  }
  checker->faults = 0;
  return buffer_check(&checker->written, error) && context_continue(checker->context, error);
}

static bool check_column(Checker *checker, const ShownColumn *shown, GError **error) {
  const Lexicon *lexicon = column_lexicon(shown->column);
  for (uint32_t id = 0; id < lexicon->types; id++) {
    check_value(checker, lexicon_string(lexicon, id), ESCAPE_FIELD);
  }
  return report_values(checker, shown->name, error);
}

/* Values are stored in the order of their first use, so one that lies no further on is a repeat. */
static bool check_structure(Checker *checker, const char *name, const CwbcStructure *structure,
                            Escape escape, GError **error) {
  const char *furthest = NULL;
  for (uint32_t i = 0; i < cwbc_structure_regions(structure); i++) {
    const char *value = cwbc_structure_value(structure, i, error);
    if (!value) return false;
    if (furthest && value <= furthest) continue;
    furthest = value;
    check_value(checker, value, escape);
  }
  return report_values(checker, name, error);
}

/* ---- Tags ---- */

static void check_name(const Checker *checker, const char *name) {
  const char *end = name + strlen(name);
  if (skip_name(name, end, false) == end) return;
  g_autofree char *shown = excerpt(name, strlen(name));
  context_warn(checker->context,
               "a tag cannot hold the name '%s'\nOnly letters, digits, - and _ are read back.",
               shown);
}

static bool check_track(Checker *checker, const Track *track, GError **error) {
  const Plan *plan = checker->plan;
  check_name(checker, track->element);
  for (size_t i = track->first_attribute; i < track->end_attribute; i++) {
    const ShownValue *attribute = PLAN_VALUE(plan->tag_attributes, i);
    check_name(checker, attribute->key);
    if (!check_structure(checker, attribute->name, attribute->structure, ESCAPE_TAG_ATTRIBUTE,
                         error)) {
      return false;
    }
  }
  if (structure_seek(track->structure, plan->tokens) < cwbc_structure_regions(track->structure)) {
    context_warn(checker->context, "%s: what its regions hold beyond the last token is left out",
                 track->name);
  }
  return !track->has_text ||
         check_structure(checker, track->name, track->structure, ESCAPE_TAG_TEXT, error);
}

bool round_trip_check(CwbcContext *context, const Plan *plan, GError **error) {
  g_autofree NfcCache *cache = g_new0(NfcCache, 1);
  Checker checker = {.context = context, .plan = plan, .cache = cache};
  bool checked = true;
  for (size_t i = 0; i < plan->columns->len && checked; i++) {
    checked = check_column(&checker, PLAN_COLUMN(plan, i), error);
  }
  for (size_t i = 0; i < plan->tracks->len && checked; i++) {
    checked = check_track(&checker, PLAN_TRACK(plan, i), error);
  }
  buffer_clear(&checker.written);
  return checked;
}

/* ---- The comments at the start ---- */

static bool has_empty_type(const Plan *plan) {
  for (size_t i = 0; i < plan->columns->len; i++) {
    const Lexicon *lexicon = column_lexicon(PLAN_COLUMN(plan, i)->column);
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
    const SchemaItem *item = stored->attribute ? stored->attribute : &stored->element->tag;
    if (item->holds_sets) g_hash_table_add(names, g_strdup(stored->name));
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
static Element *printed_element(const Plan *plan, const Track *track, GHashTable *with_sets) {
  const Element *declared = track->declared;
  const Element *stored = schema_item_find(plan->printable->elements, track->name);
  Element *element = element_new(track->element, NULL);
  element->depth = declared->depth;
  element->flat = stored && stored->flat && declared->depth == 0;
  element->has_values = track->has_text;
  element->tag.holds_sets = track->has_text && all_levels_hold_sets(with_sets, declared, NULL);
  for (guint i = 0; i < declared->attributes->len; i++) {
    TagAttribute *attribute =
        schema_item_add_copy(element->attributes, declared->attributes->pdata[i]);
    attribute->holds_sets = all_levels_hold_sets(with_sets, declared, attribute);
  }
  return element;
}

static Schema *printed_schema(const Plan *plan) {
  Schema *schema = schema_new(plan->charset->name);
  for (size_t i = 0; i < plan->columns->len; i++) {
    const char *name = PLAN_COLUMN(plan, i)->name;
    schema_item_add_copy(schema->columns, schema_item_find(plan->printable->columns, name));
  }
  g_autoptr(GHashTable) with_sets = structures_with_sets(plan->printable);
  for (size_t i = 0; i < plan->tracks->len; i++) {
    const Track *track = PLAN_TRACK(plan, i);
    if (track->declared) g_ptr_array_add(schema->elements, printed_element(plan, track, with_sets));
  }
  return schema;
}

void put_round_trip_start(Buffer *out, const Plan *plan) {
  g_autoptr(Schema) schema = printed_schema(plan);
  g_autoptr(GString) command = g_string_new("cwb-encode -x");
  shell_append_option(command, "-c", schema->charset);
  shell_append_option(command, "-U", has_empty_type(plan) ? "" : NULL);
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

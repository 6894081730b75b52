/* Unites schemas, matching their items by source name. */
#include "write/joint_schema.h"

#include <string.h>

#include "format/schema_names.h"

/* The adding of one input to the joint schema of those before it. */
typedef struct {
  CwbcContext *context;
  Schema *joint;
  JoinedSource *first, *input;
  GError **error;
} SchemaJoin;

/* The first input that has an item of the joint schema. */
static const char *first_label(const SchemaJoin *join, const void *item) {
  const JoinedSource *input = join->first;
  while (!g_hash_table_contains(input->counterparts, item)) input++;
  return input->source->label;
}

/* ---- Matches that rest on stored names ---- */

/* Whether the stored name may stand for many names: "__" is what becomes of 作者 and of 标题. */
static bool is_vague(const SchemaItem *item, const SchemaItem *match) {
  const char *source_name = item->source_name ? item->source_name : match->source_name;
  if (!source_name) return strstr(item->name, "__") != NULL;
  return !g_str_is_ascii(source_name) && strchr(item->name, '_');
}

/* A second attribute that wanted the item's name, if `items` has one without a counterpart. */
static const SchemaItem *find_rival(const SchemaItem *item, const GPtrArray *items,
                                    GHashTable *matched) {
  if (item->source_name || item->guessed) return NULL;
  g_autofree char *name = g_strconcat(item->name, "_2", NULL);
  const SchemaItem *rival = schema_item_find(items, name);
  return rival && !rival->source_name && !g_hash_table_contains(matched, rival) ? rival : NULL;
}

/* A corpus without a manifest does not know its source names, so a match with it may be wrong. */
static bool check_match(const SchemaJoin *join, const SchemaItem *known, const SchemaItem *given,
                        const SchemaItem *rival) {
  if (known->source_name && given->source_name) return true;
  const char *source_name = known->source_name ? known->source_name : given->source_name;
  const SchemaItem *unsure = known->source_name ? given : known;
  const char *label = known->source_name ? join->input->source->label : first_label(join, known);
  const char *shown = source_name ? source_name : given->name;
  g_autofree char *spelled = excerpt(shown, strlen(shown));
  if (rival && is_vague(known, given)) {
    return fail(join->error, CWBC_ERROR_INPUT,
                "%s: '%s' may be the attribute stored as '%s' or the one stored as '%s', and no "
                "manifest says which\nBuild that corpus again, so that it has one. Or write the "
                "stored name in the new text.",
                label, spelled, unsure->name, rival->name);
  }
  const bool is_stored_name = source_name && strstr(source_name, "__");
  if (source_name && !is_stored_name &&
      (rival || is_vague(known, given) || is_numbered_name(given))) {
    context_warn(join->context,
                 "%s: '%s' is taken for the attribute stored as '%s'\nNo manifest says how the "
                 "corpus's own text spelled that, so the order decides. Build the corpus again if "
                 "they differ.",
                 label, spelled, unsure->name);
  }
  return true;
}

/* Notes and checks the `matches` that were found among `known` for the items of `given`. */
static bool accept_matches(const SchemaJoin *join, const GPtrArray *known, const GPtrArray *given,
                           const GPtrArray *matches) {
  g_autoptr(GHashTable) matched = g_hash_table_new(NULL, NULL);
  for (guint i = 0; i < given->len; i++) {
    if (!matches->pdata[i]) continue;
    g_hash_table_add(matched, matches->pdata[i]);
    g_hash_table_add(matched, given->pdata[i]);
    g_hash_table_insert(join->input->counterparts, matches->pdata[i], given->pdata[i]);
  }
  for (guint i = 0; i < given->len; i++) {
    if (!matches->pdata[i]) continue;
    const SchemaItem *rival = find_rival(matches->pdata[i], known, matched);
    if (!rival) rival = find_rival(given->pdata[i], given, matched);
    if (!check_match(join, matches->pdata[i], given->pdata[i], rival)) return false;
  }
  /* What a vague name has once been taken for, it stays, so that no other joins it later. */
  for (guint i = 0; i < given->len; i++) {
    SchemaItem *item = matches->pdata[i];
    const SchemaItem *match = given->pdata[i];
    if (item && !item->source_name && is_vague(item, match))
      item->source_name = g_strdup(match->source_name);
  }
  return true;
}

/* "ID" and "id" are two attributes, as they are in one build. But if this input has only the one
 * and the others only the other, its author may have meant the same. */
static void warn_if_respelled(const SchemaJoin *join, const GPtrArray *known,
                              const SchemaItem *given) {
  const SchemaItem *other = schema_item_find(known, given->name);
  if (!other || !other->source_name || !given->source_name || !g_str_is_ascii(given->source_name) ||
      g_hash_table_contains(join->input->counterparts, other)) {
    return;
  }
  g_autofree char *spelled = excerpt(given->source_name, strlen(given->source_name));
  g_autofree char *other_spelled = excerpt(other->source_name, strlen(other->source_name));
  context_warn(join->context,
               "%s: '%s' is kept apart from '%s' of %s\nIf they are meant to be one, spell them "
               "alike in the text.",
               join->input->source->label, spelled, other_spelled, first_label(join, other));
}

/* ---- Charsets and columns must agree ---- */

static bool check_charset(const SchemaJoin *join) {
  const Source *source = join->input->source;
  const char *name = join->joint->charset;
  const char *other_name = source->schema->charset;
  const Charset *one = charset_named(name);
  const Charset *other = charset_named(other_name);
  if (one && other ? strcmp(one->iconv_name, other->iconv_name) == 0
                   : strcmp(name, other_name) == 0) {
    return true;
  }
  return fail(join->error, CWBC_ERROR_INPUT,
              "the charsets differ: %s is in %s, but %s is in %s\nBuild one of them again; 'cwbc "
              "build --from ENCODING' converts to utf8.",
              join->first->source->label, name, source->label, other_name);
}

#define COLUMN_REMEDY "Build both with the same columns; --columns names or skips them."

/* Fails if `one` has a column that `other` lacks. */
static bool check_none_missing(const Source *one, const Source *other, GError **error) {
  const GPtrArray *columns = one->schema->columns;
  g_autoptr(GPtrArray) matches = schema_match_columns(other->schema->columns, columns);
  g_autoptr(GPtrArray) missing = g_ptr_array_new();
  for (guint i = 0; i < columns->len; i++) {
    if (!matches->pdata[i]) g_ptr_array_add(missing, columns->pdata[i]);
  }
  if (missing->len == 0) return true;
  g_autofree char *lacking = schema_list_names(missing, "'");
  g_autofree char *present = schema_list_names(other->schema->columns, "");
  return fail(error, CWBC_ERROR_INPUT,
              "the columns differ: %s has %s, but %s has only %s\n" COLUMN_REMEDY, one->label,
              lacking, other->label, present);
}

static bool join_columns(const SchemaJoin *join) {
  const Source *first = join->first->source;
  const Source *source = join->input->source;
  const GPtrArray *columns = source->schema->columns;
  if (!check_none_missing(first, source, join->error) ||
      !check_none_missing(source, first, join->error)) {
    return false;
  }
  g_autoptr(GPtrArray) matches = schema_match_columns(join->joint->columns, columns);
  for (guint i = 0; i < columns->len; i++) {
    const Column *given = columns->pdata[i];
    Column *column = matches->pdata[i];
    if (column->holds_sets != given->holds_sets && !column->guessed && !given->guessed) {
      return fail(
          join->error, CWBC_ERROR_INPUT,
          "the columns differ: '%s' holds feature sets in %s, but not in %s\n" COLUMN_REMEDY,
          column->name, (column->holds_sets ? first : source)->label,
          (column->holds_sets ? source : first)->label);
    }
    /* A record beats a guess. Of two guesses, the cautious one counts. */
    if (column->guessed)
      column->holds_sets = given->holds_sets && (column->holds_sets || !given->guessed);
    column->guessed &= given->guessed;
    column->added_later &= given->added_later;
  }
  return accept_matches(join, join->joint->columns, columns, matches);
}

/* ---- Elements add up ---- */

/* What both have is there whenever either has it; what was added later, only if both say so. */
static void combine(SchemaItem *item, const SchemaItem *given) {
  item->holds_sets |= given->holds_sets;
  item->added_later &= given->added_later;
  item->guessed &= given->guessed;
}

static void note_new_attribute(const SchemaJoin *join, TagAttribute *copy, TagAttribute *given) {
  g_hash_table_insert(join->input->counterparts, copy, given);
  if (join->input != join->first) schema_propose_attribute_name(copy);
}

static void add_element(const SchemaJoin *join, Element *given) {
  Element *element = element_copy(given);
  g_ptr_array_add(join->joint->elements, element);
  g_hash_table_insert(join->input->counterparts, element, given);
  if (join->input != join->first) schema_propose_element_name(element);
  for (guint i = 0; i < element->attributes->len; i++) {
    note_new_attribute(join, element->attributes->pdata[i], given->attributes->pdata[i]);
  }
}

static bool extend_element(const SchemaJoin *join, Element *element, const Element *given) {
  if (element->has_values != given->has_values) {
    const char *earlier = first_label(join, element);
    const char *label = join->input->source->label;
    return fail(join->error, CWBC_ERROR_INPUT,
                "the structure '%s' has values in %s, but none in %s\nEncode both with cwb-encode, "
                "each with -V or each without, and join them with 'cwbc merge'.",
                element->tag.name, given->has_values ? label : earlier,
                given->has_values ? earlier : label);
  }
  const bool flat_tags = has_flat_tags(element) || has_flat_tags(given);
  element->by_empty_lines &= given->by_empty_lines;
  element->flat = flat_tags || (element->by_empty_lines && element->flat && given->flat);
  element->depth = element->flat ? 0 : MAX(element->depth, given->depth);
  combine(&element->tag, &given->tag);

  g_autoptr(GPtrArray) matches = schema_match_tags(element->attributes, given->attributes);
  if (!accept_matches(join, element->attributes, given->attributes, matches)) return false;
  for (guint i = 0; i < matches->len; i++) {
    TagAttribute *attribute = given->attributes->pdata[i];
    if (matches->pdata[i]) {
      combine(matches->pdata[i], attribute);
    } else {
      warn_if_respelled(join, element->attributes, attribute);
      note_new_attribute(join, schema_item_add_copy(element->attributes, attribute), attribute);
    }
  }
  return true;
}

/* A "text_year" that has regions of its own is an element by itself. But where another input has
 * <text year="...">, the two are meant to be one attribute. */
static bool may_be_demoted(const Element *lone, const Element *owner) {
  return !lone->tag.source_name && lone->has_values && lone->attributes->len == 0 &&
         lone->depth <= owner->depth;
}

static void demote_lone_structures(const SchemaJoin *join) {
  GPtrArray *elements = join->joint->elements;
  g_autoptr(GArray) structures = schema_structures(join->joint);
  for (guint i = 0; i < structures->len; i++) {
    const StoredStructure *structure = &g_array_index(structures, StoredStructure, i);
    if (!structure->attribute || structure->level > 0) continue;
    Element *lone = schema_item_find(elements, structure->name);
    if (!lone || !may_be_demoted(lone, structure->element)) continue;
    for (const JoinedSource *input = join->first; input <= join->input; input++) {
      Element *own = g_hash_table_lookup(input->counterparts, lone);
      if (own) g_hash_table_insert(input->demoted, own->tag.name, own);
      g_hash_table_remove(input->counterparts, lone);
    }
    g_ptr_array_remove(elements, lone);
  }
}

static bool join_elements(const SchemaJoin *join) {
  const GPtrArray *elements = join->input->source->schema->elements;
  g_autoptr(GPtrArray) matches = schema_match_tags(join->joint->elements, elements);
  if (!accept_matches(join, join->joint->elements, elements, matches)) return false;
  for (guint i = 0; i < elements->len; i++) {
    if (!matches->pdata[i]) {
      warn_if_respelled(join, join->joint->elements, elements->pdata[i]);
      add_element(join, elements->pdata[i]);
    } else if (!extend_element(join, matches->pdata[i], elements->pdata[i])) {
      return false;
    }
  }
  if (!schema_check_size(join->joint, join->error)) return false;
  if (join->input != join->first) demote_lone_structures(join);
  return schema_settle_names(join->joint, join->error);
}

/* ---- All inputs ---- */

Schema *join_schemas(CwbcContext *context, JoinedSource *inputs, size_t count, GError **error) {
  const Schema *first = inputs->source->schema;
  g_autoptr(Schema) joint = schema_new(first->charset);
  joint->entities_decoded = true;
  for (guint i = 0; i < first->columns->len; i++) {
    Column *column = first->columns->pdata[i];
    g_hash_table_insert(inputs->counterparts, schema_item_add_copy(joint->columns, column), column);
  }
  for (JoinedSource *input = inputs; input < inputs + count; input++) {
    const SchemaJoin join = {context, joint, inputs, input, error};
    if (input > inputs && (!check_charset(&join) || !join_columns(&join))) return NULL;
    if (!join_elements(&join)) return NULL;
    joint->entities_decoded &= input->source->schema->entities_decoded;
  }
  return g_steal_pointer(&joint);
}

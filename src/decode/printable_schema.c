/* Adapts a stored corpus's schema for a round trip, in four ways.
 *
 * 1. A structure without files is left out.
 * 2. An attribute holds sets only if each of its values is one. The encoder would rewrite any
 *    other: "b|a" becomes "|a|b|".
 * 3. An element that was made by -L becomes one with tags, because it is printed with them.
 * 4. The start tag of a -V element is printed as it is stored, and the encoder reads the tag
 *    attributes from that text. So s_n stays an attribute of <s n="1"> only if its value there is
 *    "1". Otherwise it becomes an element of its own, as in <s_n 2>.
 *
 * A damaged attribute passes neither test of values. Printing it will tell what is wrong. */
#include "decode/printable_schema.h"

#include "corpus/stored_schema.h"
#include "input/markup.h"
#include "text/value.h"

bool structure_lacks_files(const CwbcCorpus *corpus, const char *structure) {
  g_autoptr(GError) error = NULL;
  return !cwbc_corpus_structure(corpus, structure, &error) && error->code == CWBC_ERROR_NOT_FOUND;
}

static const CwbcStructure *structure_at_level(const CwbcCorpus *corpus, const Element *element,
                                               const TagAttribute *attribute, uint32_t level) {
  g_autofree char *name = stored_structure_name(element, attribute, level);
  return cwbc_corpus_structure(corpus, name, NULL);
}

/* ---- Feature sets ---- */

static bool types_are_sets(const CwbcCorpus *corpus, const char *name) {
  const CwbcColumn *column = cwbc_corpus_column(corpus, name, NULL);
  for (uint32_t id = 0; column && id < cwbc_column_types(column); id++) {
    if (!is_feature_set(lexicon_string(column_lexicon(column), id))) return false;
  }
  return column != NULL;
}

/* `attribute` is NULL for the element's own values. */
static bool values_are_sets(const CwbcCorpus *corpus, const Element *element,
                            const TagAttribute *attribute) {
  for (uint32_t level = 0; level <= element->depth; level++) {
    const CwbcStructure *structure = structure_at_level(corpus, element, attribute, level);
    if (!structure) return false;
    for (uint32_t i = 0; i < cwbc_structure_regions(structure); i++) {
      const char *value = cwbc_structure_value(structure, i, NULL);
      if (!value || !is_feature_set(value)) return false;
    }
  }
  return true;
}

/* ---- The tag attributes of a -V element ---- */

/* Puts the value that the encoder takes for `key` from the text of a tag, and a NUL. */
static void put_value_in_text(Buffer *value, const ValueRules *rules, const char *text,
                              const char *key) {
  const char *end = text + strlen(text);
  const char *raw = "";
  size_t length = 0;
  TagPair pair;
  while (text < end && (text = markup_read_pair(text, end, false, &pair))) {
    if (pair.name + strlen(key) == pair.name_end && starts_with(pair.name, end, key)) {
      raw = pair.value;
      length = (size_t)(pair.value_end - pair.value);
      break;
    }
  }
  value_append(rules, NULL, raw, length, value);
  buffer_append_byte(value, '\0');
}

static bool tag_texts_give_values(const CwbcCorpus *corpus, const Element *element,
                                  const TagAttribute *attribute) {
  const ValueRules rules = {.charset = corpus_charset(corpus),
                            .entities = ENTITIES_NAMED,
                            .feature_set = attribute->holds_sets};
  g_auto(Buffer) given = {0};
  for (uint32_t level = 0; level <= element->depth; level++) {
    const CwbcStructure *tags = structure_at_level(corpus, element, NULL, level);
    const CwbcStructure *values = structure_at_level(corpus, element, attribute, level);
    if (!tags || !values) return false;
    for (uint32_t i = 0; i < cwbc_structure_regions(tags); i++) {
      const char *text = cwbc_structure_value(tags, i, NULL);
      const char *value = cwbc_structure_value(values, i, NULL);
      if (!text || !value) return false;
      given.size = 0;
      put_value_in_text(&given, &rules, text, attribute->name);
      if (given.failed || strcmp(given.data, value) != 0) return false;
    }
  }
  return true;
}

static Element *element_from_attribute(const Element *owner, const TagAttribute *attribute) {
  g_autofree char *name = stored_structure_name(owner, attribute, 0);
  Element *element = element_new(name, NULL);
  element->tag.holds_sets = attribute->holds_sets;
  element->depth = owner->depth;
  element->has_values = true;
  return element;
}

/* ---- The whole schema ---- */

static void add_printable_element(Schema *schema, const CwbcCorpus *corpus, const Element *stored) {
  Element *element = element_copy(stored);
  g_ptr_array_add(schema->elements, element);
  if (element->by_empty_lines) element->by_empty_lines = element->flat = false;
  if (element->tag.holds_sets) element->tag.holds_sets = values_are_sets(corpus, element, NULL);
  for (guint i = 0; i < element->attributes->len;) {
    TagAttribute *attribute = element->attributes->pdata[i];
    if (attribute->holds_sets) attribute->holds_sets = values_are_sets(corpus, element, attribute);
    /* The encoder takes "-S s+", but no tag can hold an attribute without a name. */
    if (*attribute->name &&
        (!element->has_values || tag_texts_give_values(corpus, element, attribute))) {
      i++;
    } else {
      g_ptr_array_add(schema->elements, element_from_attribute(element, attribute));
      g_ptr_array_remove_index(element->attributes, i);
    }
  }
}

Schema *printable_schema(CwbcContext *context, const CwbcCorpus *corpus, GError **error) {
  g_autoptr(GError) manifest_fault = NULL;
  g_autoptr(Schema) stored = corpus_schema(corpus, &manifest_fault, error);
  if (!stored) return NULL;
  if (manifest_fault) context_warn(context, "%s", manifest_fault->message);
  Schema *schema = schema_new(stored->charset);
  for (guint i = 0; i < stored->columns->len; i++) {
    Column *column = schema_item_add_copy(schema->columns, stored->columns->pdata[i]);
    if (column->holds_sets) column->holds_sets = types_are_sets(corpus, column->name);
  }
  for (guint i = 0; i < stored->elements->len; i++) {
    const Element *element = stored->elements->pdata[i];
    if (!structure_lacks_files(corpus, element->tag.name)) {
      add_printable_element(schema, corpus, element);
    }
  }
  return schema;
}

/* Works out the schema of a stored corpus, by one rule: records and names propose, content decides.
 *
 * 1. The manifest, or else a "# declared as:" comment, proposes an element. The owner may since
 *    have taken a structure out of the entry or encoded it anew, so a level or a tag attribute
 *    stays in the element only if it exists and its regions fit.
 * 2. Each other structure without values starts an element. "np1" is a level of "np" if it follows
 *    it directly in the entry, as encoders list levels, and its regions lie within those of "np".
 * 3. Each other structure with values is a tag attribute, if it is called as one ("np_head") and
 *    has the element's regions at every level. Otherwise it starts an element too.
 *
 * So the list "div div1 div_n div_n1" is one element, but "div div_n div1 div1_n" is two. Where
 * nothing is on record, an attribute holds feature sets if its values are written as such. */
#include "corpus/stored_schema.h"

#include <string.h>

#include "base/limits.h"
#include "corpus/attributes.h"
#include "io/paths.h"
#include "text/value.h"

typedef struct {
  const CwbcCorpus *corpus;
  const RegistryEntry *entry;
  const Schema *recorded;  /* from the manifest, or NULL */
  bool reads_content;      /* if not, whatever records and names propose is taken */
  bool documented;         /* the encoder has left a note on each structure that it wrote */
  GPtrArray *structures;   /* of RegistryAttribute, in order */
  GHashTable *unclaimed;   /* those that are in no element yet, by name */
  GHashTable *detached;    /* the names of tag attributes that are on record, but do not fit */
  GHashTable *elements;    /* by name */
  CwbcStructure *compared; /* the last that another was compared with, since more will be */
  GError *error;           /* the first that says nothing about the data, such as lack of memory */
} Grouping;

/* ---- What the files show ---- */

/* Missing or damaged files fit nowhere. Whoever reads them will be told what is wrong. */
static void keep_failure(Grouping *grouping, GError *cause) {
  if (!cause) return;
  if (grouping->error || cause->code == CWBC_ERROR_DAMAGED || cause->code == CWBC_ERROR_NOT_FOUND) {
    g_error_free(cause);
  } else {
    grouping->error = cause;
  }
}

static CwbcStructure *open_structure(Grouping *grouping, const char *name) {
  GError *cause = NULL;
  CwbcStructure *structure = corpus_open_structure(grouping->corpus, name, &cause);
  keep_failure(grouping, cause);
  return structure;
}

/* As for cwbc_structure_has_values(), one of the two files is enough: the other has been lost. */
static bool has_values(const RegistryAttribute *structure) {
  const ComponentPaths *paths = &structure->paths;
  if (!may_exist(paths->of[COMPONENT_STRUC])) return structure->annotated;
  return may_exist(paths->of[COMPONENT_STRAVS]) || may_exist(paths->of[COMPONENT_STRAVX]);
}

static bool have_same_regions(Grouping *grouping, const char *name, const char *other_name) {
  if (!grouping->reads_content) return true;
  g_autoptr(CwbcStructure) one = open_structure(grouping, name);
  if (!grouping->compared || strcmp(grouping->compared->stored.name, other_name) != 0) {
    attribute_close(grouping->compared);
    grouping->compared = open_structure(grouping, other_name);
  }
  const CwbcStructure *other = grouping->compared;
  if (!one || !other || one->regions != other->regions) return false;
  const MappedFile *ranges = &one->stored.files[COMPONENT_STRUC];
  return memcmp(ranges->data, other->stored.files[COMPONENT_STRUC].data, ranges->size) == 0;
}

static bool lies_within(Grouping *grouping, const char *inner_name, const char *outer_name) {
  if (!grouping->reads_content) return true;
  g_autoptr(CwbcStructure) inner = open_structure(grouping, inner_name);
  g_autoptr(CwbcStructure) outer = open_structure(grouping, outer_name);
  return inner && outer && structure_lies_within(inner, outer);
}

static bool needs_look_at_sets(const Grouping *grouping, const SchemaItem *item) {
  return grouping->reads_content && (item->guessed || item->holds_sets);
}

/* Takes in `strings`, which each end in NUL, and returns false if they show that the item holds no
 * sets. A record of sets is believed unless the very first is none: then another program has
 * encoded the attribute anew. A guess needs all to be sets, and one to have a member, since "|" may
 * be a word. */
static bool look_at_sets(SchemaItem *item, const char *strings, size_t size) {
  for (size_t at = 0; at < size; at += strlen(strings + at) + 1) {
    if (item->guessed ? !is_feature_set(strings + at) : *strings != '|') {
      item->holds_sets = false;
      return false;
    }
    if (!item->guessed) break;
    item->holds_sets |= strings[at + 1] != '\0';
  }
  return true;
}

/* `item` is the element's tag or one of its attributes. */
static void find_sets_in_structures(Grouping *grouping, const Element *element, SchemaItem *item) {
  if (!needs_look_at_sets(grouping, item)) return;
  for (uint32_t level = 0; level <= element->depth; level++) {
    g_autofree char *name =
        stored_structure_name(element, item == &element->tag ? NULL : item, level);
    g_autoptr(CwbcStructure) structure = open_structure(grouping, name);
    if (!structure || !structure_require_values(structure, NULL)) continue;
    const MappedFile *values = &structure->stored.files[COMPONENT_STRAVS];
    if (!look_at_sets(item, (const char *)values->data, values->size)) return;
  }
}

/* ---- Levels and tag attributes ---- */

static const RegistryAttribute *unclaimed(const Grouping *grouping, const char *name) {
  return g_hash_table_lookup(grouping->unclaimed, name);
}

static void claim(const Grouping *grouping, const Element *element, const TagAttribute *attribute) {
  for (uint32_t level = 0; level <= element->depth; level++) {
    g_autofree char *name = stored_structure_name(element, attribute, level);
    g_hash_table_remove(grouping->unclaimed, name);
  }
}

static bool level_fits(Grouping *grouping, const Element *element, uint32_t level) {
  g_autofree char *name = stored_structure_name(element, NULL, level);
  g_autofree char *above = stored_structure_name(element, NULL, level - 1);
  const RegistryAttribute *structure = unclaimed(grouping, name);
  return structure && has_values(structure) == element->has_values &&
         lies_within(grouping, name, above);
}

static bool attribute_fits(Grouping *grouping, const Element *element,
                           const TagAttribute *attribute) {
  for (uint32_t level = 0; level <= element->depth; level++) {
    g_autofree char *name = stored_structure_name(element, attribute, level);
    g_autofree char *own = stored_structure_name(element, NULL, level);
    const RegistryAttribute *structure = unclaimed(grouping, name);
    if (!structure || !has_values(structure) || !have_same_regions(grouping, name, own))
      return false;
  }
  return true;
}

static void add_element(const Grouping *grouping, Element *element) {
  claim(grouping, element, NULL);
  g_hash_table_insert(grouping->elements, element->tag.name, element);
}

/* ---- Elements that are on record ---- */

static Element *declared_element(const Schema *recorded, const RegistryAttribute *structure) {
  const Element *known = recorded ? schema_item_find(recorded->elements, structure->name) : NULL;
  if (known) return element_copy(known);
  g_autoptr(Element) element =
      structure->declaration ? element_parse_declared(structure->declaration) : NULL;
  const bool is_its_own = element && strcmp(element->tag.name, structure->name) == 0;
  return is_its_own ? g_steal_pointer(&element) : NULL;
}

static void take_declared(Grouping *grouping, const RegistryAttribute *structure) {
  g_autoptr(Element) element = declared_element(grouping->recorded, structure);
  if (!element || element->has_values != has_values(structure)) return;
  for (uint32_t level = 1; level <= element->depth; level++) {
    if (!level_fits(grouping, element, level)) element->depth = level - 1;
  }
  claim(grouping, element, NULL);
  for (guint i = 0; i < element->attributes->len;) {
    if (attribute_fits(grouping, element, element->attributes->pdata[i])) {
      claim(grouping, element, element->attributes->pdata[i++]);
    } else {
      g_hash_table_add(grouping->detached,
                       stored_structure_name(element, element->attributes->pdata[i], 0));
      g_ptr_array_remove_index(element->attributes, i);
    }
  }
  add_element(grouping, g_steal_pointer(&element));
}

/* ---- Elements that are guessed ---- */

/* CWB's encoder shows each tag in a comment: # <text id=".." year=".."> ... </text>. Unless `key`
 * is NULL, the tag must have that attribute there. */
static bool in_cwb_comment(const RegistryEntry *entry, const char *tag, const char *key) {
  g_autofree char *start = g_strconcat("\n# <", tag, NULL);
  g_autofree char *pair = g_strconcat(" ", key, "=", NULL);
  for (const char *at = entry->text; at && (at = strstr(at, start));) {
    at += strlen(start);
    if (*at != '>' && *at != ' ') continue;
    return !key || g_strstr_len(at, (gssize)strcspn(at, "\n"), pair);
  }
  return false;
}

static const char *name_at(const Grouping *grouping, size_t index) {
  const GPtrArray *structures = grouping->structures;
  return index < structures->len ? ((const RegistryAttribute *)structures->pdata[index])->name : "";
}

/* Whether structure number `index` is the element's next level. One that has tag attributes of its
 * own, as in "h h1 h1_id", is a tag that merely ends in a digit. */
static bool is_next_level(Grouping *grouping, const Element *element, size_t index) {
  g_autofree char *name = stored_structure_name(element, NULL, element->depth + 1);
  g_autofree char *attribute_prefix = g_strconcat(name, "_", NULL);
  return element->depth < LIMIT_DEPTH && strcmp(name_at(grouping, index), name) == 0 &&
         !g_str_has_prefix(name_at(grouping, index + 1), attribute_prefix) &&
         !in_cwb_comment(grouping->entry, name, NULL) &&
         level_fits(grouping, element, element->depth + 1);
}

static void guess_element(Grouping *grouping, size_t index) {
  const RegistryAttribute *structure = grouping->structures->pdata[index];
  Element *element = element_new(structure->name, NULL);
  element->has_values = has_values(structure);
  element->tag.guessed = true;
  /* In an entry without notes, values that belong to no tag are the sign of a later annotation. */
  element->tag.added_later = grouping->documented
                                 ? !in_cwb_comment(grouping->entry, structure->name, NULL)
                                 : element->has_values;
  element->tag.added_later &= !g_hash_table_contains(grouping->detached, structure->name);
  while (is_next_level(grouping, element, ++index)) element->depth++;
  add_element(grouping, element);
}

/* "a_b_c" may be the attribute c of <a_b>, or else the attribute b_c of <a>. */
static bool guess_attribute(Grouping *grouping, const char *name) {
  g_autofree char *tag = g_strdup(name);
  for (char *mark = NULL; (mark = strrchr(tag, '_'));) {
    *mark = '\0';
    const char *key = name + strlen(tag) + 1;
    Element *element = g_hash_table_lookup(grouping->elements, tag);
    if (!element || !*key ||
        !attribute_fits(grouping, element, &(TagAttribute){.name = (char *)key}))
      continue;
    TagAttribute *attribute = schema_item_add(element->attributes, key, NULL);
    attribute->guessed = true;
    attribute->added_later = grouping->documented && !in_cwb_comment(grouping->entry, tag, key);
    /* Empty lines give no values, so the element is now one with tags. */
    if (element->by_empty_lines) element->by_empty_lines = element->flat = false;
    claim(grouping, element, attribute);
    return true;
  }
  return false;
}

/* ---- The whole schema ---- */

static void group_structures(Grouping *grouping) {
  RegistryAttribute *const *structures = (RegistryAttribute *const *)grouping->structures->pdata;
  const size_t count = grouping->structures->len;
  for (size_t i = 0; i < count; i++) {
    g_hash_table_insert(grouping->unclaimed, structures[i]->name, structures[i]);
  }
  for (size_t i = 0; i < count; i++) {
    if (unclaimed(grouping, structures[i]->name)) take_declared(grouping, structures[i]);
  }
  for (size_t i = 0; i < count; i++) {
    if (unclaimed(grouping, structures[i]->name) && !has_values(structures[i]))
      guess_element(grouping, i);
  }
  for (size_t i = 0; i < count; i++) {
    const char *name = structures[i]->name;
    if (unclaimed(grouping, name) && !guess_attribute(grouping, name)) guess_element(grouping, i);
  }
}

static void add_elements(Grouping *grouping, Schema *schema) {
  group_structures(grouping);
  for (size_t i = 0; i < grouping->structures->len; i++) {
    Element *element = g_hash_table_lookup(grouping->elements, name_at(grouping, i));
    if (!element) continue;
    g_ptr_array_add(schema->elements, element);
    if (element->has_values) find_sets_in_structures(grouping, element, &element->tag);
    /* A declaration cannot have both. */
    element->tag.holds_sets &= element->attributes->len == 0;
    for (guint k = 0; k < element->attributes->len; k++) {
      find_sets_in_structures(grouping, element, element->attributes->pdata[k]);
    }
  }
}

/* Whether the comment above a column is "-P name" or "-P name/". It may instead be that of a column
 * which the owner has taken out of the entry. */
static bool has_own_declaration(const RegistryAttribute *column) {
  const char *blank = column->declaration ? strchr(column->declaration, ' ') : NULL;
  if (!blank || !g_str_has_prefix(blank + 1, column->name)) return false;
  const char *rest = blank + 1 + strlen(column->name);
  return *rest == '\0' || strcmp(rest, "/") == 0;
}

static void add_column(Grouping *grouping, Schema *schema, const RegistryAttribute *listed) {
  const Column *known =
      grouping->recorded ? schema_item_find(grouping->recorded->columns, listed->name) : NULL;
  Column *column =
      schema_item_add(schema->columns, listed->name, known ? known->source_name : NULL);
  const bool declared = has_own_declaration(listed);
  column->guessed = !known && !declared;
  column->added_later = known && known->added_later;
  column->holds_sets =
      known ? known->holds_sets : declared && g_str_has_suffix(listed->declaration, "/");
  if (!needs_look_at_sets(grouping, column)) return;
  GError *cause = NULL;
  g_autoptr(CwbcColumn) stored = corpus_open_column(grouping->corpus, listed->name, &cause);
  keep_failure(grouping, cause);
  if (stored) look_at_sets(column, stored->lexicon.strings, stored->lexicon.size);
}

static Schema *work_out_schema(const CwbcCorpus *corpus, const Manifest *manifest,
                               bool reads_content, GError **error) {
  const RegistryEntry *entry = corpus_entry(corpus);
  g_autoptr(GPtrArray) columns = registry_entry_attributes(entry, CWBC_COLUMN);
  g_autoptr(GPtrArray) structures = registry_entry_attributes(entry, CWBC_STRUCTURE);
  g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);
  g_autoptr(GHashTable) elements = g_hash_table_new(g_str_hash, g_str_equal);
  g_autoptr(GHashTable) detached = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  Grouping grouping = {.corpus = corpus,
                       .entry = entry,
                       .reads_content = reads_content,
                       .structures = structures,
                       .unclaimed = by_name,
                       .detached = detached,
                       .elements = elements};
  if (manifest && !manifest_is_stale(manifest, entry)) grouping.recorded = manifest->schema;
  grouping.documented = grouping.recorded || entry_is_by_cwb(entry) ||
                        (columns->len > 0 && ((RegistryAttribute *)columns->pdata[0])->declaration);

  g_autoptr(Schema) schema = schema_new(registry_entry_charset(entry));
  schema->entities_decoded = grouping.recorded && grouping.recorded->entities_decoded;
  for (guint i = 0; i < columns->len; i++) add_column(&grouping, schema, columns->pdata[i]);
  add_elements(&grouping, schema);
  attribute_close(grouping.compared);
  if (!grouping.error) return g_steal_pointer(&schema);
  g_propagate_error(error, grouping.error);
  return NULL;
}

Schema *corpus_schema(const CwbcCorpus *corpus, GError **manifest_fault, GError **error) {
  const Manifest *manifest = NULL;
  const bool readable = corpus_manifest(corpus, &manifest, manifest_fault ? manifest_fault : error);
  return readable || manifest_fault ? work_out_schema(corpus, manifest, true, error) : NULL;
}

Schema *corpus_claimed_schema(const CwbcCorpus *corpus, GError **error) {
  const Manifest *manifest = NULL;
  return work_out_schema(corpus, corpus_manifest(corpus, &manifest, NULL) ? manifest : NULL, false,
                         error);
}

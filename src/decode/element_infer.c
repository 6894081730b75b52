/* Finds the elements behind a corpus's structures. Names suggest them, and the regions decide: so
 * it works on a corpus by anyone, and the result always encodes to the same files. */
#include "base/limits.h"
#include "decode/element.h"
#include "decode/plan.h"
#include "input/markup.h"
#include "text/value.h"

typedef struct {
  const RegistryAttribute *attribute;
  const CwbcStructure *structure;
  bool taken;
  ShownElement *element; /* if it is the outermost level of one */
} Candidate;

typedef struct {
  const Charset *charset;
  GArray *in_order;    /* of Candidate */
  GHashTable *by_name; /* points into `in_order` */
} Candidates;

#define CANDIDATE(candidates, i) (&g_array_index((candidates)->in_order, Candidate, i))

static Candidate *find(const Candidates *candidates, const ShownElement *element, const char *key,
                       uint32_t level) {
  g_autofree char *name = registry_structure_name(element->name, key, level);
  return g_hash_table_lookup(candidates->by_name, name);
}

/* A damaged structure fits nowhere; printing it will tell what is wrong. */
static bool have_same_regions(const CwbcStructure *a, const CwbcStructure *b) {
  if (cwbc_structure_regions(a) != cwbc_structure_regions(b)) return false;
  for (uint32_t i = 0; i < cwbc_structure_regions(a); i++) {
    CwbcRange one;
    CwbcRange other;
    if (!cwbc_structure_region(a, i, &one, NULL) || !cwbc_structure_region(b, i, &other, NULL) ||
        one.first != other.first || one.last != other.last) {
      return false;
    }
  }
  return true;
}

static void take_levels(const Candidates *candidates, ShownElement *element,
                        const Candidate *above) {
  while (element->depth < LIMIT_DEPTH) {
    Candidate *next = find(candidates, element, NULL, element->depth + 1);
    bool within = false;
    if (!next || next->taken || next->attribute->declaration ||
        cwbc_structure_has_values(next->structure) != cwbc_structure_has_values(above->structure) ||
        !structure_lies_within(next->structure, above->structure, &within, NULL) || !within) {
      return;
    }
    next->taken = true;
    element->depth++;
    above = next;
  }
}

/* Puts the value that the encoder takes for `key` from the text of a tag, and a NUL. */
static void put_value_in_text(Buffer *value, const Charset *charset, const char *text,
                              const char *key) {
  const ValueRules rules = {.charset = charset, .entities = ENTITIES_NAMED};
  const char *end = text + strlen(text);
  TagPair pair;
  while (text < end && (text = markup_read_pair(text, end, false, &pair))) {
    if (pair.name + strlen(key) == pair.name_end && starts_with(pair.name, end, key)) {
      value_append(&rules, NULL, pair.value, (size_t)(pair.value_end - pair.value), value);
      break;
    }
  }
  buffer_append_byte(value, '\0');
}

static bool texts_give_values(const Charset *charset, const CwbcStructure *tags, const char *key,
                              const CwbcStructure *values) {
  g_auto(Buffer) given = {0};
  for (uint32_t i = 0; i < cwbc_structure_regions(tags); i++) {
    const char *text = cwbc_structure_value(tags, i, NULL);
    const char *value = cwbc_structure_value(values, i, NULL);
    if (!text || !value) return false;
    given.size = 0;
    put_value_in_text(&given, charset, text, key);
    if (given.failed || strcmp(given.data, value) != 0) return false;
  }
  return true;
}

static bool is_key(const Candidates *candidates, const ShownElement *element, const char *key) {
  for (uint32_t level = 0; level <= element->depth; level++) {
    const Candidate *tags = find(candidates, element, NULL, level);
    const Candidate *values = find(candidates, element, key, level);
    if (!values || values->taken || !cwbc_structure_has_values(values->structure) ||
        !have_same_regions(tags->structure, values->structure)) {
      return false;
    }
    if (element->keys_in_text &&
        !texts_give_values(candidates->charset, tags->structure, key, values->structure)) {
      return false;
    }
  }
  return true;
}

static void take_keys(const Candidates *candidates, ShownElement *element) {
  g_autofree char *prefix = registry_structure_name(element->name, "", 0);
  for (guint i = 0; i < candidates->in_order->len; i++) {
    const char *name = CANDIDATE(candidates, i)->attribute->name;
    if (!g_str_has_prefix(name, prefix)) continue;
    const char *key = name + strlen(prefix);
    if (!*key || !is_key(candidates, element, key)) continue;
    g_ptr_array_add(element->keys, g_strdup(key));
    for (uint32_t level = 0; level <= element->depth; level++) {
      find(candidates, element, key, level)->taken = true;
    }
  }
}

static void make_elements(const Candidates *candidates, bool with_values) {
  for (guint i = 0; i < candidates->in_order->len; i++) {
    Candidate *root = CANDIDATE(candidates, i);
    if (root->taken || cwbc_structure_has_values(root->structure) != with_values) continue;
    root->taken = true;
    root->element = shown_element_new(root->attribute->name);
    take_levels(candidates, root->element, root);
    root->element->keys_in_text = with_values;
    take_keys(candidates, root->element);
  }
}

GPtrArray *elements_infer(const CwbcCorpus *corpus, GError **error) {
  const GPtrArray *attributes = corpus_entry(corpus)->attributes;
  g_autoptr(GArray) in_order = g_array_sized_new(FALSE, FALSE, sizeof(Candidate), attributes->len);
  g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);
  const Candidates candidates = {corpus_charset(corpus), in_order, by_name};
  for (guint i = 0; i < attributes->len; i++) {
    const RegistryAttribute *attribute = attributes->pdata[i];
    if (attribute->kind != CWBC_STRUCTURE || structure_lacks_files(corpus, attribute->name))
      continue;
    const Candidate candidate = {
        .attribute = attribute, .structure = cwbc_corpus_structure(corpus, attribute->name, error)};
    if (!candidate.structure) return NULL;
    g_array_append_val(in_order, candidate);
    g_hash_table_insert(by_name, attribute->name, CANDIDATE(&candidates, in_order->len - 1));
  }
  /* An entry may list a tag attribute before its structure, which must still get it. */
  make_elements(&candidates, false);
  make_elements(&candidates, true);

  GPtrArray *elements = g_ptr_array_new_with_free_func((GDestroyNotify)shown_element_free);
  for (guint i = 0; i < in_order->len; i++) {
    ShownElement *element = CANDIDATE(&candidates, i)->element;
    if (element) g_ptr_array_add(elements, element);
  }
  return elements;
}

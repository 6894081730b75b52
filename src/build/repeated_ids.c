/* Notices text that is appended a second time, by the ids of its documents.
 *
 * Nothing marks an element as the document, and other ids recur in sound corpora: sentences are
 * often numbered anew in each text, and each file may have the same <corpus id="…">. So the
 * document is the element with an id that has a usual name for one, or else the one with the
 * fewest regions among those that hold most of the corpus. */
#include "build/repeated_ids.h"

#include <inttypes.h>

#include "format/schema_names.h"

static const char *const ID_NAMES[] = {"id", "xml_id", "text_id", "doc_id", "docid", NULL};
static const char *const DOCUMENT_NAMES[] = {"text", "doc", "document", "article", NULL};
static const char *const OTHER_NAMES[] = {"corpus", "p", "paragraph", "s", "sentence", NULL};

/* The number of the element's attribute that is its id, or CWBC_NONE. */
static uint32_t id_attribute(const Element *element) {
  for (const char *const *name = ID_NAMES; *name; name++) {
    for (uint32_t i = 0; i < element->attributes->len; i++) {
      const TagAttribute *attribute = element->attributes->pdata[i];
      if (g_ascii_strcasecmp(attribute->name, *name) == 0) return i;
    }
  }
  return CWBC_NONE;
}

/* ---- Which element is the document ---- */

typedef struct {
  uint64_t regions, tokens;
} Extent;

static bool add_to_extent(void *data, const Region *region, G_GNUC_UNUSED GError **error) {
  Extent *extent = data;
  if (region->level > 0) return true;
  extent->regions++;
  extent->tokens += region->end - region->first;
  return true;
}

static const Element *document_by_name(const Schema *schema) {
  for (const char *const *name = DOCUMENT_NAMES; *name; name++) {
    const Element *element = schema_item_find(schema->elements, *name);
    if (element && id_attribute(element) != CWBC_NONE) return element;
  }
  return NULL;
}

/* Leaves `document` NULL if no element will do. */
static bool document_by_extent(Source *old, const Element **document, GError **error) {
  uint64_t fewest = UINT64_MAX;
  for (guint i = 0; i < old->schema->elements->len; i++) {
    const Element *element = old->schema->elements->pdata[i];
    if (id_attribute(element) == CWBC_NONE || g_strv_contains(OTHER_NAMES, element->tag.name))
      continue;
    const RegionQuery query = {
        .element = element, .without_values = true, .window = {0, old->tokens}};
    Extent extent = {0};
    if (!old->methods->read_regions(old, &query, add_to_extent, &extent, error)) return false;
    if (extent.tokens <= old->tokens / 2 || extent.regions >= fewest) continue;
    fewest = extent.regions;
    *document = element;
  }
  return true;
}

/* ---- Its ids, old and new ---- */

/* The number of the item of `given` that continues `wanted` of `known`, or CWBC_NONE. */
static uint32_t counterpart(const GPtrArray *known, const GPtrArray *given, const void *wanted) {
  g_autoptr(GPtrArray) matches = schema_match_tags(known, given);
  guint index = 0;
  return g_ptr_array_find(matches, wanted, &index) ? index : CWBC_NONE;
}

/* The values that the new text has for what the query names in the corpus, or NULL. */
static const StringSet *new_values(const Inference *inference, const RegionQuery *query) {
  const GPtrArray *elements = inference->schema->elements;
  const uint32_t index = counterpart(inference->existing->elements, elements, query->element);
  if (index == CWBC_NONE) return NULL;
  const Element *element = elements->pdata[index];
  const uint32_t attribute =
      counterpart(query->element->attributes, element->attributes, query->attribute);
  if (attribute == CWBC_NONE) return NULL;
  const TagTable *tags = inference->tags;
  const uint32_t key = tag_table_attribute_at(tags, tags->listed[index], attribute);
  return inference->encoded->attributes[key].value_set.strings;
}

typedef struct {
  GHashTable *unseen; /* the new text's ids that have not been met in the corpus */
  uint64_t count;
  char *first;
} RepeatedIds;

static bool look_for_id(void *data, const Region *region, G_GNUC_UNUSED GError **error) {
  RepeatedIds *repeated = data;
  const char *id = region_value(region);
  if (g_hash_table_remove(repeated->unseen, id) && repeated->count++ == 0)
    repeated->first = excerpt(id, strlen(id));
  return true;
}

/* Only the new ids are held in memory; the old ones pass by once. */
static bool warn_of_ids(const Inference *inference, Source *old, const RegionQuery *query,
                        const StringSet *ids, GError **error) {
  g_autoptr(GHashTable) unseen = g_hash_table_new(g_str_hash, g_str_equal);
  /* Number 0 is the value of a tag that has no id. */
  for (uint32_t i = 1; i < string_set_count(ids); i++) {
    size_t length = 0;
    const char *id = string_set_string(ids, i, &length);
    if (length > 0) g_hash_table_add(unseen, (void *)id);
  }
  RepeatedIds repeated = {.unseen = unseen};
  const bool done = old->methods->read_regions(old, query, look_for_id, &repeated, error);
  if (done && repeated.count > 0) {
    g_autofree char *name = stored_structure_name(query->element, query->attribute, 0);
    context_warn(inference->context,
                 "%s: the corpus already has %" PRIu64
                 " of the new text's values of %s, such as '%s'\nIf these are the same documents, "
                 "appending makes queries find them twice. A new build from all files mends that.",
                 old->label, repeated.count, name, repeated.first);
  }
  g_free(repeated.first);
  return done;
}

bool warn_of_repeated_ids(const Inference *inference, Source *old, GError **error) {
  const Element *document = document_by_name(old->schema);
  if (!document && !document_by_extent(old, &document, error)) return false;
  if (!document) return true;
  const RegionQuery query = {.element = document,
                             .attribute = document->attributes->pdata[id_attribute(document)],
                             .window = {0, old->tokens}};
  const StringSet *ids = new_values(inference, &query);
  return !ids || warn_of_ids(inference, old, &query, ids, error);
}

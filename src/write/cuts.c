/* A cut starts as late as the size allows, and moves back to the start of whatever is open there:
 *
 *     <doc> ....... </doc> <doc> <p> ... </p> <p> ... </p> </doc>
 *                          ^ the cut               ^ the most that fits
 *
 * That needs the region at a position, but a source gives its regions only in order. So they are
 * first listed in scratch files, where they can be bisected. */
#include "write/cuts.h"

#include <inttypes.h>

/* The regions on one level of an element. */
typedef struct {
  const Element *element;
  Output *file; /* of Stretch */
  uint64_t count;
} RegionList;

typedef struct {
  CwbcContext *context;
  Source *source;
  GArray *lists; /* of RegionList */
} CutSearch;

/* A region that is open at a cut. */
typedef struct {
  const Element *element; /* NULL if there is none */
  Stretch region;
} Obstacle;

/* ---- The regions ---- */

static bool list_region(void *data, const Region *region, GError **error) {
  RegionList *list = (RegionList *)data + region->level;
  const Stretch stretch = {region->first, region->end};
  list->count++;
  return output_append(list->file, &stretch, sizeof stretch, error);
}

static bool list_element(const CutSearch *search, Transaction *transaction, const Element *element,
                         GError **error) {
  const guint first = search->lists->len;
  for (uint32_t level = 0; level <= element->depth; level++) {
    const RegionList list = {element, transaction_scratch(transaction, error), 0};
    if (!list.file) return false;
    g_array_append_val(search->lists, list);
  }
  Source *source = search->source;
  RegionList *levels = &g_array_index(search->lists, RegionList, first);
  const RegionQuery query = {
      .element = element, .without_values = true, .window = {0, source->tokens}};
  if (!source->methods->read_regions(source, &query, list_region, levels, error)) return false;
  for (uint32_t level = 0; level <= element->depth; level++) {
    if (!output_finish(levels[level].file, error)) return false;
  }
  return true;
}

/* Gives the region that holds `position`, or else an empty one. */
static bool region_at(const RegionList *list, uint64_t position, Stretch *region, GError **error) {
  for (uint64_t low = 0, high = list->count; low < high;) {
    const uint64_t middle = low + (high - low) / 2;
    if (!output_read_at(list->file, middle * sizeof *region, region, sizeof *region, error))
      return false;
    if (position < region->first) {
      high = middle;
    } else if (position >= region->end) {
      low = middle + 1;
    } else {
      return true;
    }
  }
  *region = (Stretch){0, 0};
  return true;
}

/* The longest of the flat regions, or of the others, that hold the tokens on both sides of
 * `cut`. */
static bool find_obstacle(const CutSearch *search, uint64_t cut, bool flat, Obstacle *obstacle,
                          GError **error) {
  const uint64_t tokens = search->source->tokens;
  *obstacle = (Obstacle){0};
  for (guint i = 0; i < search->lists->len && cut < tokens; i++) {
    const RegionList *list = &g_array_index(search->lists, RegionList, i);
    if (list->element->flat != flat) continue;
    Stretch region = {0};
    if (!region_at(list, cut, &region, error)) return false;
    const uint64_t size = stretch_size(region);
    if (region.first < cut && size > stretch_size(obstacle->region) && size < tokens) {
      *obstacle = (Obstacle){list->element, region};
    }
  }
  return true;
}

/* ---- The cuts ---- */

static bool refuse_size(const CutSearch *search, Stretch part, const Obstacle *obstacle,
                        GError **error) {
  const SchemaItem *tag = &obstacle->element->tag;
  const char *spelled = tag->source_name ? tag->source_name : tag->name;
  g_autofree char *name = excerpt(spelled, strlen(spelled));
  return fail(error, CWBC_ERROR_LIMIT,
              "%s: no document ends within %" PRIu64 " tokens of position %" PRIu64
              "; the <%s> at position %" PRIu64 " has %" PRIu64
              " tokens\nChoose a larger size for --split-at. If that tag marks no document, build "
              "with --ignore %s.",
              search->source->label, stretch_size(part), part.first, name, obstacle->region.first,
              stretch_size(obstacle->region), name);
}

/* Moves the end of the part back until no region with balanced tags is open there. */
static bool spare_balanced(const CutSearch *search, Stretch *part, GError **error) {
  const Stretch longest = *part;
  for (Obstacle obstacle; find_obstacle(search, part->end, false, &obstacle, error);) {
    if (!obstacle.element) return true;
    if (obstacle.region.first <= part->first) return refuse_size(search, longest, &obstacle, error);
    part->end = obstacle.region.first;
  }
  return false;
}

static bool has_balanced_element(const Schema *schema) {
  for (guint i = 0; i < schema->elements->len; i++) {
    if (!((const Element *)schema->elements->pdata[i])->flat) return true;
  }
  return false;
}

/* A flat region may be a document that lacks its end tag, and then the cut moves to its start. Or
 * it is a page, which starts anywhere and has to give way; `divided` receives such a one. */
static bool spare_flat(const CutSearch *search, Stretch *part, Obstacle *divided, GError **error) {
  Obstacle flat;
  if (!find_obstacle(search, part->end, true, &flat, error)) return false;
  if (!flat.element) return true;
  if (flat.region.first > part->first) {
    Obstacle around;
    if (!find_obstacle(search, flat.region.first, false, &around, error)) return false;
    if (!around.element) part->end = flat.region.first;
  } else if (!has_balanced_element(search->source->schema)) {
    return refuse_size(search, *part, &flat, error);
  }
  return divided->element || find_obstacle(search, part->end, true, divided, error);
}

static bool find_parts(const CutSearch *search, uint32_t size, GArray *parts, GError **error) {
  const Source *source = search->source;
  Obstacle divided = {0};
  for (Stretch part = {0}; part.end < source->tokens;) {
    part = (Stretch){part.end, MIN(part.end + size, source->tokens)};
    if (parts->len == LIMIT_PARTS) {
      return fail(error, CWBC_ERROR_LIMIT,
                  "%s: --split-at %u makes more than %d parts\nChoose a larger size.",
                  source->label, size, LIMIT_PARTS);
    }
    if (!context_continue(search->context, error) || !spare_balanced(search, &part, error) ||
        !spare_flat(search, &part, &divided, error)) {
      return false;
    }
    g_array_append_val(parts, part);
  }
  if (divided.element) {
    context_warn(search->context, "%s: regions of <%s> run across the cuts, and are divided there",
                 source->label, divided.element->tag.name);
  }
  if (search->lists->len == 0 && parts->len > 1) {
    context_warn(search->context, "%s: no structure marks documents, so the cuts may fall anywhere",
                 source->label);
  }
  return true;
}

GArray *choose_cuts(CwbcContext *context, Transaction *transaction, Source *source, uint32_t size,
                    GError **error) {
  size = (uint32_t)MIN(size, context->limits.tokens);
  g_autoptr(GArray) lists = g_array_new(FALSE, FALSE, sizeof(RegionList));
  g_autoptr(GArray) parts = g_array_new(FALSE, FALSE, sizeof(Stretch));
  const CutSearch search = {context, source, lists};
  const GPtrArray *elements = source->schema->elements;
  for (guint i = 0; i < elements->len && source->tokens > size; i++) {
    if (!list_element(&search, transaction, elements->pdata[i], error)) return NULL;
  }
  const bool found = find_parts(&search, size, parts, error);
  for (guint i = 0; i < lists->len; i++)
    transaction_discard(transaction, g_array_index(lists, RegionList, i).file);
  return found ? g_steal_pointer(&parts) : NULL;
}

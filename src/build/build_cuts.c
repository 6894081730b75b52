/* Choosing cuts needs the region at a position, but a draft's regions can only be replayed in
 * order. So they are first written to scratch files, where they can be bisected. */
#include "build/build_cuts.h"

#include "encode/tags_to_regions.h"

typedef struct {
  Output *file; /* of Stretch */
  uint64_t count;
} RegionList;

static bool list_region(void *data, const Region *region, GError **error) {
  RegionList *list = (RegionList *)data + region->level;
  const Stretch stretch = {region->first, region->end};
  list->count++;
  return output_append(list->file, &stretch, sizeof stretch, error);
}

static bool region_at(const void *data, size_t layer, uint64_t position, Stretch *region,
                      GError **error) {
  const RegionList *list = (const RegionList *)data + layer;
  for (uint64_t low = 0, high = list->count; low < high;) {
    const uint64_t middle = low + (high - low) / 2;
    if (!output_read_at(list->file, middle * sizeof *region, region, sizeof *region, error)) {
      return false;
    }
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

static bool list_structure(const EncodedText *encoded, Transaction *transaction, uint32_t number,
                           CutLayer *layers, RegionList *lists, GError **error) {
  const KnownTag *structure = &encoded->tags->structures[number];
  const size_t levels = structure_levels(structure);
  for (size_t i = 0; i < levels; i++) {
    layers[i] = (CutLayer){structure->name, structure->depth == DEPTH_FLAT};
    lists[i].file = transaction_scratch(transaction, error);
    if (!lists[i].file) return false;
  }
  if (!tags_to_regions(encoded, number, CWBC_NONE, list_region, lists, error)) return false;
  for (size_t i = 0; i < levels; i++) {
    if (!output_finish(lists[i].file, error)) return false;
  }
  return true;
}

GArray *build_choose_cuts(const EncodedText *encoded, Transaction *transaction, uint32_t size,
                          GError **error) {
  const TagTable *tags = encoded->tags;
  g_autofree CutLayer *layers = g_new0(CutLayer, LIMIT_STRUCTURES);
  g_autofree RegionList *lists = g_new0(RegionList, LIMIT_STRUCTURES);
  size_t count = 0;
  for (size_t i = 0; i < tags->listed_count; i++) {
    const uint32_t number = tags->listed[i];
    if (!list_structure(encoded, transaction, number, layers + count, lists + count, error)) {
      return NULL;
    }
    count += structure_levels(&tags->structures[number]);
  }
  const char *label = g_array_index(encoded->inputs, Input, 0).name;
  const CutSource source = {label, encoded->tokens, layers, count, region_at, lists};
  GArray *stretches = cuts_choose(encoded->context, &source, size, error);
  for (size_t i = 0; i < count; i++) transaction_discard(transaction, lists[i].file);
  return stretches;
}

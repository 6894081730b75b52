#include "write/cuts.h"

#include <inttypes.h>

#include "write/writer.h"

/* A region that is open at a cut. */
typedef struct {
  const CutLayer *layer; /* NULL if there is none */
  Stretch region;
} Obstacle;

static uint64_t length_of(Stretch stretch) { return stretch.end - stretch.first; }

/* The longest of the flat regions, or of the others, that hold the tokens on both sides of `cut`.
 */
static bool find_obstacle(const CutSource *source, uint64_t cut, bool flat, Obstacle *obstacle,
                          GError **error) {
  *obstacle = (Obstacle){0};
  for (size_t i = 0; i < source->count && cut < source->tokens; i++) {
    if (source->layers[i].flat != flat) continue;
    Stretch region = {0};
    if (!source->region_at(source->data, i, cut, &region, error)) return false;
    const uint64_t length = length_of(region);
    if (region.first < cut && length > length_of(obstacle->region) && length < source->tokens) {
      *obstacle = (Obstacle){&source->layers[i], region};
    }
  }
  return true;
}

static bool refuse_size(const CutSource *source, Stretch stretch, const Obstacle *obstacle,
                        GError **error) {
  return fail(error, CWBC_ERROR_LIMIT,
              "%s: no document ends within %" PRIu64 " tokens of position %" PRIu64
              "; the <%s> at position %" PRIu64 " has %" PRIu64
              " tokens\nChoose a larger size for "
              "--split-at. If that tag marks no document, build with --ignore %s.",
              source->label, length_of(stretch), stretch.first, obstacle->layer->tag,
              obstacle->region.first, length_of(obstacle->region), obstacle->layer->tag);
}

/* Moves the end of the stretch back until no region with balanced tags is open there. */
static bool spare_balanced(const CutSource *source, Stretch *stretch, GError **error) {
  const Stretch longest = *stretch;
  for (Obstacle obstacle; find_obstacle(source, stretch->end, false, &obstacle, error);) {
    if (!obstacle.layer) return true;
    if (obstacle.region.first <= stretch->first)
      return refuse_size(source, longest, &obstacle, error);
    stretch->end = obstacle.region.first;
  }
  return false;
}

static bool has_balanced_layer(const CutSource *source) {
  for (size_t i = 0; i < source->count; i++) {
    if (!source->layers[i].flat) return true;
  }
  return false;
}

/* A flat region may be a document that lacks its end tag, and then the cut moves to its start. Or
 * it is a page, which starts anywhere and has to give way; `severed` receives such a one. */
static bool spare_flat(const CutSource *source, Stretch *stretch, Obstacle *severed,
                       GError **error) {
  Obstacle flat;
  if (!find_obstacle(source, stretch->end, true, &flat, error)) return false;
  if (!flat.layer) return true;
  if (flat.region.first > stretch->first) {
    Obstacle around;
    if (!find_obstacle(source, flat.region.first, false, &around, error)) return false;
    if (!around.layer) stretch->end = flat.region.first;
  } else if (!has_balanced_layer(source)) {
    return refuse_size(source, *stretch, &flat, error);
  }
  return severed->layer || find_obstacle(source, stretch->end, true, severed, error);
}

GArray *cuts_choose(CwbcContext *context, const CutSource *source, uint32_t size, GError **error) {
  g_autoptr(GArray) stretches = g_array_new(FALSE, FALSE, sizeof(Stretch));
  const uint64_t most = MIN(size, context->limits.tokens);
  Obstacle severed = {0};
  for (Stretch stretch = {0}; stretch.end < source->tokens;) {
    stretch = (Stretch){stretch.end, MIN(stretch.end + most, source->tokens)};
    if (stretches->len == LIMIT_PARTS) {
      error_set(error, CWBC_ERROR_LIMIT,
                "%s: --split-at %u makes more than %d parts\nChoose a larger size.", source->label,
                size, LIMIT_PARTS);
      return NULL;
    }
    if (!context_continue(context, error) || !spare_balanced(source, &stretch, error) ||
        !spare_flat(source, &stretch, &severed, error)) {
      return NULL;
    }
    g_array_append_vals(stretches, &stretch, 1);
  }
  if (severed.layer) {
    context_warn(context, "%s: regions of <%s> run across the cuts, and are divided there",
                 source->label, severed.layer->tag);
  }
  if (source->count == 0 && stretches->len > 1) {
    context_warn(context, "%s: no structure marks documents, so the cuts may fall anywhere",
                 source->label);
  }
  return g_steal_pointer(&stretches);
}

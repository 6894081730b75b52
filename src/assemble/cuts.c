#include "assemble/cuts.h"

#include <inttypes.h>

#include "assemble/target.h"

/* A region that is open at a cut. */
typedef struct {
  const CutLayer *layer; /* NULL if there is none */
  Stretch region;
} Obstacle;

/* Of the regions that hold the tokens on both sides of `cut`, the one that starts first. */
static bool find_obstacle(const CutSource *source, uint64_t cut, bool spare_flat,
                          Obstacle *obstacle, GError **error) {
  *obstacle = (Obstacle){.region.first = cut};
  for (size_t i = 0; i < source->count && cut < source->tokens; i++) {
    if (source->layers[i].flat && !spare_flat) continue;
    Stretch region = {0};
    if (!source->region_at(source->data, i, cut, &region, error)) return false;
    const uint64_t length = region.end - region.first;
    if (length > 0 && length < source->tokens && region.first < obstacle->region.first) {
      *obstacle = (Obstacle){&source->layers[i], region};
    }
  }
  return true;
}

/* Moves the end of the stretch back until no region is open there, or nothing is left. `first` is
 * the region that was in the way first. */
static bool retreat(const CutSource *source, bool spare_flat, Stretch *stretch, Obstacle *first,
                    GError **error) {
  *first = (Obstacle){0};
  while (stretch->end > stretch->first) {
    Obstacle obstacle;
    if (!find_obstacle(source, stretch->end, spare_flat, &obstacle, error)) return false;
    if (!obstacle.layer) break;
    if (!first->layer) *first = obstacle;
    stretch->end = obstacle.region.first;
  }
  return true;
}

static bool has_nested_layer(const CutSource *source) {
  for (size_t i = 0; i < source->count; i++) {
    if (!source->layers[i].flat) return true;
  }
  return false;
}

/* Page breaks and the like run across documents, and may leave no place where nothing is open. Then
 * `severed` receives the one that has to give way. */
static bool shorten(const CutSource *source, Stretch *stretch, Obstacle *severed, GError **error) {
  const Stretch longest = *stretch;
  Obstacle obstacle;
  if (!retreat(source, true, stretch, &obstacle, error)) return false;
  if (!obstacle.layer || stretch->end > stretch->first) return true;
  if (has_nested_layer(source)) {
    *stretch = longest;
    if (!retreat(source, false, stretch, &obstacle, error)) return false;
    if (!obstacle.layer || stretch->end > stretch->first) {
      return severed->layer || find_obstacle(source, stretch->end, true, severed, error);
    }
  }
  return fail(error, CWBC_ERROR_LIMIT,
              "%s: no document ends within %" PRIu64 " tokens of position %" PRIu64
              "; the <%s> at position %" PRIu64 " has %" PRIu64
              " tokens\nChoose a larger size for "
              "--split-at. If that tag marks no document, build with --ignore %s.",
              source->label, longest.end - longest.first, longest.first, obstacle.layer->tag,
              obstacle.region.first, obstacle.region.end - obstacle.region.first,
              obstacle.layer->tag);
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
    if (!context_continue(context, error) || !shorten(source, &stretch, &severed, error)) {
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

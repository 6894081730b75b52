/* The beads of an alignment, from .alx or from the older .alg. */
#include "corpus/attributes.h"

static bool is_old(const CwbcAlignment *alignment) {
  return alignment->stored.present == COMPONENT_BIT(COMPONENT_ALIGN);
}

/* The last pair in an .alg starts no bead: it holds the sizes of both corpora. */
static bool count_beads(CwbcAlignment *alignment, GError **error) {
  const Stored *stored = &alignment->stored;
  if (!is_old(alignment))
    return stored_count(stored, COMPONENT_XALIGN, 4, &alignment->beads, error);
  uint32_t pairs;
  if (!stored_count(stored, COMPONENT_ALIGN, 2, &pairs, error)) return false;
  alignment->beads = MAX(pairs, 1) - 1;
  return true;
}

CwbcAlignment *alignment_open(const char *name, const ComponentPaths *paths, ComponentSet usable,
                              GError **error) {
  g_autoptr(CwbcAlignment) alignment = g_new0(CwbcAlignment, 1);
  const bool opened =
      stored_open(&alignment->stored, name, paths, usable, error) && count_beads(alignment, error);
  return opened ? g_steal_pointer(&alignment) : NULL;
}

uint32_t cwbc_alignment_beads(const CwbcAlignment *alignment) { return alignment->beads; }

/* Side 0 is the source, side 1 the target. */
static CwbcRange side_of_bead(const CwbcAlignment *alignment, size_t number, size_t side) {
  const Stored *stored = &alignment->stored;
  if (is_old(alignment)) {
    return (CwbcRange){stored_int(stored, COMPONENT_ALIGN, 2 * number + side),
                       stored_int(stored, COMPONENT_ALIGN, 2 * (number + 1) + side) - 1};
  }
  return (CwbcRange){stored_int(stored, COMPONENT_XALIGN, 4 * number + 2 * side),
                     stored_int(stored, COMPONENT_XALIGN, 4 * number + 2 * side + 1)};
}

static bool is_range(CwbcRange range) {
  return range.first <= range.last && range.last < INT32_MAX;
}

bool cwbc_alignment_bead(const CwbcAlignment *alignment, uint32_t number, CwbcRange *source,
                         CwbcRange *target, GError **error) {
  const Stored *stored = &alignment->stored;
  if (!stored_check_number(stored, "bead", number, alignment->beads, error)) return false;
  *source = side_of_bead(alignment, number, 0);
  *target = side_of_bead(alignment, number, 1);
  const Component file = is_old(alignment) ? COMPONENT_ALIGN : COMPONENT_XALIGN;
  if (!is_range(*source) || !is_range(*target)) {
    return fail_stored(stored, file, error, "bead %u joins the positions %d to %d with %d to %d",
                       number, (int32_t)source->first, (int32_t)source->last,
                       (int32_t)target->first, (int32_t)target->last);
  }
  return number == 0 || side_of_bead(alignment, number - 1, 0).last < source->first ||
         fail_stored(stored, file, error, "bead %u starts before bead %u has ended", number,
                     number - 1);
}

/* In an .alg, a bead ends just before the first int of the next pair. */
uint32_t alignment_seek(const CwbcAlignment *alignment, uint32_t position) {
  const Stored *stored = &alignment->stored;
  return is_old(alignment)
             ? stored_search(stored, COMPONENT_ALIGN, alignment->beads, 2, 2, position + 1)
             : stored_search(stored, COMPONENT_XALIGN, alignment->beads, 4, 1, position);
}

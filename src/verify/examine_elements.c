/* Holds an element and its tag attributes against each other.
 *
 * An encoder gives text, text_id and text_year the same regions, so at each level their .rng files
 * are copies of one another. That reveals damage which leaves a file well-formed. But cwb-s-encode
 * may add or replace any of them on purpose, and times prove nothing. So a file is blamed only if
 * it differs from another as damage would make it differ:
 *
 *     cut       it has just the first regions, and no .avx confirms their number
 *     altered   it has as many regions, and all but a few positions are the same
 *
 * Of two altered files the wrong one is that which fewer others agree with; in a tie, both are
 * blamed. A file that the manifest vouches for is never blamed, nor is one that the records show to
 * come from another run of an encoder. Every other difference is at most a note.
 *
 * Nothing is repaired by these votes, as the odd file may hold a correction that its owner made. */
#include <inttypes.h>

#include "base/parallel.h"
#include "text/escape.h"
#include "verify/examine.h"

enum {
  REGION_BYTES = 8,
  MOST_ALTERED = 16,       /* positions; damage to more would not leave the regions in order */
  COMPARED_BYTES = 1 << 21 /* at a time */
};

/* The .rng of the element, or of one of its tag attributes. */
typedef struct RegionCopy {
  ExaminedAttribute *examined;
  MappedFile file;
  bool is_separate; /* it is on record that it was not encoded together with the element */
  /* The first copy with the same bytes, perhaps itself. NULL if it had a fault of its own. */
  struct RegionCopy *version;
  /* What all the copies of a version say, kept in the first. */
  size_t votes;
  bool is_vouched;  /* one has its checksum */
  bool is_complete; /* one has its checksum, or an .avx with as many regions */
  bool is_original; /* one is not separate */
} RegionCopy;

/* The copies at one level of an element. The element's own is the first. */
typedef struct {
  const Examination *examination;
  RegionCopy *copies;
  size_t count;
} ElementLevel;

static void element_level_clear(ElementLevel *level) {
  for (size_t i = 0; i < level->count; i++) mapped_file_close(&level->copies[i].file);
  g_free(level->copies);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ElementLevel, element_level_clear)

static const char *file_name(const RegionCopy *copy) {
  return stored_file_name(&copy->examined->stored, COMPONENT_STRUC);
}

static bool has_checksum(const RegionCopy *copy) {
  return copy->examined->coverage.vouched & COMPONENT_BIT(COMPONENT_STRUC);
}

/* An entry of the .avx is as wide as a region. */
static bool values_fit(const RegionCopy *copy, const MappedFile *regions) {
  return examined_has(copy->examined, COMPONENT_STRAVX) &&
         copy->examined->stored.listed_sizes[COMPONENT_STRAVX] == regions->size;
}

/* ---- How two files differ ---- */

typedef struct {
  size_t positions; /* that differ where both files have one; counted up to MOST_ALTERED + 1 */
  size_t first;     /* the offset of the first of them */
} RegionDifference;

static RegionDifference difference_of(const MappedFile *one, const MappedFile *other) {
  RegionDifference difference = {0};
  const size_t common = MIN(one->size, other->size) / 4 * 4;
  for (size_t start = 0; start < common; start += COMPARED_BYTES) {
    const size_t size = MIN(common - start, COMPARED_BYTES);
    const bool same = memcmp(one->data + start, other->data + start, size) == 0;
    for (size_t at = start; !same && at < start + size; at += 4) {
      if (load_be32(one->data + at) == load_be32(other->data + at)) continue;
      if (difference.positions++ == 0) difference.first = at;
      if (difference.positions > MOST_ALTERED) return difference;
    }
    mapped_file_release(one, start, size);
    mapped_file_release(other, start, size);
  }
  return difference;
}

static bool are_equal(const RegionCopy *one, const RegionCopy *other) {
  if (has_checksum(one) && has_checksum(other)) {
    return checksums_equal(one->examined->coverage.found[COMPONENT_STRUC],
                           other->examined->coverage.found[COMPONENT_STRUC]);
  }
  return one->file.size == other->file.size &&
         difference_of(&one->file, &other->file).positions == 0;
}

/* Even in a small file two positions are few, since a boundary that moves changes two. They are
 * all that a single region has, so that one must have been zeroed. */
static bool looks_altered(const MappedFile *file, const MappedFile *model) {
  if (file->size != model->size) return false;
  const size_t all = file->size / 4;
  const size_t altered = difference_of(file, model).positions;
  if (all == 2 && load_be32(file->data) == 0 && load_be32(file->data + 4) == 0) return true;
  return altered < all && altered <= CLAMP(all / 4, 2, MOST_ALTERED);
}

/* Either file may have been altered as well. But if the shorter one ends with another position,
 * then its last regions have been joined. */
static bool looks_cut(const MappedFile *file, const MappedFile *model) {
  if (file->size >= model->size) return false;
  const size_t all = file->size / 4;
  return all == 0 || (memcmp(file->data + 4 * (all - 1), model->data + 4 * (all - 1), 4) == 0 &&
                      difference_of(file, model).positions <= MIN(all / 8, MOST_ALTERED));
}

/* "has region 1 run from 2 to 4, but text_id.rng from 2 to 5" */
static char *describe_alteration(const RegionCopy *copy, const RegionCopy *model) {
  const size_t region = difference_of(&copy->file, &model->file).first / REGION_BYTES;
  const uint8_t *own = copy->file.data + region * REGION_BYTES;
  const uint8_t *other = model->file.data + region * REGION_BYTES;
  return g_strdup_printf("has region %zu run from %" PRIu32 " to %" PRIu32 ", but %s from %" PRIu32
                         " to %" PRIu32,
                         region, load_be32(own), load_be32(own + 4), file_name(model),
                         load_be32(other), load_be32(other + 4));
}

/* ---- Blame ---- */

static void count_votes(const ElementLevel *level) {
  for (RegionCopy *copy = level->copies; copy < level->copies + level->count; copy++) {
    if (copy->examined->faults.of[COMPONENT_STRUC]) continue;
    RegionCopy *version = level->copies;
    while (version < copy && !(version->version == version && are_equal(version, copy))) version++;
    copy->version = version;
    version->votes++;
    version->is_vouched |= has_checksum(copy);
    version->is_complete |= has_checksum(copy) || values_fit(copy, &copy->file);
    version->is_original |= !copy->is_separate;
  }
}

/* Above zero if the first version is the more credible, and zero in a tie. */
static int compare_versions(const RegionCopy *one, const RegionCopy *other) {
  if (one->is_vouched != other->is_vouched) return one->is_vouched ? 1 : -1;
  return (one->votes > other->votes) - (one->votes < other->votes);
}

/* A separate attribute still shows that the element is cut, if it starts with the same regions. */
static bool blame_if_cut(const RegionCopy *copy, const RegionCopy *model) {
  if (copy->version->is_complete || !(model->is_original || copy->file.size > 0) ||
      !looks_cut(&copy->file, &model->file)) {
    return false;
  }
  examined_blame(copy->examined, COMPONENT_STRUC,
                 "is cut short: it has the first %zu of the %zu regions in %s",
                 copy->file.size / REGION_BYTES, model->file.size / REGION_BYTES, file_name(model));
  return true;
}

static bool blame_if_altered(const RegionCopy *copy, const RegionCopy *model) {
  const int standing = compare_versions(copy->version, model);
  if (standing > 0 || !model->is_original || !looks_altered(&copy->file, &model->file))
    return false;
  g_autofree char *alteration = describe_alteration(copy, model);
  examined_blame(copy->examined, COMPONENT_STRUC, "%s, and %s", alteration,
                 standing == 0       ? "nothing shows which is right"
                 : model->is_vouched ? "a checksum confirms that"
                                     : "more files agree with that");
  return true;
}

static char *remedy_by_copying(const RegionCopy *copy, const RegionCopy *model) {
  GString *remedy = g_string_new("Restore it from a backup. Or, if the other file is right: cp -p");
  shell_append(remedy, model->examined->attribute->paths.of[COMPONENT_STRUC]);
  shell_append(remedy, copy->examined->attribute->paths.of[COMPONENT_STRUC]);
  return g_string_free(remedy, FALSE);
}

/* The most credible version that shows the copy to be damaged is the one that the fault names. */
static void judge_copy(const ElementLevel *level, const GPtrArray *versions,
                       const RegionCopy *copy) {
  if (!copy->version || copy->version->is_vouched || copy->is_separate ||
      level->examination->trusts_owner) {
    return;
  }
  for (guint i = 0; i < versions->len; i++) {
    const RegionCopy *model = versions->pdata[i];
    if (model == copy->version || !(blame_if_cut(copy, model) || blame_if_altered(copy, model)))
      continue;
    copy->examined->may_be_intended = true;
    if (!copy->examined->remedy) copy->examined->remedy = remedy_by_copying(copy, model);
    return;
  }
}

static int most_credible_first(const void *one, const void *other) {
  return compare_versions(*(const RegionCopy *const *)other, *(const RegionCopy *const *)one);
}

static GPtrArray *list_versions(const ElementLevel *level) {
  GPtrArray *versions = g_ptr_array_new();
  for (RegionCopy *copy = level->copies; copy < level->copies + level->count; copy++) {
    if (copy->version == copy) g_ptr_array_add(versions, copy);
  }
  g_ptr_array_sort(versions, most_credible_first);
  return versions;
}

static bool is_blamed(const RegionCopy *copy) { return copy->examined->faults.of[COMPONENT_STRUC]; }

static void note_difference(const RegionCopy *copy, const RegionCopy *element) {
  if (is_blamed(copy) || is_blamed(element) || copy->version == element->version) return;
  const bool is_doubtful = !(copy->version->is_vouched && element->version->is_vouched) &&
                           looks_altered(&copy->file, &element->file);
  g_autofree char *alteration = is_doubtful ? describe_alteration(copy, element) : NULL;
  if (is_doubtful) {
    copy->examined->note = g_strdup_printf("%s, which is taken to be meant", alteration);
  } else if (!copy->is_separate) {
    copy->examined->note =
        g_strdup_printf("has other regions than %s, and counts as a structure of its own",
                        element->examined->attribute->name);
  }
}

/* ---- The elements ---- */

typedef struct {
  const Examination *examination;
  GHashTable *structures; /* of ExaminedAttribute, by name */
} ElementSearch;

/* Of an element that was itself added later, the records cannot tell what came with it. And where
 * all three files of an attribute were rewritten, an encoder has done that and no accident. */
static bool was_encoded_apart(const Element *element, const TagAttribute *attribute,
                              const RegionCopy *own, const RegionCopy *copy) {
  return (attribute && attribute->added_later && !element->tag.added_later) ||
         (copy->examined->coverage.rewritten && !own->examined->coverage.rewritten);
}

static bool open_copies(const ElementSearch *search, const Element *element, uint32_t depth,
                        ElementLevel *level, GError **error) {
  level->copies = g_new0(RegionCopy, element->attributes->len + 1);
  for (guint i = 0; i <= element->attributes->len; i++) {
    const TagAttribute *attribute = i > 0 ? element->attributes->pdata[i - 1] : NULL;
    g_autofree char *name = stored_structure_name(element, attribute, depth);
    RegionCopy *copy = &level->copies[level->count++];
    copy->examined = g_hash_table_lookup(search->structures, name);
    copy->is_separate = was_encoded_apart(element, attribute, level->copies, copy);
    if (examined_has(copy->examined, COMPONENT_STRUC) &&
        !mapped_file_open(&copy->file, copy->examined->stored.paths.of[COMPONENT_STRUC], error)) {
      return false;
    }
  }
  return true;
}

static void examine_level(const ElementLevel *level) {
  count_votes(level);
  g_autoptr(GPtrArray) versions = list_versions(level);
  for (size_t i = 0; i < level->count; i++) judge_copy(level, versions, &level->copies[i]);
  for (size_t i = 1; i < level->count; i++) note_difference(&level->copies[i], level->copies);
}

static bool examine_element(void *data, size_t index, G_GNUC_UNUSED size_t worker, GError **error) {
  const ElementSearch *search = data;
  const Element *element = search->examination->schema->elements->pdata[index];
  for (uint32_t depth = 0; element->attributes->len > 0 && depth <= element->depth; depth++) {
    g_auto(ElementLevel) level = {.examination = search->examination};
    if (!context_continue(search->examination->context, error) ||
        !open_copies(search, element, depth, &level, error)) {
      return false;
    }
    examine_level(&level);
  }
  return true;
}

bool examine_elements(const Examination *examination, GError **error) {
  g_autoptr(GHashTable) structures = g_hash_table_new(g_str_hash, g_str_equal);
  for (guint i = 0; i < examination->entry->attributes->len; i++) {
    ExaminedAttribute *examined = &examination->attributes[i];
    if (examined->attribute->kind == CWBC_STRUCTURE)
      g_hash_table_insert(structures, examined->attribute->name, examined);
  }
  ElementSearch search = {examination, structures};
  return parallel_for(examination->context, examination->schema->elements->len, examine_element,
                      &search, error);
}

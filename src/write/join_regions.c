#include "write/join_regions.h"

#include "base/parallel.h"
#include "encode/region_writer.h"
#include "text/value.h"

/* The regions that one attribute of a volume contributes. */
typedef struct {
  CwbcStructure *structure;
  bool blank; /* the volume lacks the field, and these are the regions of the structure itself */
  uint32_t next;
  CwbcRange range; /* of region `next`; starts at CWBC_NONE after the last */
} Cursor;

typedef struct {
  CwbcRange range;
  const char *value;
} Region;

/* The copying of one member from one volume. */
typedef struct {
  const CwbcContext *context;
  const Member *member;
  RegionWriter *writer;
  const Volume *volume;
  CwbcRange window;  /* the volume's positions that are wanted */
  uint32_t position; /* where the first of them goes */
  bool make_sets;    /* the volume's values are not yet written as feature sets */
  Cursor cursors[LIMIT_DEPTH + 1];
  size_t count;
} Copy;

static bool load(const Copy *copy, Cursor *cursor, GError **error) {
  if (cursor->next == cwbc_structure_regions(cursor->structure)) {
    cursor->range.first = CWBC_NONE;
    return true;
  }
  if (!cwbc_structure_region(cursor->structure, cursor->next, &cursor->range, error)) return false;
  return cursor->range.last < copy->volume->tokens ||
         fail(error, CWBC_ERROR_DAMAGED,
              "%s: a region of '%s' ends at %u, but there are only %u tokens\nEncode the structure "
              "again, or take it out of the registry entry.",
              copy->volume->label, copy->member->name, cursor->range.last, copy->volume->tokens);
}

static bool open_cursor(Copy *copy, uint32_t level, GError **error) {
  const Member *member = copy->member;
  g_autofree char *name = registry_structure_name(member->family->name, member->field->name, level);
  g_autofree char *base = registry_structure_name(member->family->name, NULL, level);
  Cursor *cursor = &copy->cursors[copy->count];
  *cursor = (Cursor){.blank = !g_hash_table_contains(copy->volume->structures, name)};
  if (!volume_open_structure(copy->volume, cursor->blank ? base : name, &cursor->structure,
                             error)) {
    return false;
  }
  if (!cursor->structure) return true;
  copy->count++;
  return cursor->blank ||
         cwbc_structure_has_values(cursor->structure) == member_has_values(member) ||
         fail(error, CWBC_ERROR_INPUT,
              "%s: the structure '%s' has values in one corpus, but none in another\nEncode both "
              "alike, or take it out of one registry entry.",
              copy->volume->label, name);
}

/* A flat structure takes in all the levels that the volume has of it. */
static bool open_cursors(Copy *copy, GError **error) {
  const Member *member = copy->member;
  const Family *own = families_find(copy->volume->families, member->family->name);
  const Field *field = own ? family_find_field(own, member->field->name) : NULL;
  copy->make_sets = member->field->set && !(field && field->set);
  const uint32_t deepest = own && member->family->flat ? own->depth : member->level;
  for (uint32_t level = member->level; level <= deepest; level++) {
    if (!open_cursor(copy, level, error)) return false;
  }
  /* With several levels, a region before the window may end one that reaches into it. */
  if (copy->count == 1) {
    copy->cursors[0].next = structure_seek(copy->cursors[0].structure, copy->window.first);
  }
  for (size_t i = 0; i < copy->count; i++) {
    if (!load(copy, &copy->cursors[i], error)) return false;
  }
  return true;
}

/* The region that starts first; of several, the outermost. */
static bool take_region(Copy *copy, Region *region, GError **error) {
  Cursor *cursor = copy->cursors;
  for (size_t i = 1; i < copy->count; i++) {
    if (copy->cursors[i].range.first < cursor->range.first) cursor = &copy->cursors[i];
  }
  *region = (Region){cursor->range, ""};
  if (cursor->range.first == CWBC_NONE) return true;
  if (!cursor->blank && member_has_values(copy->member)) {
    region->value = cwbc_structure_value(cursor->structure, cursor->next, error);
    if (!region->value) return false;
  }
  cursor->next++;
  return load(copy, cursor, error);
}

static bool write_as_set(const Copy *copy, CwbcRange range, const char *value, GError **error) {
  const Charset *charset = charset_find(volume_charset(copy->volume), error);
  if (!charset) return false;
  g_auto(Buffer) set = {0};
  (void)value_append(&(ValueRules){.charset = charset, .feature_set = true}, NULL, value,
                     strlen(value), &set);
  if (set.size == 0) buffer_append_byte(&set, '|');
  return buffer_check(&set, error) &&
         region_writer_add(copy->writer, range, set.data, set.size, error);
}

static bool write_region(const Copy *copy, const Region *region, GError **error) {
  const CwbcRange window = copy->window;
  if (region->range.last < window.first) return true;
  const CwbcRange range = {copy->position + MAX(region->range.first, window.first) - window.first,
                           copy->position + MIN(region->range.last, window.last) - window.first};
  if (copy->make_sets) return write_as_set(copy, range, region->value, error);
  return region_writer_add(copy->writer, range, region->value, strlen(region->value), error);
}

/* As in a flat structure, each region ends the one before. Within one level that changes nothing.
 */
static bool copy_regions(Copy *copy, GError **error) {
  enum { CHECK_EVERY = 1 << 16 };
  if (copy->count == 0) {
    const bool is_one_sentence = copy->member->family->covers_untagged &&
                                 copy->member->level == 0 && copy->volume->families->len == 0;
    return !is_one_sentence || write_region(copy, &(Region){copy->window, ""}, error);
  }
  Region region;
  if (!take_region(copy, &region, error)) return false;
  for (size_t done = 0; region.range.first <= copy->window.last; done++) {
    Region next;
    if (done % CHECK_EVERY == 0 && !context_continue(copy->context, error)) return false;
    if (!take_region(copy, &next, error)) return false;
    if (next.range.first > region.range.first) {
      region.range.last = MIN(region.range.last, next.range.first - 1);
      if (!write_region(copy, &region, error)) return false;
    }
    region = next;
  }
  return true;
}

typedef struct {
  const CwbcContext *context;
  Transaction *transaction;
  const Layout *layout;
  Stretch stretch;
  const RegistryEntry *entry;
} Job;

static bool join_member(void *data, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  const Job *job = data;
  const Member *member = &g_array_index(job->layout->members, Member, task);
  const RegistryAttribute *attribute =
      registry_entry_attribute(job->entry, CWBC_STRUCTURE, member->name);
  g_autoptr(RegionWriter) writer =
      region_writer_new(job->context, job->transaction, member->name, &attribute->paths,
                        member_has_values(member), error);
  if (!writer) return false;
  Copy copy = {.context = job->context, .member = member, .writer = writer};
  for (size_t i = 0; i < job->layout->count; i++) {
    copy.volume = &job->layout->volumes[i];
    if (!volume_overlap(copy.volume, job->stretch, &copy.window)) continue;
    copy.position = (uint32_t)(copy.volume->start + copy.window.first - job->stretch.first);
    const bool copied = open_cursors(&copy, error) && copy_regions(&copy, error);
    while (copy.count > 0) structure_close(copy.cursors[--copy.count].structure);
    if (!copied) return false;
  }
  return region_writer_finish(writer, error);
}

bool join_regions(CwbcContext *context, Transaction *transaction, const Layout *layout,
                  Stretch stretch, const RegistryEntry *entry, GError **error) {
  Job job = {context, transaction, layout, stretch, entry};
  return parallel_for(context, layout->members->len, join_member, &job, error);
}

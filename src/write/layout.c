#include "write/layout.h"

#include <string.h>

#include "text/charset.h"
#include "write/columns.h"

/* ---- Columns and charsets must agree ---- */

static bool check_charset(const Volume *first, const Volume *volume, GError **error) {
  const Charset *one = charset_named(volume_charset(first));
  const Charset *other = charset_named(volume_charset(volume));
  const bool same = one && other ? strcmp(one->iconv_name, other->iconv_name) == 0
                                 : strcmp(volume_charset(first), volume_charset(volume)) == 0;
  return same || fail(error, CWBC_ERROR_INPUT,
                      "the charsets differ: %s is in %s, but %s is in %s\nBuild one of them again; "
                      "'cwbc build --from ENCODING' converts to utf8.",
                      first->label, volume_charset(first), volume->label, volume_charset(volume));
}

/* Whether `other` has each column of `one`, and of the same kind if both say which. */
static bool check_columns(const Volume *one, const Volume *other, GError **error) {
  static const char REMEDY[] = "Build both with the same columns; --columns names or skips them.";
  g_autoptr(GPtrArray) columns = registry_entry_attributes(one->entry, CWBC_COLUMN);
  g_autoptr(GString) missing = g_string_new(NULL);
  for (size_t i = 0; i < columns->len; i++) {
    const RegistryAttribute *column = columns->pdata[i];
    const RegistryAttribute *twin =
        registry_entry_attribute(other->entry, CWBC_COLUMN, column->name);
    if (!twin) {
      g_string_append_printf(missing, "%s'%s'", missing->len ? ", " : "", column->name);
    } else if (column->declaration && g_str_has_suffix(column->declaration, "/") &&
               twin->declaration && !g_str_has_suffix(twin->declaration, "/")) {
      return fail(error, CWBC_ERROR_INPUT,
                  "the columns differ: '%s' holds feature sets in %s, but not in %s\n%s",
                  column->name, one->label, other->label, REMEDY);
    }
  }
  if (missing->len == 0) return true;
  g_autoptr(GPtrArray) others = registry_entry_attributes(other->entry, CWBC_COLUMN);
  g_autoptr(GString) present = g_string_new(NULL);
  for (size_t i = 0; i < others->len; i++) {
    const RegistryAttribute *column = others->pdata[i];
    g_string_append_printf(present, "%s%s", i ? ", " : "", column->name);
  }
  return fail(error, CWBC_ERROR_INPUT, "the columns differ: %s has %s, but %s has only %s\n%s",
              one->label, missing->str, other->label, present->len ? present->str : "structures",
              REMEDY);
}

/* ---- Structures add up ---- */

static const Volume *first_with(const Layout *layout, const char *name) {
  const Volume *volume = layout->volumes;
  while (!g_hash_table_contains(volume->structures, name)) volume++;
  return volume;
}

static bool add_family(Layout *layout, const Volume *volume, const Family *more, GError **error) {
  Family *family = families_find(layout->families, more->name);
  if (!family) {
    family = family_new(more->name);
    family->valued = more->valued;
    family->blank_lines = family->guessed = family_field(family, 0)->added = true;
    g_ptr_array_add(layout->families, family);
  }
  if (family->valued != more->valued) {
    const char *earlier = first_with(layout, more->name)->label;
    return fail(error, CWBC_ERROR_INPUT,
                "the structure '%s' has values in %s, but none in %s\nEncode both alike, with -V "
                "or without, and join them with 'cwbc merge'.",
                more->name, more->valued ? volume->label : earlier,
                more->valued ? earlier : volume->label);
  }
  family->blank_lines &= more->blank_lines;
  family->covers_untagged |= more->blank_lines;
  family->guessed &= more->guessed;
  family->flat |= more->flat;
  family->depth = family->flat ? 0 : MAX(family->depth, more->depth);
  for (size_t i = 0; i < more->fields->len; i++) {
    const Field *given = family_field(more, i);
    Field *field = family_find_field(family, given->name);
    if (!field) {
      field = family_add_field(family, given->name);
      field->added = true;
    }
    field->set |= given->set;
    field->added &= given->added;
  }
  return true;
}

/* An undeclared "text_year" with regions of its own is still what other volumes call so. */
static bool yields_its_name(const Family *family) {
  return family->guessed && family->depth == 0 && family->fields->len == 1;
}

static bool add_member(Layout *layout, GHashTable *taken, const Member *member, GError **error) {
  g_array_append_vals(layout->members, member, 1);
  const Family *rival = g_hash_table_lookup(taken, member->name);
  if (rival) {
    return fail(
        error, CWBC_ERROR_INPUT,
        "the tags <%s> and <%s> both need the name '%s'\nRename one of them in the text, or "
        "leave it out with --ignore, or build all inputs in one run.",
        rival->name, member->family->name, member->name);
  }
  g_hash_table_insert(taken, member->name, (void *)member->family);
  return layout->members->len <= LIMIT_STRUCTURES ||
         fail(error, CWBC_ERROR_LIMIT,
              "together there are more than %d structural attributes\nLeave some tags out with "
              "--ignore.",
              LIMIT_STRUCTURES);
}

static bool list_members(Layout *layout, bool with_yielding, GHashTable *taken, GError **error) {
  for (size_t i = 0; i < layout->families->len; i++) {
    const Family *family = layout->families->pdata[i];
    if (!with_yielding && yields_its_name(family)) continue;
    for (size_t k = 0; k < family->fields->len; k++) {
      const Field *field = family_field(family, k);
      for (uint32_t level = 0; level <= family->depth; level++) {
        const Member member = {registry_structure_name(family->name, field->name, level), family,
                               field, level};
        if (!add_member(layout, taken, &member, error)) return false;
      }
    }
  }
  return true;
}

static bool name_members(Layout *layout, GError **error) {
  g_autoptr(GHashTable) taken = g_hash_table_new(g_str_hash, g_str_equal);
  if (!list_members(layout, false, taken, error)) return false;
  for (guint i = layout->families->len; i-- > 0;) {
    const Family *family = layout->families->pdata[i];
    if (yields_its_name(family) && g_hash_table_contains(taken, family->name)) {
      g_ptr_array_remove_index(layout->families, i);
    }
  }
  g_hash_table_remove_all(taken);
  g_array_set_size(layout->members, 0);
  return list_members(layout, true, taken, error);
}

char *member_declaration(const Member *member) {
  const bool is_head = !member->field->name && member->level == 0;
  return is_head && !member->field->added ? family_declaration(member->family) : NULL;
}

/* ---- The layout ---- */

static void member_clear(void *member) { g_free(((Member *)member)->name); }

static bool add_volume(Layout *layout, const RegistryEntry *entry, const char *label,
                       GError **error) {
  const Volume *first = layout->volumes;
  Volume *volume = &layout->volumes[layout->count++];
  if (!volume_init(volume, entry, label, error) || !check_charset(first, volume, error) ||
      !check_columns(first, volume, error) || !check_columns(volume, first, error)) {
    return false;
  }
  for (size_t i = 0; i < volume->families->len; i++) {
    if (!add_family(layout, volume, volume->families->pdata[i], error)) return false;
  }
  return true;
}

Layout *layout_new(const RegistryEntry *const *entries, const char *const *labels, size_t count,
                   GError **error) {
  g_autoptr(Layout) layout = g_new(Layout, 1);
  *layout = (Layout){.volumes = g_new0(Volume, count),
                     .columns = registry_entry_attributes(entries[0], CWBC_COLUMN),
                     .families = g_ptr_array_new_with_free_func(family_free),
                     .members = g_array_new(FALSE, FALSE, sizeof(Member))};
  g_array_set_clear_func(layout->members, member_clear);
  if (layout->columns->len == 0) {
    error_set(error, CWBC_ERROR_INPUT,
              "%s: the corpus has no column, so its size is unknown\nEncode it with one.",
              entries[0]->path);
    return NULL;
  }
  for (size_t i = 0; i < count; i++) {
    if (!add_volume(layout, entries[i], labels[i], error)) return NULL;
  }
  return name_members(layout, error) ? g_steal_pointer(&layout) : NULL;
}

void layout_free(Layout *layout) {
  if (!layout) return;
  g_array_unref(layout->members);
  g_ptr_array_unref(layout->families);
  g_ptr_array_unref(layout->columns);
  for (size_t i = 0; i < layout->count; i++) volume_clear(&layout->volumes[i]);
  g_free(layout->volumes);
  g_free(layout);
}

bool layout_measure(Layout *layout, GError **error) {
  const RegistryAttribute *first = layout->columns->pdata[0];
  layout->tokens = 0;
  for (size_t i = 0; i < layout->count; i++) {
    Volume *volume = &layout->volumes[i];
    g_autoptr(CwbcColumn) column = volume_open_column(volume, first->name, error);
    if (!column) return false;
    volume->start = layout->tokens;
    volume->tokens = cwbc_column_tokens(column);
    layout->tokens += volume->tokens;
  }
  return true;
}

bool volume_overlap(const Volume *volume, Stretch stretch, CwbcRange *range) {
  const uint64_t first = MAX(stretch.first, volume->start);
  const uint64_t end = MIN(stretch.end, volume->start + volume->tokens);
  if (first >= end) return false;
  *range = (CwbcRange){(uint32_t)(first - volume->start), (uint32_t)(end - 1 - volume->start)};
  return true;
}

/* ---- What cannot be derived ---- */

static void warn_if_flattened(CwbcContext *context, const Layout *layout, const Family *family) {
  const Volume *flat = NULL;
  const Volume *nested = NULL;
  for (size_t i = layout->count; i-- > 0;) {
    const Family *own = families_find(layout->volumes[i].families, family->name);
    if (own && own->flat) flat = &layout->volumes[i];
    if (own && own->depth > 0) nested = &layout->volumes[i];
  }
  if (!flat || !nested) return;
  context_warn(context,
               "<%s> is flat in %s, so its levels in %s become flat too\nOne build does the same, "
               "but would also end a region at an empty element, of which no trace is stored.",
               family->name, flat->label, nested->label);
}

static bool covers(const Volume *volume, const char *name, uint32_t position, bool *covered,
                   GError **error) {
  g_autoptr(CwbcStructure) structure = NULL;
  if (!volume_open_structure(volume, name, &structure, error)) return false;
  *covered = structure && cwbc_structure_at(structure, position) != CWBC_NONE;
  return true;
}

/* A flat region that ends with its volume may have been open still, as that of a <pb/> always is.
 */
static bool warn_if_left_open(CwbcContext *context, const Layout *layout, const Family *family,
                              GError **error) {
  for (const Volume *volume = layout->volumes; volume + 1 < layout->volumes + layout->count;
       volume++) {
    const Family *own = families_find(volume->families, family->name);
    if (!own || !own->flat || volume->tokens == 0) continue;
    bool at_end = false;
    bool at_next_start = false;
    if (!covers(volume, family->name, volume->tokens - 1, &at_end, error) ||
        !covers(volume + 1, family->name, 0, &at_next_start, error)) {
      return false;
    }
    if (!at_end || at_next_start) continue;
    context_warn(context,
                 "the last <%s> of %s ends there\nIf it had no end tag, one build would let it run "
                 "on into %s.",
                 family->name, volume->label, volume[1].label);
    break;
  }
  return true;
}

bool layout_warn(CwbcContext *context, const Layout *layout, GError **error) {
  for (size_t i = 0; i < layout->families->len; i++) {
    const Family *family = layout->families->pdata[i];
    if (!family->flat) continue;
    warn_if_flattened(context, layout, family);
    if (!warn_if_left_open(context, layout, family, error)) return false;
  }
  return true;
}

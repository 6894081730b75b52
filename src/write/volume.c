#include "write/volume.h"

#include <string.h>

#include "base/limits.h"
#include "io/paths.h"
#include "write/columns.h"

typedef struct {
  Volume *volume;
  GPtrArray *structures; /* of RegistryAttribute, in order */
  GHashTable *claimed;   /* those that are in a family */
  bool documented;       /* the encoder left a note on all that it wrote */
} Survey;

CwbcColumn *volume_open_column(const Volume *volume, const char *name, GError **error) {
  enum { NEEDED = COMPONENTS_LEXICON | COMPONENTS_HUFFMAN | 1 << COMPONENT_CORPUS };
  const RegistryAttribute *column = registry_entry_find(volume->entry, CWBC_COLUMN, name, error);
  return column ? column_open(name, &column->paths, NEEDED, error) : NULL;
}

bool volume_open_structure(const Volume *volume, const char *name, CwbcStructure **structure,
                           GError **error) {
  const RegistryAttribute *attribute = g_hash_table_lookup(volume->structures, name);
  *structure = attribute ? structure_open(name, &attribute->paths, COMPONENTS_ALL, error) : NULL;
  return !attribute || *structure;
}

/* The files know better than the entry, but a dry run has none. */
static bool has_values(const RegistryAttribute *attribute) {
  return may_exist(attribute->paths.of[COMPONENT_STRUC])
             ? may_exist(attribute->paths.of[COMPONENT_STRAVS])
             : attribute->annotated;
}

/* The member, if it exists and is in no family yet. */
static const RegistryAttribute *free_member(const Survey *survey, const Family *family,
                                            const char *field, uint32_t level) {
  g_autofree char *name = registry_structure_name(family->name, field, level);
  const RegistryAttribute *member = g_hash_table_lookup(survey->volume->structures, name);
  return member && !g_hash_table_contains(survey->claimed, member) ? member : NULL;
}

static void claim(Survey *survey, const Family *family, const char *field) {
  for (uint32_t level = 0; level <= family->depth; level++) {
    const RegistryAttribute *member = free_member(survey, family, field, level);
    if (member) g_hash_table_add(survey->claimed, (void *)member);
  }
}

/* ---- Declared families ---- */

/* The owner may have taken attributes out of the entry, or encoded one anew. */
static Family *declared_family(Survey *survey, const RegistryAttribute *head) {
  g_autoptr(Family) family = head->declaration ? family_parse(head->declaration) : NULL;
  if (!family || strcmp(family->name, head->name) != 0 || family->valued != has_values(head) ||
      g_hash_table_contains(survey->claimed, head)) {
    return NULL;
  }
  for (uint32_t level = 1; level <= family->depth; level++) {
    if (!free_member(survey, family, NULL, level)) family->depth = level - 1;
  }
  for (guint i = family->fields->len; i-- > 0;) {
    const char *field = family_field(family, i)->name;
    if (free_member(survey, family, field, 0)) {
      claim(survey, family, field);
    } else {
      g_array_remove_index(family->fields, i);
    }
  }
  return g_steal_pointer(&family);
}

/* ---- Guessed families ---- */

/* CWB's encoder shows each tag in a comment: # <text id=".." year=".."> ... </text> */
static bool in_cwb_comment(const RegistryEntry *entry, const char *tag, const char *field) {
  g_autofree char *start = g_strconcat("\n# <", tag, NULL);
  g_autofree char *pair = g_strconcat(" ", field, "=", NULL);
  for (const char *at = entry->text; at && (at = strstr(at, start));) {
    at += strlen(start);
    if (*at != '>' && *at != ' ') continue;
    return !field || g_strstr_len(at, (gssize)strcspn(at, "\n"), pair);
  }
  return false;
}

static bool same_regions(const RegistryAttribute *one, const RegistryAttribute *other, bool *same,
                         GError **error) {
  g_auto(MappedFile) ranges = {0};
  g_auto(MappedFile) others = {0};
  if (!mapped_file_open(&ranges, one->paths.of[COMPONENT_STRUC], error) ||
      !mapped_file_open(&others, other->paths.of[COMPONENT_STRUC], error)) {
    return false;
  }
  *same = ranges.size == others.size && memcmp(ranges.data, others.data, ranges.size) == 0;
  return true;
}

static bool lies_within(const Volume *volume, const char *inner_name, const char *outer_name,
                        bool *within, GError **error) {
  g_autoptr(CwbcStructure) inner = NULL;
  g_autoptr(CwbcStructure) outer = NULL;
  return volume_open_structure(volume, inner_name, &inner, error) &&
         volume_open_structure(volume, outer_name, &outer, error) &&
         structure_lies_within(inner, outer, within, error);
}

/* Levels follow their structure directly. One with tag attributes of its own, as in "h1 h1_id", is
 * a tag that merely ends in a digit. */
static bool guess_depth(const Survey *survey, Family *family, size_t index, GError **error) {
  RegistryAttribute *const *list = (RegistryAttribute *const *)survey->structures->pdata;
  for (size_t i = index + 1; i < survey->structures->len && family->depth < LIMIT_DEPTH; i++) {
    g_autofree char *own_field = g_strconcat(list[i]->name, "_", NULL);
    if (list[i] != free_member(survey, family, NULL, family->depth + 1) ||
        has_values(list[i]) != family->valued ||
        in_cwb_comment(survey->volume->entry, list[i]->name, NULL) ||
        (i + 1 < survey->structures->len && g_str_has_prefix(list[i + 1]->name, own_field))) {
      break;
    }
    bool within = false;
    if (!lies_within(survey->volume, list[i]->name, list[i - 1]->name, &within, error))
      return false;
    if (!within) break;
    family->depth++;
  }
  return true;
}

/* A tag attribute has values, and the very regions of its structure at every level. */
static bool adopt_as_field(Survey *survey, Family *family, const char *name, bool *adopted,
                           GError **error) {
  const size_t length = strlen(family->name);
  if (strncmp(name, family->name, length) != 0 || name[length] != '_' || !name[length + 1]) {
    return true;
  }
  const char *field = name + length + 1;
  for (uint32_t level = 0; level <= family->depth; level++) {
    g_autofree char *base_name = registry_structure_name(family->name, NULL, level);
    const RegistryAttribute *base = g_hash_table_lookup(survey->volume->structures, base_name);
    const RegistryAttribute *member = free_member(survey, family, field, level);
    bool same = false;
    if (member && has_values(member) && !same_regions(base, member, &same, error)) return false;
    if (!same) return true;
  }
  family_add_field(family, field)->added =
      survey->documented && !in_cwb_comment(survey->volume->entry, family->name, field);
  family->blank_lines = false;
  claim(survey, family, field);
  *adopted = true;
  return true;
}

static bool guess_family(Survey *survey, size_t index, GError **error) {
  const RegistryAttribute *attribute = survey->structures->pdata[index];
  GPtrArray *families = survey->volume->families;
  bool adopted = false;
  for (size_t i = families->len; !adopted && i-- > 0;) {
    if (!adopt_as_field(survey, families->pdata[i], attribute->name, &adopted, error)) return false;
  }
  if (adopted) return true;
  Family *family = family_new(attribute->name);
  g_ptr_array_add(families, family);
  family->guessed = true;
  family->valued = has_values(attribute);
  /* Where nothing is on record, values that belong to no tag are the mark of a later annotation. */
  family_field(family, 0)->added = survey->documented
                                       ? !in_cwb_comment(survey->volume->entry, family->name, NULL)
                                       : family->valued;
  if (!guess_depth(survey, family, index, error)) return false;
  claim(survey, family, NULL);
  return true;
}

/* ---- The whole entry ---- */

static bool is_documented(const RegistryEntry *entry) {
  const RegistryAttribute *first = entry->attributes->len ? entry->attributes->pdata[0] : NULL;
  return (first && first->declaration) ||
         (entry->text && strstr(entry->text, "## s-attributes (structural markup)"));
}

bool volume_init(Volume *volume, const RegistryEntry *entry, const char *label, GError **error) {
  *volume = (Volume){.entry = entry,
                     .label = label,
                     .structures = g_hash_table_new(g_str_hash, g_str_equal),
                     .families = g_ptr_array_new_with_free_func(family_free)};
  g_autoptr(GPtrArray) structures = registry_entry_attributes(entry, CWBC_STRUCTURE);
  g_autoptr(GHashTable) claimed = g_hash_table_new(NULL, NULL);
  Survey survey = {volume, structures, claimed, is_documented(entry)};
  for (size_t i = 0; i < structures->len; i++) {
    RegistryAttribute *attribute = structures->pdata[i];
    g_hash_table_insert(volume->structures, attribute->name, attribute);
  }
  for (size_t i = 0; i < structures->len; i++) {
    if (g_hash_table_contains(claimed, structures->pdata[i])) continue;
    Family *family = declared_family(&survey, structures->pdata[i]);
    if (family) g_ptr_array_add(volume->families, family);
    if (!family && !guess_family(&survey, i, error)) return false;
  }
  return true;
}

void volume_clear(Volume *volume) {
  if (volume->structures) g_hash_table_unref(volume->structures);
  if (volume->families) g_ptr_array_unref(volume->families);
  *volume = (Volume){0};
}

#include "write/family.h"

#include <string.h>

#include "base/limits.h"

static void field_clear(void *field) { g_free(((Field *)field)->name); }

Family *family_new(const char *name) {
  Family *family = g_new0(Family, 1);
  family->name = g_strdup(name);
  family->fields = g_array_new(FALSE, FALSE, sizeof(Field));
  g_array_set_clear_func(family->fields, field_clear);
  family_add_field(family, NULL);
  return family;
}

void family_free(void *family) {
  Family *self = family;
  if (!self) return;
  g_array_unref(self->fields);
  g_free(self->name);
  g_free(self);
}

Field *family_add_field(Family *family, const char *name) {
  const Field field = {.name = g_strdup(name)};
  g_array_append_vals(family->fields, &field, 1);
  return family_field(family, family->fields->len - 1);
}

Field *family_find_field(const Family *family, const char *name) {
  for (size_t i = 0; i < family->fields->len; i++) {
    if (g_strcmp0(family_field(family, i)->name, name) == 0) return family_field(family, i);
  }
  return NULL;
}

static bool take_set_mark(char *name) {
  const bool set = g_str_has_suffix(name, "/");
  if (set) name[strlen(name) - 1] = '\0';
  return set;
}

Family *family_parse(const char *declaration) {
  if (strlen(declaration) < 4 || !strchr("SVL", declaration[1])) return NULL;
  g_auto(GStrv) items = g_strsplit(declaration + 3, "+", -1);
  char *depth_text = items[0];
  char *name = strsep(&depth_text, ":");
  guint64 depth = 0;
  if (depth_text && !g_ascii_string_to_unsigned(depth_text, 10, 0, LIMIT_DEPTH, &depth, NULL)) {
    return NULL;
  }
  const bool name_is_set = take_set_mark(name);
  Family *family = family_new(name);
  family->valued = declaration[1] == 'V';
  family->blank_lines = declaration[1] == 'L';
  family->flat = !depth_text && !family->blank_lines;
  family->depth = (uint32_t)depth;
  family_field(family, 0)->set = name_is_set;
  for (char **item = items + 1; *item; item++) {
    const bool set = take_set_mark(*item);
    family_add_field(family, *item)->set = set;
  }
  return family;
}

char *family_declaration(const Family *family) {
  if (family->blank_lines) return g_strconcat("-L ", family->name, NULL);
  GString *text = g_string_new(family->valued ? "-V " : "-S ");
  g_string_append_printf(text, "%s%s", family->name, family_field(family, 0)->set ? "/" : "");
  if (!family->flat) g_string_append_printf(text, ":%u", family->depth);
  for (size_t i = 1; i < family->fields->len; i++) {
    const Field *field = family_field(family, i);
    g_string_append_printf(text, "+%s%s", field->name, field->set ? "/" : "");
  }
  return g_string_free(text, FALSE);
}

Family *families_find(const GPtrArray *families, const char *name) {
  for (size_t i = 0; i < families->len; i++) {
    Family *family = families->pdata[i];
    if (strcmp(family->name, name) == 0) return family;
  }
  return NULL;
}

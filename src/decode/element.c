#include "decode/element.h"

#include "base/limits.h"

ShownElement *shown_element_new(const char *name) {
  ShownElement *element = g_new0(ShownElement, 1);
  element->shown = g_strdup(name);
  element->name = g_strdup(name);
  element->keys = g_ptr_array_new_with_free_func(g_free);
  return element;
}

void shown_element_free(ShownElement *element) {
  if (!element) return;
  g_free(element->shown);
  g_free(element->name);
  g_ptr_array_unref(element->keys);
  g_free(element);
}

static bool add_keys(ShownElement *element, char *const *keys) {
  for (; *keys; keys++) {
    const bool repeated = g_ptr_array_find_with_equal_func(element->keys, *keys, g_str_equal, NULL);
    if (repeated || strchr(*keys, ':')) return false;
    if (**keys) g_ptr_array_add(element->keys, g_strdup(*keys));
  }
  return true;
}

static ShownElement *parse_parts(char *head, char *const *keys) {
  char *equals = strchr(head, '=');
  char *name = equals ? equals + 1 : head;
  char *colon = strchr(name, ':');
  guint64 depth = 0;
  if (equals) *equals = '\0';
  if (colon) *colon = '\0';
  if (colon && colon[1] && !g_ascii_string_to_unsigned(colon + 1, 10, 0, LIMIT_DEPTH, &depth, NULL))
    return NULL;
  g_autoptr(ShownElement) element = shown_element_new(name);
  element->depth = (uint32_t)depth;
  g_free(element->shown);
  element->shown = g_strdup(head);
  return *head && *name && add_keys(element, keys) ? g_steal_pointer(&element) : NULL;
}

ShownElement *shown_element_parse(const char *declaration, GError **error) {
  g_auto(GStrv) parts = g_strsplit(declaration, "+", -1);
  ShownElement *element = parts[0] ? parse_parts(parts[0], parts + 1) : NULL;
  if (element) return element;
  g_autofree char *shown = excerpt(declaration, strlen(declaration));
  error_set(error, CWBC_ERROR_USAGE,
            "-S %s: not a valid declaration\nWrite [element=]name[:depth][+attribute]..., with a "
            "depth of at most %d and each attribute once.",
            shown, LIMIT_DEPTH);
  return NULL;
}

char *shown_element_declaration(const ShownElement *element) {
  GString *declaration = g_string_new(NULL);
  g_string_printf(declaration, "%s:%u", element->shown, element->depth);
  for (guint i = 0; i < element->keys->len; i++) {
    g_string_append_printf(declaration, "+%s", (const char *)element->keys->pdata[i]);
  }
  return g_string_free(declaration, FALSE);
}

bool structure_lacks_files(const CwbcCorpus *corpus, const char *structure) {
  g_autoptr(GError) error = NULL;
  return !cwbc_corpus_structure(corpus, structure, &error) && error->code == CWBC_ERROR_NOT_FOUND;
}

/* Records, compares and words the names of a corpus's inputs. */
#include "write/input_names.h"

#include <stdlib.h>
#include <string.h>

#include "io/paths.h"
#include "text/wording.h"

#define STREAM "-"
/* Stands for the text of a corpus that had no record when more was added to it. */
#define UNKNOWN "?"

/* The shell chooses the number in /dev/fd/63, so that tells nothing. */
static bool is_stream_name(const char *name) {
  return strcmp(name, STREAM) == 0 || strcmp(name, "/dev/stdin") == 0 ||
         g_str_has_prefix(name, "/dev/fd/") || g_str_has_prefix(name, "/proc/self/fd/");
}

/* Without links, so that ".." leads where it seems to. */
static char *real_folder(const char *folder) {
  char *resolved = realpath(folder, NULL);
  return resolved ? resolved : absolute_path(folder);
}

/* A link to a file keeps its name, since that is how the user knows the input. */
static char *real_input(const char *named) {
  if (g_file_test(named, G_FILE_TEST_IS_DIR)) return real_folder(named);
  g_autofree char *parent = g_path_get_dirname(named);
  g_autofree char *folder = real_folder(parent);
  g_autofree char *name = g_path_get_basename(named);
  return g_build_filename(folder, name, NULL);
}

/* Both are absolute. From /a/data/c, /a/in.vrt is "../../in.vrt". */
static char *relative_path(const char *folder, const char *path) {
  g_auto(GStrv) from = g_strsplit(folder + 1, "/", -1);
  g_auto(GStrv) to = g_strsplit(path + 1, "/", -1);
  size_t shared = 0;
  while (from[shared] && g_strcmp0(from[shared], to[shared]) == 0) shared++;
  GString *result = g_string_new(NULL);
  for (size_t i = shared; from[i]; i++) g_string_append(result, result->len ? "/.." : "..");
  for (size_t i = shared; to[i]; i++)
    g_string_append_printf(result, "%s%s", result->len ? "/" : "", to[i]);
  if (result->len == 0) g_string_assign(result, ".");
  return g_string_free(result, FALSE);
}

/* ---- Recording ---- */

GPtrArray *input_names_new(const char *folder, const char *const *named) {
  g_autofree char *base = real_folder(folder);
  GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
  for (; *named; named++) {
    g_autofree char *path = is_stream_name(*named) ? NULL : real_input(*named);
    g_autofree char *name = path ? relative_path(base, path) : g_strdup(STREAM);
    g_ptr_array_add(names, g_utf8_make_valid(name, -1));
  }
  return names;
}

GPtrArray *input_names_join(const Manifest *old, const GPtrArray *added) {
  GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
  const GPtrArray *lists[] = {old ? old->inputs : NULL, added};
  if (!lists[0] || lists[0]->len == 0) g_ptr_array_add(names, g_strdup(UNKNOWN));
  for (size_t list = 0; list < G_N_ELEMENTS(lists); list++) {
    for (guint i = 0; lists[list] && i < lists[list]->len; i++) {
      char *name = lists[list]->pdata[i];
      if (g_hash_table_add(seen, name)) g_ptr_array_add(names, g_strdup(name));
    }
  }
  return names;
}

/* ---- Comparing and wording ---- */

bool input_names_are_complete(const GPtrArray *names) {
  return names->len > 0 && strcmp(names->pdata[0], UNKNOWN) != 0;
}

GPtrArray *input_names_missing(const GPtrArray *old, const GPtrArray *names) {
  g_autoptr(GHashTable) present = g_hash_table_new(g_str_hash, g_str_equal);
  for (guint i = 0; i < names->len; i++) g_hash_table_add(present, names->pdata[i]);
  GPtrArray *missing = g_ptr_array_new();
  for (guint i = 0; i < old->len; i++) {
    char *name = old->pdata[i];
    g_autofree char *parent = g_path_get_dirname(name);
    const bool is_covered = !is_stream_name(name) && g_hash_table_contains(present, parent);
    if (!is_covered && !g_hash_table_contains(present, name) && strcmp(name, UNKNOWN) != 0)
      g_ptr_array_add(missing, name);
  }
  return missing;
}

char *input_name_path(const char *folder, const char *name) {
  g_autofree char *base = real_folder(folder);
  return g_canonicalize_filename(name, base);
}

static char *describe_name(const char *folder, const char *name) {
  if (strcmp(name, UNKNOWN) == 0) return g_strdup("inputs that are not on record");
  if (strcmp(name, STREAM) == 0) return g_strdup("standard input");
  g_autofree char *path = input_name_path(folder, name);
  g_autofree char *here = real_folder(".");
  g_autofree char *relative = relative_path(here, path);
  g_autofree char *valid =
      g_utf8_make_valid(g_str_has_prefix(relative, "..") ? path : relative, -1);
  return printable(valid);
}

char *input_names_describe(const char *folder, const GPtrArray *names) {
  enum { MOST_NAMED = 3 };
  if (!names || names->len == 0) return describe_name(folder, UNKNOWN);
  GString *text = g_string_new(NULL);
  for (guint i = 0; i < MIN(names->len, MOST_NAMED); i++) {
    g_autofree char *shown = describe_name(folder, names->pdata[i]);
    g_string_append_printf(text, "%s%s", i > 0 ? ", " : "", shown);
  }
  if (names->len > MOST_NAMED)
    g_string_append_printf(text, " and %u more", names->len - MOST_NAMED);
  return g_string_free(text, FALSE);
}

/* Which files build reads. */
#include "base/text.h"
#include "build/build.h"
#include "input/readers.h"
#include "io/paths.h"

static bool is_hidden(const char *path) { return strrchr(path, '/')[1] == '.'; }

static bool fail_empty_folder(const char *folder, GError **error) {
  g_autoptr(GString) patterns = g_string_new(NULL);
  for (SuffixRank rank = 0; rank < SUFFIX_RANKS; rank++) {
    g_auto(GStrv) suffixes = readers_suffixes(rank);
    for (char **suffix = suffixes; *suffix; suffix++) {
      const bool is_last = rank + 1 == SUFFIX_RANKS && !suffix[1];
      g_string_append(patterns, is_last ? " or *" : patterns->len ? ", *" : "*");
      g_string_append(patterns, *suffix);
    }
  }
  return fail(error, CWBC_ERROR_NOT_FOUND,
              "%s: the folder holds no file named %s\nName the files themselves. Folders within it "
              "are not searched.",
              folder, patterns->str);
}

/* Adds the folder's files whose suffixes have the best rank. */
static bool add_folder(CwbcContext *context, const char *folder, GPtrArray *files, GError **error) {
  const size_t before = files->len;
  g_autoptr(GPtrArray) others = g_ptr_array_new_with_free_func(g_free);
  for (SuffixRank rank = 0; rank < SUFFIX_RANKS && files->len == before; rank++) {
    g_auto(GStrv) suffixes = readers_suffixes(rank);
    g_autoptr(GPtrArray) found = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_set_size(others, 0);
    if (!folder_list(folder, (const char *const *)suffixes, found, others, error)) return false;
    for (size_t i = 0; i < found->len; i++) {
      if (!is_hidden(found->pdata[i])) g_ptr_array_add(files, g_steal_pointer(&found->pdata[i]));
    }
  }
  if (files->len == before) return fail_empty_folder(folder, error);
  if (others->len > 0) {
    context_warn(context,
                 "%s: %u other file%s or folder%s there, such as %s, %s not read\n"
                 "Name such a one itself to have it read.",
                 folder, others->len, plural(others->len), plural(others->len),
                 (const char *)others->pdata[0], others->len > 1 ? "are" : "is");
  }
  return true;
}

GPtrArray *build_list_inputs(CwbcContext *context, const char *const *inputs, GError **error) {
  g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func(g_free);
  if (!inputs || !*inputs) {
    error_set(error, CWBC_ERROR_USAGE,
              "no input is named\nName files or folders, or '-' for standard input.");
    return NULL;
  }
  for (; *inputs; inputs++) {
    if (strcmp(*inputs, "-") == 0 || !g_file_test(*inputs, G_FILE_TEST_IS_DIR)) {
      g_ptr_array_add(files, g_strdup(*inputs));
    } else if (!add_folder(context, *inputs, files, error)) {
      return NULL;
    }
  }
  return g_steal_pointer(&files);
}

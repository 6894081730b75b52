/* Which files build reads. */
#include "base/text.h"
#include "build/build.h"
#include "io/folder_list.h"

static bool is_hidden(const char *path) { return strrchr(path, '/')[1] == '.'; }

/* A folder of texts often has a README or a table of metadata beside them. So only the files of the
 * likeliest kind that it has are read. */
static bool add_folder(CwbcContext *context, const char *folder, GPtrArray *files, GError **error) {
  static const char *const KINDS[][5] = {{".vrt", ".vert", ".conllu", ".conll", NULL},
                                         {".tsv", ".csv", ".tab", NULL},
                                         {".txt", ".xml", NULL}};
  const size_t before = files->len;
  g_autoptr(GPtrArray) others = g_ptr_array_new_with_free_func(g_free);
  for (size_t kind = 0; kind < G_N_ELEMENTS(KINDS) && files->len == before; kind++) {
    g_autoptr(GPtrArray) found = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_set_size(others, 0);
    if (!folder_list(folder, KINDS[kind], found, others, error)) return false;
    for (size_t i = 0; i < found->len; i++) {
      if (!is_hidden(found->pdata[i])) g_ptr_array_add(files, g_steal_pointer(&found->pdata[i]));
    }
  }
  if (files->len == before) {
    return fail(error, CWBC_ERROR_NOT_FOUND,
                "%s: the folder holds no file named *.vrt, *.conllu, *.tsv, *.csv or *.txt\nName "
                "the files themselves. Folders within it are not searched.",
                folder);
  }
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

#include "support/support.h"

#include <ftw.h>
#include <jansson.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static char *top_folder, *scratch_folder;

void scratch_enter(void) {
  top_folder = g_get_current_dir();
  scratch_folder = g_dir_make_tmp("cwbc-test-XXXXXX", NULL);
  cr_assert(scratch_folder && chdir(scratch_folder) == 0);
  cr_assert(mkdir("data", 0777) == 0 && mkdir("registry", 0777) == 0);
  g_unsetenv("CORPUS_REGISTRY");
}

void scratch_leave(void) {
  if (chdir(top_folder) == 0) remove_tree(scratch_folder);
  g_clear_pointer(&top_folder, g_free);
  g_clear_pointer(&scratch_folder, g_free);
}

char *testdata_path(const char *name) {
  g_autofree char *relative = g_build_filename("testdata", name, NULL);
  return g_canonicalize_filename(relative, top_folder);
}

void put_file(const char *path, const void *bytes, size_t size) {
  FILE *file = fopen(path, "wb");
  cr_assert(file && (size == 0 || fwrite(bytes, 1, size, file) == size) && fclose(file) == 0,
            "cannot write %s", path);
}

void put_text_file(const char *path, const char *text) { put_file(path, text, strlen(text)); }

char *get_file(const char *path, size_t *size) {
  char *content = NULL;
  cr_assert(g_file_get_contents(path, &content, size, NULL), "cannot read %s", path);
  return content;
}

static int remove_one(const char *path, G_GNUC_UNUSED const struct stat *status,
                      G_GNUC_UNUSED int kind, G_GNUC_UNUSED struct FTW *place) {
  return remove(path);
}

void remove_tree(const char *path) { (void)nftw(path, remove_one, 16, FTW_DEPTH | FTW_PHYS); }

/* The manifest's own checksum covers the inputs, and so goes with them. */
static json_t *load_without_inputs(const char *path) {
  json_t *manifest = json_load_file(path, 0, NULL);
  cr_assert(manifest, "cannot parse %s", path);
  (void)json_object_del(manifest, "inputs");
  (void)json_object_del(manifest, "crc32");
  return manifest;
}

static void assert_same_manifests(const char *path, const char *other_path) {
  json_t *one = load_without_inputs(path);
  json_t *other = load_without_inputs(other_path);
  cr_assert(json_equal(one, other), "%s differs from %s", path, other_path);
  json_decref(one);
  json_decref(other);
}

static void assert_all_found_in(const char *folder, const char *other) {
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  cr_assert(listing, "cannot list %s", folder);
  for (const char *name; (name = g_dir_read_name(listing));) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autofree char *other_path = g_build_filename(other, name, NULL);
    if (strcmp(name, "cwbc.json") == 0) {
      assert_same_manifests(path, other_path);
      continue;
    }
    size_t size = 0;
    size_t other_size = 0;
    g_autofree char *content = get_file(path, &size);
    g_autofree char *other_content = get_file(other_path, &other_size);
    cr_assert(size == other_size && memcmp(content, other_content, size) == 0, "%s differs from %s",
              path, other_path);
  }
}

void assert_same_files(const char *folder, const char *other) {
  assert_all_found_in(folder, other);
  assert_all_found_in(other, folder);
}

static int by_text(const void *a, const void *b) {
  return strcmp(*(char *const *)a, *(char *const *)b);
}

void assert_holds(const char *folder, const char *expected) {
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func(g_free);
  for (const char *name; (name = g_dir_read_name(listing));) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autofree char *content = get_file(path, NULL);
    g_ptr_array_add(files, g_strconcat(name, "=", content, NULL));
  }
  g_ptr_array_sort(files, by_text);
  g_ptr_array_add(files, NULL);
  g_autofree char *found = g_strjoinv(" ", (char **)files->pdata);
  cr_assert_str_eq(found, expected, "%s holds '%s', not '%s'", folder, found, expected);
}

static void add_warning(const char *message, void *into) {
  g_string_append_printf(into, "%s\n", message);
}

void collect_warnings(CwbcContext *context, GString *into) {
  cwbc_context_on_warning(context, add_warning, into);
}

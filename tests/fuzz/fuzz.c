#include "fuzz/fuzz.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"

static char scratch[PATH_MAX];

void fuzz_abort(const char *file, int line, const char *condition) {
  (void)fprintf(stderr, "%s:%d: this does not hold: %s\n", file, line, condition);
  abort();
}

static int remove_inside(const char *path, G_GNUC_UNUSED const struct stat *status,
                         G_GNUC_UNUSED int kind, struct FTW *place) {
  return place->level > 0 ? remove(path) : 0;
}

static void empty_scratch(void) {
  require(nftw(scratch, remove_inside, 16, FTW_DEPTH | FTW_PHYS) == 0);
}

static void remove_scratch(void) {
  empty_scratch();
  require(rmdir(scratch) == 0);
}

void fuzz_scratch(void) {
  if (!scratch[0]) {
    /* In memory a sync costs nothing. */
    const char *place = access("/dev/shm", W_OK) == 0 ? "/dev/shm" : g_get_tmp_dir();
    g_snprintf(scratch, sizeof scratch, "%s/cwbc-fuzz-XXXXXX", place);
    require(mkdtemp(scratch) && atexit(remove_scratch) == 0);
  }
  empty_scratch();
  require(chdir(scratch) == 0 && mkdir("data", 0777) == 0 && mkdir("registry", 0777) == 0);
}

void fuzz_put(const char *path, const void *bytes, size_t size) {
  FILE *file = fopen(path, "wb");
  require(file && (size == 0 || fwrite(bytes, 1, size, file) == size));
  require(fclose(file) == 0);
}

size_t fuzz_count_files(const char *folder) {
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  require(listing);
  size_t count = 0;
  while (g_dir_read_name(listing)) count++;
  return count;
}

static bool all_found_in(const char *folder, const char *other) {
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  for (const char *name; (name = g_dir_read_name(listing));) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autofree char *other_path = g_build_filename(other, name, NULL);
    g_auto(MappedFile) file = {0};
    g_auto(MappedFile) twin = {0};
    if (!mapped_file_open(&file, path, NULL) || !mapped_file_open(&twin, other_path, NULL) ||
        file.size != twin.size || memcmp(file.data, twin.data, file.size) != 0) {
      return false;
    }
  }
  return true;
}

bool fuzz_same_files(const char *folder, const char *other) {
  return all_found_in(folder, other) && all_found_in(other, folder);
}

bool fuzz_is_packed(const uint8_t *data, size_t size) {
  static const char *const STARTS[] = {"\x1F\x8B", "BZ", "\xFD\x37", "\x28\xB5"};
  for (size_t i = 0; size > 2 && i < G_N_ELEMENTS(STARTS); i++) {
    if (memcmp(data, STARTS[i], 2) == 0 || memcmp(data + 1, "*M", 2) == 0) return true;
  }
  return false;
}

CwbcContext *fuzz_context(void) {
  CwbcContext *context = cwbc_context_new();
  cwbc_context_set_threads(context, 1);
  return context;
}

bool fuzz_outcome(bool done, GError **error) {
  require(done == (*error == NULL));
  require(done || ((*error)->domain == CWBC_ERROR && (*error)->message[0]));
  g_clear_error(error);
  return done;
}

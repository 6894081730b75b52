#include "support/checking.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

char said[SAID_SIZE];

uint32_t run_check(CwbcContext *context, bool repair) {
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(GError) error = NULL;
  const CwbcCheckOptions options = {.registry = "registry", .repair = repair};
  uint32_t faults = 0;
  assert_ok(cwbc_check(context, "c", &options, gather_text, text, &faults, &error));
  g_strlcpy(said, text->str, sizeof said);
  return faults;
}

uint32_t check_with(uint32_t threads, bool repair) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  cwbc_context_set_threads(context, threads);
  return run_check(context, repair);
}

uint32_t check_corpus(void) { return check_with(1, false); }
uint32_t repair_corpus(void) { return check_with(1, true); }

void index_as(Layout layout) {
  corpus_index(layout == COMPRESSED ? CWBC_INDEX_COMPLETE : CWBC_INDEX_PLAIN);
  if (layout != SIDE_BY_SIDE) return;
  corpus_index(CWBC_INDEX_TOKENS);
  corpus_index(CWBC_INDEX_POSITIONS);
}

void make_random_corpus(uint32_t tokens, int32_t words, Layout layout) {
  g_autoptr(GRand) random = g_rand_new_with_seed(tokens);
  g_autoptr(GString) text = g_string_new(NULL);
  for (uint32_t i = 0; i < tokens; i++) {
    const int32_t word = g_rand_int_range(random, 0, 1 + g_rand_int_range(random, 0, words));
    g_string_append_printf(text, "w%d\n", word);
  }
  corpus_encode("data", "-c utf8", text->str);
  index_as(layout);
}

GStrv list_data(void) {
  g_autoptr(GDir) folder = g_dir_open("data", 0, NULL);
  GPtrArray *paths = g_ptr_array_new();
  for (const char *name; (name = g_dir_read_name(folder));) {
    g_ptr_array_add(paths, g_build_filename("data", name, NULL));
  }
  g_ptr_array_add(paths, NULL);
  return (GStrv)g_ptr_array_free(paths, FALSE);
}

void copy_data(const char *folder) {
  g_auto(GStrv) paths = list_data();
  remove_tree(folder);
  cr_assert_eq(mkdir(folder, 0777), 0);
  for (char **path = paths; *path; path++) {
    size_t size = 0;
    g_autofree char *content = get_file(*path, &size);
    g_autofree char *copy = g_strconcat(folder, strchr(*path, '/'), NULL);
    put_file(copy, content, size);
  }
}

void flip_bit(const char *path, size_t bit) {
  const int fd = open(path, O_RDWR);
  uint8_t byte = 0;
  cr_assert_eq(pread(fd, &byte, 1, (off_t)(bit / 8)), 1);
  byte ^= (uint8_t)(0x80 >> bit % 8);
  cr_assert(pwrite(fd, &byte, 1, (off_t)(bit / 8)) == 1 && close(fd) == 0);
}

size_t file_size_of(const char *path) {
  struct stat status;
  cr_assert_eq(stat(path, &status), 0);
  return (size_t)status.st_size;
}

void assert_blamed_alone(const char *path, const char *damage, size_t where) {
  g_autofree char *named = g_strconcat(path, " ", NULL);
  cr_assert(check_corpus() == 1 && strstr(said, named), "%s, %s %zu:\n%s", path, damage, where,
            said);
}

void assert_repaired(const char *path) {
  cr_assert_eq(repair_corpus(), 0, "%s:\n%s", path, said);
  assert_said("Repaired");
  assert_same_files("data", "sound");
}

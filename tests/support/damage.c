#include "support/damage.h"

#include <fcntl.h>
#include <sys/stat.h>

/* ---- Saving and restoring ---- */

static void saved_file_free(void *item) {
  SavedFile *file = item;
  if (file->bytes) g_string_free(file->bytes, TRUE);
  g_free(file->name);
  g_free(file);
}

static int by_name(const void *a, const void *b) {
  return strcmp((*(SavedFile *const *)a)->name, (*(SavedFile *const *)b)->name);
}

GPtrArray *files_load(void) {
  g_autoptr(GDir) folder = g_dir_open("data", 0, NULL);
  GPtrArray *files = g_ptr_array_new_with_free_func(saved_file_free);
  for (const char *name; (name = g_dir_read_name(folder));) {
    g_autofree char *path = g_build_filename("data", name, NULL);
    size_t size = 0;
    g_autofree char *bytes = get_file(path, &size);
    SavedFile *file = g_new(SavedFile, 1);
    *file = (SavedFile){g_strdup(name), .bytes = g_string_new_len(bytes, (gssize)size)};
    g_ptr_array_add(files, file);
  }
  g_ptr_array_sort(files, by_name);
  return files;
}

GPtrArray *files_copy(const GPtrArray *files) {
  GPtrArray *copies = g_ptr_array_new_with_free_func(saved_file_free);
  for (guint i = 0; i < files->len; i++) {
    const SavedFile *file = files->pdata[i];
    SavedFile *copy = g_new(SavedFile, 1);
    *copy = *file;
    copy->name = g_strdup(file->name);
    if (file->bytes) copy->bytes = g_string_new_len(file->bytes->str, (gssize)file->bytes->len);
    g_ptr_array_add(copies, copy);
  }
  return copies;
}

void files_store(const GPtrArray *files) {
  remove_tree("data");
  cr_assert_eq(mkdir("data", 0777), 0);
  for (guint i = 0; i < files->len; i++) {
    const SavedFile *file = files->pdata[i];
    if (!file->bytes) continue;
    g_autofree char *path = g_build_filename("data", file->name, NULL);
    const struct timespec time = {file->time / G_USEC_PER_SEC, file->time % G_USEC_PER_SEC * 1000};
    put_file(path, file->bytes->str, file->bytes->len);
    cr_assert_eq(utimensat(AT_FDCWD, path, (struct timespec[]){time, time}, 0), 0);
  }
}

bool files_are_stored(const GPtrArray *files) {
  g_autoptr(GPtrArray) stored = files_load();
  guint next = 0;
  for (guint i = 0; i < files->len; i++) {
    const SavedFile *file = files->pdata[i];
    if (!file->bytes) continue;
    const SavedFile *found = next < stored->len ? stored->pdata[next++] : NULL;
    if (!found || strcmp(found->name, file->name) != 0 ||
        !g_string_equal(found->bytes, file->bytes)) {
      return false;
    }
  }
  return next == stored->len;
}

const SavedFile *files_find(const GPtrArray *files, const char *attribute, const char *suffix) {
  g_autofree char *name = g_strconcat(attribute, suffix, NULL);
  for (guint i = 0; i < files->len; i++) {
    const SavedFile *file = files->pdata[i];
    if (strcmp(file->name, name) == 0) return file;
  }
  return NULL;
}

/* ---- The bytes. Each function is given a file that is not empty. ---- */

static size_t below(GRand *random, size_t limit) { return g_rand_int(random) % limit; }

/* Half of them hit the lowest byte of an int, where a wrong value is hardest to tell. */
static size_t choose_byte(GRand *random, const GString *bytes) {
  const size_t at = below(random, bytes->len);
  return g_rand_boolean(random) ? at : MIN(at | 3, bytes->len - 1);
}

static void flip_bits(GRand *random, GString *bytes) {
  for (size_t count = 1 + (below(random, 3) == 0); count > 0; count--) {
    ((uint8_t *)bytes->str)[choose_byte(random, bytes)] ^= (uint8_t)(1 << below(random, 8));
  }
}

/* The new values are from elsewhere in the file, or any. */
static void change_bytes(GRand *random, GString *bytes) {
  for (size_t count = 1 + below(random, 3); count > 0; count--) {
    const uint8_t alike = (uint8_t)bytes->str[choose_byte(random, bytes)];
    const uint8_t value = g_rand_boolean(random) ? alike : (uint8_t)below(random, 256);
    ((uint8_t *)bytes->str)[choose_byte(random, bytes)] = value;
  }
}

static void swap_two_ints(GRand *random, GString *bytes) {
  if (bytes->len < 8) return;
  char *one = bytes->str + 4 * below(random, bytes->len / 4);
  char *other = bytes->str + 4 * below(random, bytes->len / 4);
  char kept[4];
  memcpy(kept, one, 4);
  memmove(one, other, 4);
  memcpy(other, kept, 4);
}

static void zero_run(GRand *random, GString *bytes) {
  const size_t first = below(random, bytes->len);
  const size_t length = 1 + below(random, g_rand_boolean(random) ? 8 : 512);
  memset(bytes->str + first, 0, MIN(length, bytes->len - first));
}

static void cut_anywhere(GRand *random, GString *bytes) {
  g_string_truncate(bytes, below(random, bytes->len));
}

/* After an int, a region or a string; mostly near the end. */
static void cut_between_records(GRand *random, GString *bytes) {
  const size_t lost = 1 + below(random, g_rand_boolean(random) ? MIN(8, bytes->len) : bytes->len);
  const size_t width = 4 * below(random, 3);
  size_t kept = bytes->len - lost;
  while (kept > 0 && (width ? kept % width != 0 : bytes->str[kept - 1] != 0)) kept--;
  g_string_truncate(bytes, kept);
}

/* Zeros, noise, or the last bytes once more. */
static void append_bytes(GRand *random, GString *bytes) {
  const size_t count = g_rand_boolean(random) ? 4 + 4 * below(random, 4) : 1 + below(random, 9);
  const size_t kind = below(random, bytes->len < count ? 2 : 3);
  for (size_t i = 0; i < count; i++) {
    const uint8_t again = kind == 2 ? (uint8_t)bytes->str[bytes->len - count] : 0;
    g_string_append_c(bytes, (char)(kind == 1 ? below(random, 256) : again));
  }
}

static const struct {
  const char *name;
  void (*apply)(GRand *random, GString *bytes); /* NULL to delete the file */
} HARMS[] = {{"flipped bits", flip_bits},
             {"changed bytes", change_bytes},
             {"swapped ints", swap_two_ints},
             {"zeroed run", zero_run},
             {"cut", cut_anywhere},
             {"cut between records", cut_between_records},
             {"appended bytes", append_bytes},
             {"deleted", NULL}};

static const char *harm(SavedFile *file, GRand *random) {
  g_autoptr(GString) before = g_string_new_len(file->bytes->str, (gssize)file->bytes->len);
  for (;;) {
    const size_t kind = below(random, G_N_ELEMENTS(HARMS));
    if (!HARMS[kind].apply) {
      g_string_free(g_steal_pointer(&file->bytes), TRUE);
    } else if (before->len > 0) {
      HARMS[kind].apply(random, file->bytes);
    }
    if (!file->bytes || !g_string_equal(file->bytes, before)) return HARMS[kind].name;
  }
}

/* ---- The files and their times ---- */

enum { PAUSE = 100 * G_USEC_PER_SEC }; /* before a copy, and before damage with a new time */

static int64_t after_a_pause(const GPtrArray *files) {
  int64_t latest = 0;
  for (guint i = 0; i < files->len; i++) latest = MAX(latest, ((SavedFile *)files->pdata[i])->time);
  return latest + PAUSE;
}

/* In the order of the names or in any, and at a pace from no time at all to seconds a file. */
static void copy_without_times(GPtrArray *files, GRand *random, GString *story) {
  static const size_t PACES[] = {1, 5000, 3000000};
  const size_t pace = PACES[below(random, G_N_ELEMENTS(PACES))];
  const bool shuffled = g_rand_boolean(random);
  g_autoptr(GPtrArray) order = g_ptr_array_new();
  for (guint i = 0; i < files->len; i++) {
    g_ptr_array_insert(order, (int)(shuffled ? below(random, i + 1) : i), files->pdata[i]);
  }
  int64_t time = after_a_pause(files);
  for (guint i = 0; i < order->len; i++) {
    SavedFile *file = order->pdata[i];
    file->time = time += (int64_t)below(random, pace);
  }
  g_string_append_printf(story, "copied in %s order, under %zu us a file; ",
                         shuffled ? "random" : "name", pace);
}

/* Several faults in one attribute are the hard case, so `neighbour` draws most of the others. */
static SavedFile *choose_victim(const GPtrArray *files, const SavedFile *neighbour, GRand *random) {
  for (size_t tries = neighbour && below(random, 4) > 0 ? 100 : 0;; tries -= tries > 0) {
    SavedFile *file = files->pdata[below(random, files->len)];
    if (file->damaged) continue;
    if (!tries || strncmp(file->name, neighbour->name, strcspn(file->name, ".") + 1) == 0)
      return file;
  }
}

void files_damage(GPtrArray *files, GRand *random, GString *story) {
  enum { COPY_BEFORE, COPY_AFTER, CHOICES = 5 };
  const size_t copy = below(random, CHOICES);
  if (copy == COPY_BEFORE) copy_without_times(files, random, story);
  SavedFile *file = NULL;
  for (size_t count = 1 + below(random, 3); count > 0; count--) {
    file = choose_victim(files, file, random);
    file->damaged = true;
    const bool touched = g_rand_boolean(random);
    if (touched) file->time = after_a_pause(files);
    g_string_append_printf(story, "%s: %s%s; ", file->name, harm(file, random),
                           touched ? ", new time" : "");
  }
  if (copy == COPY_AFTER) copy_without_times(files, random, story);
}

/* `cwbc make` and CWB's cwb-make take a file for outdated if it is older than one that it derives
 * from. A commit gives all its files one time, but some file systems refuse or ignore that, and
 * the files then have the times at which our threads happened to finish them.
 *
 * Writing still moves a file's time. So this goes through each column's files in the order in which
 * CWB makes them, and writes the first byte again of any that is older than an earlier one. */
#include "commit/file_times.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

#include "commit/output.h"
#include "io/file.h"

/* No file derives from one of its own row, or of a later one. */
static const char *const GENERATIONS[][5] = {
    {".corpus", ".lexicon", ".lexicon.idx"},
    {".corpus.cnt", ".lexicon.srt", ".lexicon.trie", ".lexicon.stems"},
    {".huf", ".hcd", ".huf.syn"},
    {".corpus.rev", ".corpus.rdx"},
    {".crc", ".crx"},
};

/* In nanoseconds. */
static bool read_time(const char *path, int64_t *time, GError **error) {
  struct stat status;
  if (lstat(path, &status) != 0) return fail_system(error, errno, "examine", path);
  *time = nanoseconds_of(status.st_mtim);
  return true;
}

/* A file server notes the time when the byte reaches it, so the file is synced and closed. */
static bool renew(const char *path, GError **error) {
  g_auto(Descriptor) fd = file_open_at(AT_FDCWD, path, O_RDWR | O_NOFOLLOW, 0);
  if (fd < 0) return is_refusal(errno) || fail_system(error, errno, "open", path);
  struct stat status;
  if (fstat(fd, &status) != 0) return fail_system(error, errno, "examine", path);
  char first = 0;
  return status.st_size == 0 ||
         (file_read_at(fd, path, 0, &first, 1, error) &&
          file_write_at(fd, path, 0, &first, 1, error) && file_sync(fd, path, error) &&
          file_close(descriptor_steal(&fd), path, error));
}

/* `stem` is the path of a column's staged files, less the suffix. */
static bool order_column(GHashTable *staged, const char *stem, bool *in_order, GError **error) {
  int64_t newest = INT64_MIN;
  for (size_t row = 0; row < G_N_ELEMENTS(GENERATIONS); row++) {
    const int64_t earliest = newest;
    for (const char *const *suffix = GENERATIONS[row]; *suffix; suffix++) {
      g_autofree char *path = g_strconcat(stem, *suffix, NULL);
      if (!g_hash_table_remove(staged, path)) continue;
      int64_t time = 0;
      if (!read_time(path, &time, error)) return false;
      if (time < earliest && !(renew(path, error) && read_time(path, &time, error))) return false;
      if (time < earliest) *in_order = false;
      newest = MAX(newest, time);
    }
  }
  return true;
}

/* NULL unless `path` is that of a column's file. */
static char *column_stem(const char *path) {
  for (size_t row = 0; row < G_N_ELEMENTS(GENERATIONS); row++) {
    for (const char *const *suffix = GENERATIONS[row]; *suffix; suffix++) {
      if (g_str_has_suffix(path, *suffix)) return g_strndup(path, strlen(path) - strlen(*suffix));
    }
  }
  return NULL;
}

bool order_file_times(CwbcContext *context, const char *folder, const GPtrArray *outputs,
                      GError **error) {
  /* The paths that are yet to be looked at. */
  g_autoptr(GHashTable) staged = g_hash_table_new(g_str_hash, g_str_equal);
  for (guint i = 0; i < outputs->len; i++) {
    g_hash_table_add(staged, (void *)output_staged_path(outputs->pdata[i]));
  }
  bool in_order = true;
  for (guint i = 0; i < outputs->len; i++) {
    const char *path = output_staged_path(outputs->pdata[i]);
    g_autofree char *stem = g_hash_table_contains(staged, path) ? column_stem(path) : NULL;
    if (stem && !order_column(staged, stem, &in_order, error)) return false;
  }
  if (!in_order) {
    context_warn(context,
                 "%s: the file system did not set the times of the new files, so some look "
                 "outdated\nDo not run CWB's own cwb-make on this corpus: it would delete them.",
                 folder);
  }
  return true;
}

/* Checksums, by ISA-L's vector code where that is there and else by zlib. */
#include "io/checksum.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <zlib.h>
#ifdef HAVE_ISAL
#include <isa-l/crc.h>
#endif

#include "base/memory.h"
#include "base/parallel.h"
#include "io/file.h"

static void extend(Checksum *checksum, const void *bytes, size_t size) {
#ifdef HAVE_ISAL
  checksum->crc = crc32_gzip_refl(checksum->crc, bytes, size);
#else
  checksum->crc = (uint32_t)crc32_z(checksum->crc, bytes, size);
#endif
  checksum->size += size;
}

Checksum checksum_of(const void *bytes, size_t size) {
  Checksum checksum = {0};
  if (size > 0) extend(&checksum, bytes, size);
  return checksum;
}

Checksum checksum_join(Checksum first, Checksum second) {
  return (Checksum){first.size + second.size,
                    (uint32_t)crc32_combine(first.crc, second.crc, (z_off_t)second.size)};
}

/* ---- Files. They are read and not mapped, so that a bad sector is an error with a name. ---- */

enum { TASK_SIZE = 8 << 20, READ_SIZE = 128 << 10 /* stays in the processor's cache */ };

typedef struct {
  size_t file;
  uint64_t offset, size;
  Checksum checksum;
} ChecksumTask;

typedef struct {
  const char *const *paths;
  GArray *tasks;
} ChecksumRun;

static bool add_tasks(const ChecksumRun *run, size_t file, GError **error) {
  struct stat status;
  if (stat(run->paths[file], &status) != 0)
    return fail_system(error, errno, "open", run->paths[file]);
  const uint64_t size = (uint64_t)status.st_size;
  for (uint64_t offset = 0; offset < size; offset += TASK_SIZE) {
    const ChecksumTask task = {file, offset, MIN(size - offset, TASK_SIZE), {0}};
    g_array_append_val(run->tasks, task);
  }
  return true;
}

static bool run_task(void *data, size_t number, G_GNUC_UNUSED size_t worker, GError **error) {
  const ChecksumRun *run = data;
  ChecksumTask *task = &g_array_index(run->tasks, ChecksumTask, number);
  const char *path = run->paths[task->file];
  g_auto(Descriptor) fd = file_open_at(AT_FDCWD, path, O_RDONLY, 0);
  if (fd < 0) return fail_system(error, errno, "open", path);
  auto_array uint8_t *bytes = array_new(MIN(task->size, READ_SIZE), 1, error);
  if (!bytes) return false;
  while (task->checksum.size < task->size) {
    const size_t size = MIN(task->size - task->checksum.size, READ_SIZE);
    if (!file_read_at(fd, path, task->offset + task->checksum.size, bytes, size, error))
      return false;
    extend(&task->checksum, bytes, size);
  }
  return true;
}

bool checksum_files(const CwbcContext *context, const char *const *paths, size_t count,
                    Checksum *checksums, GError **error) {
  g_autoptr(GArray) tasks = g_array_new(FALSE, FALSE, sizeof(ChecksumTask));
  ChecksumRun run = {paths, tasks};
  for (size_t file = 0; file < count; file++) {
    checksums[file] = (Checksum){0};
    if (!add_tasks(&run, file, error)) return false;
  }
  if (!parallel_for(context, tasks->len, run_task, &run, error)) return false;
  for (guint i = 0; i < tasks->len; i++) {
    const ChecksumTask *task = &g_array_index(tasks, ChecksumTask, i);
    checksums[task->file] = checksum_join(checksums[task->file], task->checksum);
  }
  return true;
}

/* ---- Pieces ---- */

typedef struct {
  uint64_t offset;
  Checksum checksum;
} ChecksumPiece;

struct ChecksumPieces {
  pthread_mutex_t lock;
  GArray *list;
};

ChecksumPieces *checksum_pieces_new(void) {
  ChecksumPieces *pieces = g_new(ChecksumPieces, 1);
  pthread_mutex_init(&pieces->lock, NULL);
  pieces->list = g_array_new(FALSE, FALSE, sizeof(ChecksumPiece));
  return pieces;
}

void checksum_pieces_free(ChecksumPieces *pieces) {
  if (!pieces) return;
  pthread_mutex_destroy(&pieces->lock);
  g_array_unref(pieces->list);
  g_free(pieces);
}

/* Most pieces continue the last one, and joining them at once keeps the list short. */
void checksum_pieces_add(ChecksumPieces *pieces, uint64_t offset, const void *bytes, size_t size) {
  const ChecksumPiece piece = {offset, checksum_of(bytes, size)};
  pthread_mutex_lock(&pieces->lock);
  GArray *list = pieces->list;
  ChecksumPiece *last = list->len ? &g_array_index(list, ChecksumPiece, list->len - 1) : NULL;
  if (last && last->offset + last->checksum.size == offset) {
    last->checksum = checksum_join(last->checksum, piece.checksum);
  } else {
    g_array_append_val(list, piece);
  }
  pthread_mutex_unlock(&pieces->lock);
}

static int compare_offsets(const void *a, const void *b) {
  const uint64_t one = ((const ChecksumPiece *)a)->offset;
  const uint64_t other = ((const ChecksumPiece *)b)->offset;
  return (one > other) - (one < other);
}

bool checksum_pieces_total(ChecksumPieces *pieces, Checksum *total) {
  g_array_sort(pieces->list, compare_offsets);
  *total = (Checksum){0};
  for (guint i = 0; i < pieces->list->len; i++) {
    const ChecksumPiece *piece = &g_array_index(pieces->list, ChecksumPiece, i);
    if (piece->offset != total->size) return false;
    *total = checksum_join(*total, piece->checksum);
  }
  return true;
}

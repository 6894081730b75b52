/* A file being written. It belongs to a transaction, which syncs, closes and frees it. Any number
 * may exist at once: only some keep a descriptor, and buffers grow with need. */
#ifndef CWBC_COMMIT_OUTPUT_H
#define CWBC_COMMIT_OUTPUT_H

#include "base/error.h"
#include "commit/access.h"
#include "commit/staging.h"
#include "io/checksum.h"

typedef struct Output Output;

/* Buffered, from one thread at a time. A file is written by these or by output_write_at(). */
CHECKED bool output_append(Output *output, const void *bytes, size_t size, GError **error);
/* The same as a CwbcWriteFunc. */
CHECKED bool write_to_output(const char *bytes, size_t size, void *output, GError **error);
/* Appends native ints in big-endian order. */
CHECKED bool output_append_ints(Output *output, const uint32_t *ints, size_t count, GError **error);

/* Unbuffered, from several threads at once. */
CHECKED bool output_write_at(Output *output, uint64_t offset, const void *bytes, size_t size,
                             GError **error);
/* Sees appended bytes only after output_finish(). */
CHECKED bool output_read_at(Output *output, uint64_t offset, void *into, size_t size,
                            GError **error);

/* Says that the file is complete: flushes and frees its buffer, and starts write-back. The
 * commit does this for files that still need it. */
CHECKED bool output_finish(Output *output, GError **error);

/* Where a finished file can be read until the commit. */
const char *output_staged_path(const Output *output);

/* The checksum of a finished file. It is read only if output_keep_checksum() was not called. */
CHECKED bool output_checksum(const CwbcContext *context, Output *output, Checksum *checksum,
                             GError **error);

/* Asks for this modification time, in nanoseconds, instead of the commit's. */
void output_set_time(Output *output, int64_t time);

/* ---- For the transaction: the life of a staged file ---- */

/* A thread that syncs files while they are still being written. Write-back alone takes data only as
 * far as the cache of the disk, the file server or a virtual machine's host, and emptying that can
 * take as long as the writing did. */
typedef struct Flusher Flusher;

Flusher *flusher_new(void);
void flusher_free(Flusher *flusher);
/* Ends the thread, and fails if one of its syncs did: the kernel may report a lost write only
 * once, so a later sync could succeed. */
CHECKED bool flusher_stop(Flusher *flusher, GError **error);

/* Creates the file `staged`, to become `target`, or to be thrown away if that is NULL. `wanted`
 * overrides the access that the file would inherit. `staging` and `flusher` may be NULL. */
CHECKED Output *output_new(StagingArea *staging, const char *staged, const char *target,
                           Access wanted, Flusher *flusher, GError **error);
/* Before the first write: has the checksum computed while the bytes are at hand. */
void output_keep_checksum(Output *output);
/* Removes the staged file too, unless it was handed over. */
void output_free(Output *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Output, output_free)

/* Gives a finished file its access and its modification time, which may be NULL. */
CHECKED bool output_set_metadata(Output *output, const struct timespec *time, AccessLosses *lost,
                                 GError **error);
/* Waits until the file is on disk, and closes it. */
CHECKED bool output_sync(Output *output, GError **error);
/* Keeps output_free() from removing the staged file, which is renamed or listed in the journal. */
void output_hand_over(Output *output);

/* Writes a small file as `staged`, syncs it, and renames it to `target`. */
CHECKED bool file_install(StagingArea *staging, const char *staged, const char *target,
                          Access wanted, const void *bytes, size_t size, GError **error);

/* ---- Files that the user names, which may be links, devices or pipes ---- */

/* The file that `path` leads to, if it is a link to one; else a copy of `path`. */
char *follow_link(const char *path);

/* Whether `path` is something like /dev/null, which must be written to and not replaced. */
bool is_stream(const char *path);
CHECKED bool stream_write(const char *path, const void *bytes, size_t size, GError **error);

/* Replaces one file that belongs to no corpus, atomically and synced. */
CHECKED bool file_replace(const char *path, const void *bytes, size_t size, GError **error);

#endif

/* A thread that syncs files while they are still being written. Write-back alone takes data only as
 * far as the cache of the disk, the file server or a virtual machine's host, and emptying that can
 * take as long as the writing did. */
#ifndef CWBC_COMMIT_FLUSHER_H
#define CWBC_COMMIT_FLUSHER_H

#include "base/error.h"

typedef struct Flusher Flusher;

Flusher *flusher_new(void);
void flusher_free(Flusher *flusher);

/* From any thread; it does not wait. A request replaces one that is still waiting. */
void flusher_request(Flusher *flusher, const char *path);
/* Ends the thread, and fails if one of its syncs did: the kernel may report a lost write only
 * once, so a later sync could succeed. */
CHECKED bool flusher_stop(Flusher *flusher, GError **error);

#endif

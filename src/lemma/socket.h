/* What the server and its client share: sockets that never block, and waiting for them. */
#ifndef CWBC_LEMMA_SOCKET_H
#define CWBC_LEMMA_SOCKET_H

#include <gio/gio.h>

#include "base/context.h"
#include "base/memory.h"

typedef enum { LINK_MOVED, LINK_WAITS, LINK_ENDED, LINK_BROKEN } LinkResult;

/* Makes the socket send small pieces at once, and never block. */
void link_prepare(GSocket *socket);
/* Appends some of what has arrived. */
LinkResult link_receive(GSocket *socket, Buffer *into);
/* Sends the start of `from`, which is not empty, and drops that. */
LinkResult link_send(GSocket *socket, Buffer *from);

/* Waits for one of the `count` sockets, for the time `deadline` of g_get_monotonic_time(), or for
 * the context to be cancelled; or a little less. `polled` has room for one more. */
CHECKED bool link_wait(const CwbcContext *context, GPollFD *polled, size_t count, int64_t deadline,
                       GError **error);

#endif

/* What the server and its client share: sockets that never block, and waiting for them. */
#ifndef CWBC_LEMMA_SOCKET_H
#define CWBC_LEMMA_SOCKET_H

#include <gio/gio.h>

#include "base/context.h"
#include "base/memory.h"

typedef enum { SOCKET_MOVED, SOCKET_WAITS, SOCKET_ENDED, SOCKET_BROKEN } SocketResult;

/* Makes the socket send small pieces at once, and never block. */
void socket_prepare(GSocket *socket);
/* Appends some of what has arrived. */
SocketResult socket_receive(GSocket *socket, Buffer *into);
/* Sends the start of `from`, which is not empty, and drops that. */
SocketResult socket_send(GSocket *socket, Buffer *from);

/* Waits for one of the `count` sockets, for the time `deadline` of g_get_monotonic_time(), or for
 * the context to be cancelled; or a little less. `polled` has room for one more. */
CHECKED bool socket_wait(const CwbcContext *context, GPollFD *polled, size_t count,
                         int64_t deadline, GError **error);

#endif

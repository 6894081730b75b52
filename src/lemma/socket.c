#include "lemma/socket.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#include "lemma/protocol.h"

enum { RECEIVED_AT_ONCE = 16 << 10, LONGEST_WAIT = 1000 /* milliseconds */ };

void socket_prepare(GSocket *socket) {
  g_socket_set_blocking(socket, FALSE);
  g_socket_set_timeout(socket, 0);
  (void)g_socket_set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1, NULL); /* only for speed */
}

static SocketResult result_of(const GError *problem) {
  return g_error_matches(problem, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK) ? SOCKET_WAITS
                                                                      : SOCKET_BROKEN;
}

SocketResult socket_receive(GSocket *socket, Buffer *into) {
  if (!buffer_reserve(into, RECEIVED_AT_ONCE)) return SOCKET_BROKEN;
  g_autoptr(GError) problem = NULL;
  const gssize size =
      g_socket_receive(socket, into->data + into->size, RECEIVED_AT_ONCE, NULL, &problem);
  if (size < 0) return result_of(problem);
  into->size += (size_t)size;
  return size > 0 ? SOCKET_MOVED : SOCKET_ENDED;
}

SocketResult socket_send(GSocket *socket, Buffer *from) {
  if (from->failed) return SOCKET_BROKEN;
  g_autoptr(GError) problem = NULL;
  const gssize size = g_socket_send(socket, from->data, from->size, NULL, &problem);
  if (size < 0) return result_of(problem);
  buffer_consume(from, (size_t)size);
  return SOCKET_MOVED;
}

/* The longest wait bounds the delay for a context that has no descriptor. */
bool socket_wait(const CwbcContext *context, GPollFD *polled, size_t count, int64_t deadline,
                 GError **error) {
  const int64_t left = (deadline - g_get_monotonic_time()) / G_TIME_SPAN_MILLISECOND + 1;
  polled[count] = (GPollFD){context->cancel_fd, G_IO_IN, 0};
  return g_poll(polled, (guint)count + 1, (int)CLAMP(left, 0, LONGEST_WAIT)) >= 0 ||
         errno == EINTR || fail_system(error, errno, "wait", "the network");
}

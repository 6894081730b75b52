/* One thread serves all connections. A lookup takes less than a microsecond, so it is enough never
 * to block, and to do a bounded amount for each connection in turn. */
#include "lemma/protocol.h"

enum {
  DEFAULT_CONNECTIONS = 512,
  DEFAULT_IDLE_SECONDS = 300,
  MOST_LEAVING = 64, /* refused connections that are kept until they have had their error */
  LISTEN_BACKLOG = 1024,
};
#define LINGER (2 * G_TIME_SPAN_SECOND)
#define ACCEPT_PAUSE (100 * G_TIME_SPAN_MILLISECOND)

typedef struct {
  GSocket *socket;
  Conversation conversation;
  int64_t deadline;
  bool shut; /* all has been sent, and the peer has been told so */
} Connection;

struct CwbcServer {
  GSocket *listener;
  char *address;
  size_t limit;
  int64_t idle;
  Connection *connections;
  size_t count;
  GPollFD *polled;
  int64_t accept_after;
  bool warned;
};

/* ---- Listening ---- */

static GInetAddress *resolve(const char *host, GError **problem) {
  GInetAddress *address = g_inet_address_new_from_string(host);
  if (address) return address;
  g_autoptr(GResolver) resolver = g_resolver_get_default();
  GList *addresses = g_resolver_lookup_by_name(resolver, host, NULL, problem);
  address = addresses ? g_object_ref(addresses->data) : NULL;
  g_resolver_free_addresses(addresses);
  return address;
}

static bool start_listening(CwbcServer *server, const char *host, uint16_t port, GError **problem) {
  g_autoptr(GInetAddress) address = resolve(host, problem);
  if (!address) return false;
  g_autoptr(GSocketAddress) wanted = g_inet_socket_address_new(address, port);
  server->listener = g_socket_new(g_inet_address_get_family(address), G_SOCKET_TYPE_STREAM,
                                  G_SOCKET_PROTOCOL_TCP, problem);
  if (!server->listener) return false;
  g_socket_set_blocking(server->listener, FALSE);
  g_socket_set_listen_backlog(server->listener, LISTEN_BACKLOG);
  if (!g_socket_bind(server->listener, wanted, TRUE, problem) ||
      !g_socket_listen(server->listener, problem)) {
    return false;
  }
  g_autoptr(GSocketAddress) bound = g_socket_get_local_address(server->listener, problem);
  if (bound) server->address = g_socket_connectable_to_string(G_SOCKET_CONNECTABLE(bound));
  return bound != NULL;
}

CwbcServer *cwbc_server_new(const CwbcServerOptions *options, GError **error) {
  g_autoptr(CwbcServer) server = g_new0(CwbcServer, 1);
  const char *host = options->host ? options->host : "127.0.0.1";
  server->limit = options->connections ? options->connections : DEFAULT_CONNECTIONS;
  server->idle =
      (options->idle_seconds ? options->idle_seconds : DEFAULT_IDLE_SECONDS) * G_TIME_SPAN_SECOND;
  const size_t room = server->limit + MOST_LEAVING + 2;
  server->connections = array_new(room, sizeof *server->connections, error);
  server->polled = array_new(room, sizeof *server->polled, error);
  if (!server->connections || !server->polled) return NULL;
  g_autoptr(GError) problem = NULL;
  if (start_listening(server, host, options->port, &problem)) return g_steal_pointer(&server);
  error_set(error, CWBC_ERROR_SYSTEM,
            "%s:%u: cannot listen: %s\nChoose an address of this machine, and a free port.", host,
            options->port, problem->message);
  return NULL;
}

/* The last connection moves into the gap. */
static void drop_connection(CwbcServer *server, size_t index) {
  g_object_unref(server->connections[index].socket);
  conversation_clear(&server->connections[index].conversation);
  server->connections[index] = server->connections[--server->count];
}

void cwbc_server_free(CwbcServer *server) {
  if (!server) return;
  if (server->listener) g_object_unref(server->listener);
  g_free(server->address);
  array_free(server->connections);
  array_free(server->polled);
  g_free(server);
}

const char *cwbc_server_address(const CwbcServer *server) { return server->address; }

/* ---- One connection ---- */

static bool wants_input(const Conversation *conversation) {
  return !conversation->input_ended &&
         (conversation->refused || conversation->output.size < REPLY_BACKLOG);
}

/* Returns whether the connection goes on. Only a whole request, or a reply that is taken, counts as
 * activity: a client cannot keep its place by trickling bytes. */
static bool serve(const CwbcServer *server, Connection *connection,
                  const CwbcDictionary *dictionary, int64_t now) {
  Conversation *conversation = &connection->conversation;
  if (wants_input(conversation)) {
    const SocketResult received = socket_receive(connection->socket, &conversation->input);
    if (received == SOCKET_BROKEN) return false;
    conversation->input_ended = received == SOCKET_ENDED;
  }
  bool active = conversation_answer(conversation, dictionary);
  if (conversation->output.size > 0) {
    const SocketResult sent = socket_send(connection->socket, &conversation->output);
    if (sent == SOCKET_BROKEN) return false;
    active |= sent == SOCKET_MOVED;
    active |= conversation_answer(conversation, dictionary);
  }
  if (active) connection->deadline = now + server->idle;
  if (conversation->output.failed) return false;
  if (conversation->output.size > 0) return true;
  /* Closing with input unread would reset the connection, and the peer might lose the error. */
  if (conversation->refused && !connection->shut) {
    connection->shut = true;
    connection->deadline = now + LINGER;
    if (!g_socket_shutdown(connection->socket, FALSE, TRUE, NULL)) return false;
  }
  return !conversation->input_ended;
}

static bool tend(const CwbcServer *server, Connection *connection, bool ready,
                 const CwbcDictionary *dictionary, int64_t now) {
  if (ready && !serve(server, connection, dictionary, now)) return false;
  if (now < connection->deadline) return true;
  Conversation *conversation = &connection->conversation;
  if (conversation->refused || conversation->output.size > 0) return false;
  conversation_refuse(conversation, "idle for too long");
  return serve(server, connection, dictionary, now);
}

/* ---- All of them ---- */

static void pause_accepting(CwbcServer *server, CwbcContext *context, const GError *problem,
                            int64_t now) {
  server->accept_after = now + ACCEPT_PAUSE;
  if (server->warned) return;
  server->warned = true;
  context_warn(context, "new clients have to wait (%s)\nRaise the limit on open files (ulimit -n).",
               problem->message);
}

static void accept_waiting(CwbcServer *server, CwbcContext *context, int64_t now) {
  size_t served = 0;
  for (size_t i = 0; i < server->count; i++) served += !server->connections[i].conversation.refused;
  for (size_t round = 0; round < MOST_LEAVING; round++) {
    g_autoptr(GError) problem = NULL;
    GSocket *socket = g_socket_accept(server->listener, NULL, &problem);
    if (!socket) {
      const bool drained = g_error_matches(problem, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK);
      if (!drained) pause_accepting(server, context, problem, now);
      return;
    }
    socket_prepare(socket);
    Connection *connection = &server->connections[server->count++];
    *connection = (Connection){.socket = socket, .deadline = now + server->idle};
    const bool full = server->count > server->limit + MOST_LEAVING;
    if (served < server->limit && !full) {
      served++;
      continue;
    }
    conversation_refuse(&connection->conversation, "too many connections");
    if (!full) continue;
    (void)socket_send(socket, &connection->conversation.output);
    drop_connection(server, server->count - 1);
  }
}

static bool wait_for_work(CwbcServer *server, const CwbcContext *context, GError **error) {
  const bool accepting = g_get_monotonic_time() >= server->accept_after;
  int64_t deadline = accepting ? INT64_MAX : server->accept_after;
  for (size_t i = 0; i < server->count; i++) {
    const Connection *connection = &server->connections[i];
    const int events = (wants_input(&connection->conversation) ? G_IO_IN : 0) |
                       (connection->conversation.output.size > 0 ? G_IO_OUT : 0);
    server->polled[i] = (GPollFD){g_socket_get_fd(connection->socket), (gushort)events, 0};
    deadline = MIN(deadline, connection->deadline);
  }
  server->polled[server->count] =
      (GPollFD){accepting ? g_socket_get_fd(server->listener) : -1, G_IO_IN, 0};
  return socket_wait(context, server->polled, server->count + 1, deadline, error);
}

bool cwbc_server_run(CwbcServer *server, CwbcContext *context, const CwbcDictionary *dictionary,
                     GError **error) {
  bool sound = true;
  while (context_continue(context, NULL) && (sound = wait_for_work(server, context, error))) {
    const int64_t now = g_get_monotonic_time();
    const bool client_waits = server->polled[server->count].revents != 0;
    for (size_t i = server->count; i-- > 0;) {
      const bool ready = server->polled[i].revents != 0;
      if (!tend(server, &server->connections[i], ready, dictionary, now))
        drop_connection(server, i);
    }
    if (client_waits) accept_waiting(server, context, now);
  }
  while (server->count > 0) drop_connection(server, server->count - 1);
  return sound;
}

/* Sends a batch of forms to a server, and checks that the replies are well formed. */
#include "lemma/protocol.h"

enum {
  PATIENCE_SECONDS = 60,
  LONGEST_LINE = 4 * (LIMIT_VALUE + 1), /* a form, a lemma made from it, and a category */
};

bool client_connect(Client *client, GError **error) {
  client_clear(client);
  g_autoptr(GError) problem = NULL;
  g_autoptr(GSocketClient) connector = g_socket_client_new();
  g_socket_client_set_enable_proxy(connector, FALSE);
  g_socket_client_set_timeout(connector, PATIENCE_SECONDS);
  client->connection =
      g_socket_client_connect_to_host(connector, client->address, CWBC_SERVER_PORT, NULL, &problem);
  if (!client->connection) {
    return fail(error, CWBC_ERROR_SYSTEM,
                "%s: cannot connect: %s\nGive HOST:PORT as 'cwbc serve' printed it, and check that "
                "it still runs.",
                client->address, problem->message);
  }
  socket_prepare(g_socket_connection_get_socket(client->connection));
  return true;
}

void client_clear(Client *client) { g_clear_pointer(&client->connection, g_object_unref); }

/* How much of the replies has been checked, and how many are still missing. */
typedef struct {
  size_t checked;
  size_t missing;
  bool within_reply;
  bool hung_up; /* the server has ended the connection, so a new one may do better */
} ReplyProgress;

static bool is_analysis(Word line) {
  size_t tabs = 0;
  for (size_t i = 0; i < line.length; i++) tabs += line.text[i] == '\t';
  return tabs == 2 && !memchr(line.text, '\0', line.length);
}

static bool refuse_line(const Client *client, Word line, ReplyProgress *progress, GError **error) {
  const size_t lead = strlen(PROTOCOL_ERROR);
  progress->hung_up = word_is((Word){line.text, MIN(lead, line.length)}, PROTOCOL_ERROR);
  g_autofree char *shown = excerpt(line.text, line.length);
  if (progress->hung_up) {
    return fail(error, CWBC_ERROR_BUSY, "%s: the server refuses: %s\nTry again later.",
                client->address, shown + lead);
  }
  return fail(error, CWBC_ERROR_INPUT,
              "%s: '%s' is no reply to our request\nCheck that this is the port of 'cwbc serve'.",
              client->address, shown);
}

static bool check_replies(const Client *client, const Buffer *replies, ReplyProgress *progress,
                          GError **error) {
  while (progress->missing > 0 && progress->checked < replies->size) {
    const size_t left = replies->size - progress->checked;
    const Word line = word_take(&(Word){replies->data + progress->checked, left}, '\n');
    if (line.length > LONGEST_LINE) return refuse_line(client, line, progress, error);
    if (line.length == left) break;
    if (line.length == 0 ? !progress->within_reply : !is_analysis(line)) {
      return refuse_line(client, line, progress, error);
    }
    progress->within_reply = line.length > 0;
    progress->missing -= line.length == 0;
    progress->checked += line.length + 1;
  }
  return true;
}

/* Reads while it writes, since the server stops reading when its replies are not taken. A failure
 * to send shows in what is received, perhaps with its reason. */
static bool exchange(const Client *client, Word requests, Buffer *replies, ReplyProgress *progress,
                     GError **error) {
  GSocket *socket = g_socket_connection_get_socket(client->connection);
  g_auto(Buffer) unsent = {0};
  buffer_append(&unsent, requests.text, requests.length);
  if (!buffer_check(&unsent, error)) return false;
  replies->size = 0;
  for (int64_t heard = g_get_monotonic_time(); progress->missing > 0;) {
    if (unsent.size > 0 && socket_send(socket, &unsent) == SOCKET_BROKEN) unsent.size = 0;
    const int64_t deadline = heard + PATIENCE_SECONDS * G_TIME_SPAN_SECOND;
    GPollFD polled[2] = {{g_socket_get_fd(socket), G_IO_IN | (unsent.size ? G_IO_OUT : 0), 0}};
    if (!socket_wait(client->context, polled, 1, deadline, error) ||
        !context_continue(client->context, error)) {
      return false;
    }
    const SocketResult result = socket_receive(socket, replies);
    if (!buffer_check(replies, error) || !check_replies(client, replies, progress, error)) {
      return false;
    }
    if (result == SOCKET_MOVED) heard = g_get_monotonic_time();
    if (result == SOCKET_MOVED || (result == SOCKET_WAITS && g_get_monotonic_time() < deadline))
      continue;
    progress->hung_up = result != SOCKET_WAITS;
    return fail(error, CWBC_ERROR_SYSTEM, "%s: the server %s\nCheck that it still runs.",
                client->address,
                progress->hung_up ? "has closed the connection" : "does not answer");
  }
  replies->size = progress->checked;
  return true;
}

bool client_ask(Client *client, Word requests, size_t count, Buffer *replies, GError **error) {
  g_autoptr(GError) problem = NULL;
  ReplyProgress progress = {.missing = count};
  if (exchange(client, requests, replies, &progress, &problem)) return true;
  if (!progress.hung_up) {
    g_propagate_error(error, g_steal_pointer(&problem));
    return false;
  }
  progress = (ReplyProgress){.missing = count};
  return client_connect(client, error) && exchange(client, requests, replies, &progress, error);
}

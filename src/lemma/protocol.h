/* The protocol of cwbc-protocol(7), and its sockets. A request is a line with a form. Its
 * reply is a line for each analysis, and an empty line. A line without a tab is an error. */
#ifndef CWBC_LEMMA_PROTOCOL_H
#define CWBC_LEMMA_PROTOCOL_H

#include <gio/gio.h>

#include "base/context.h"
#include "base/text.h"

#define PROTOCOL_ERROR "error: "

enum {
  REQUEST_LIMIT = LIMIT_VALUE, /* bytes, without the line end */
  REPLY_BACKLOG = 64 << 10,    /* with this much unsent, further requests wait */
};

/* Appends the reply for a form that holds no tab or line end. */
void protocol_reply(const CwbcDictionary *dictionary, const char *form, Buffer *replies);

/* ---- The client's side of a connection ---- */

/* Start with the first two members set. */
typedef struct {
  const CwbcContext *context;
  const char *address; /* "HOST:PORT" or "HOST" */
  GSocketConnection *connection;
} Client;

/* Ends the connection, if there is one, and makes a new one. */
CHECKED bool client_connect(Client *client, GError **error);
void client_clear(Client *client);

/* Sends `count` lines without waiting in between, and replaces `replies` by as many well-formed
 * replies. If the server has ended the connection meanwhile, it makes a new one. */
CHECKED bool client_ask(Client *client, Word requests, size_t count, Buffer *replies,
                        GError **error);

/* ---- The server's side ---- */

/* Start from {0}. */
typedef struct {
  Buffer input;  /* received, and not yet answered */
  Buffer output; /* not yet sent */
  bool input_ended;
  bool refused; /* an error is the last of the output; further input is dropped */
} Conversation;

void conversation_clear(Conversation *conversation);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Conversation, conversation_clear)

/* Answers the complete requests, as far as the backlog allows. Returns whether there were any. */
bool conversation_answer(Conversation *conversation, const CwbcDictionary *dictionary);
void conversation_refuse(Conversation *conversation, const char *reason);

/* ---- Sockets that never block, for the server and its client ---- */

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

/* The client's side of cwbc-protocol(7). */
#ifndef CWBC_LEMMA_CLIENT_H
#define CWBC_LEMMA_CLIENT_H

#include "base/context.h"
#include "base/text.h"

typedef struct Client Client;

/* `address` is "HOST:PORT" or "HOST". Both arguments must outlive the client. */
CHECKED Client *client_connect(const CwbcContext *context, const char *address, GError **error);
void client_free(Client *client);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Client, client_free)

/* Sends `count` lines without waiting in between, and replaces `replies` by as many well-formed
 * replies. If the server has ended the connection meanwhile, it makes a new one. */
CHECKED bool client_ask(Client *client, Word requests, size_t count, Buffer *replies,
                        GError **error);

#endif

/* Answers requests from a buffer into a buffer, and moves bytes between buffers and sockets. */
#include "lemma/protocol.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#include "base/text_writer.h"
#include "text/value.h"

typedef struct {
  Word form;
  Buffer *replies;
} Reply;

static void append_analysis(const char *lemma, const char *category, void *data) {
  const Reply *reply = data;
  put_tsv_row(reply->replies, reply->form, word_of(lemma), word_of(category));
}

void protocol_reply(const CwbcDictionary *dictionary, const char *form, Buffer *replies) {
  Reply reply = {word_of(form), replies};
  if (cwbc_dictionary_lookup(dictionary, form, append_analysis, &reply) == 0) {
    append_analysis(UNDEFINED_VALUE, UNDEFINED_VALUE, &reply);
  }
  buffer_append_byte(replies, '\n');
}

void conversation_clear(Conversation *conversation) {
  buffer_clear(&conversation->input);
  buffer_clear(&conversation->output);
}

void conversation_refuse(Conversation *conversation, const char *reason) {
  put_text(&conversation->output, PROTOCOL_ERROR);
  put_text(&conversation->output, reason);
  put_text(&conversation->output, "\n");
  conversation->refused = true;
}

/* A line that is not complete yet can already be too long. */
static void take_request(Conversation *conversation, const CwbcDictionary *dictionary, Word line,
                         bool complete) {
  if (line.length > 0 && line.text[line.length - 1] == '\r') line.length--;
  if (line.length > REQUEST_LIMIT) {
    conversation_refuse(conversation, "the line is too long");
  } else if (complete && memchr(line.text, '\0', line.length)) {
    conversation_refuse(conversation, "the line holds a NUL byte");
  } else if (complete) {
    const Word field = word_take(&line, '\t');
    char form[REQUEST_LIMIT + 1];
    memcpy(form, field.text, field.length);
    form[field.length] = '\0';
    protocol_reply(dictionary, form, &conversation->output);
  }
}

bool conversation_answer(Conversation *conversation, const CwbcDictionary *dictionary) {
  Word rest = word_in(&conversation->input);
  size_t used = 0;
  while (rest.length > 0 && !conversation->refused && conversation->output.size < REPLY_BACKLOG) {
    const size_t left = rest.length;
    const Word line = word_take(&rest, '\n');
    const bool complete = line.length < left || conversation->input_ended;
    take_request(conversation, dictionary, line, complete);
    if (complete) used += left - rest.length;
  }
  buffer_consume(&conversation->input, conversation->refused ? conversation->input.size : used);
  return used > 0;
}

/* ---- Sockets ---- */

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

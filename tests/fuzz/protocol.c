/* What a client sends: the server's replies do not depend on how it is cut into packets, and what
 * it keeps stays within its limits. Seeds: testdata/lexicon */
#include "lemma/protocol.h"

#include "fuzz/fuzz.h"

static CwbcDictionary *open_dictionary(void) {
  static const char SOURCE[] = "a\tv\tb\na\tn\ta\nété\tv\têtre\n";
  g_autoptr(CwbcContext) context = fuzz_context();
  fuzz_scratch();
  fuzz_put("data/source", SOURCE, strlen(SOURCE));
  require(cwbc_dictionary_compile(context, (const char *[]){"data/source", NULL}, NULL,
                                  "data/compiled", &(CwbcDictionaryOptions){0}, NULL));
  return cwbc_dictionary_open("data/compiled", NULL);
}

static void converse(const CwbcDictionary *dictionary, Word sent, size_t packet, Buffer *replies) {
  g_auto(Conversation) talk = {0};
  for (size_t at = 0; !talk.input_ended; at += packet) {
    talk.input_ended = at >= sent.length;
    if (!talk.input_ended)
      buffer_append(&talk.input, sent.text + at, MIN(packet, sent.length - at));
    for (bool answered = true; answered; talk.output.size = 0) {
      answered = conversation_answer(&talk, dictionary);
      require(talk.output.size < REPLY_BACKLOG + 2 * REQUEST_LIMIT);
      buffer_append(replies, talk.output.data, talk.output.size);
    }
    require(talk.input.size <= REQUEST_LIMIT + 1);
  }
  require(talk.input.size == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static CwbcDictionary *dictionary;
  if (!dictionary) dictionary = open_dictionary();
  /* Three times over, so that short inputs reach the limits. */
  g_auto(Buffer) sent = {0};
  for (size_t i = 0; i < 3; i++) buffer_append(&sent, data, size);
  g_auto(Buffer) at_once = {0};
  g_auto(Buffer) in_pieces = {0};
  converse(dictionary, word_in(&sent), sent.size + 1, &at_once);
  converse(dictionary, word_in(&sent), size % 13 + 1, &in_pieces);
  require(word_equals(word_in(&at_once), word_in(&in_pieces)));
  return 0;
}

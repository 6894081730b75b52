#include <gio/gio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/bytes.h"
#include "lemma/dictionary.h"
#include "lemma/protocol.h"
#include "support/random_words.h"
#include "support/support.h"

SCRATCH_SUITE(dictionary);

static CwbcDictionary *compile(const char *text) {
  GError *error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  put_text_file("source", text);
  assert_ok(cwbc_dictionary_compile(context, (const char *[]){"source", NULL}, NULL, "compiled",
                                    &(CwbcDictionaryOptions){0}, &error));
  CwbcDictionary *dictionary = cwbc_dictionary_open("compiled", &error);
  assert_ok(dictionary);
  return dictionary;
}

typedef struct {
  const char *form;
  GPtrArray *rows;
} Found;

static void note_analysis(const char *lemma, const char *category, void *data) {
  const Found *found = data;
  g_ptr_array_add(found->rows, g_strjoin("\t", found->form, category, lemma, NULL));
}

static void assert_same_rows(GPtrArray *rows, GHashTable *expected) {
  g_ptr_array_sort(rows, by_code_point);
  cr_assert_eq(rows->len, g_hash_table_size(expected));
  for (size_t i = 0; i < rows->len; i++) {
    const bool repeated = i > 0 && strcmp(rows->pdata[i - 1], rows->pdata[i]) == 0;
    if (repeated || !g_hash_table_contains(expected, rows->pdata[i])) {
      cr_assert_fail("'%s'", (char *)rows->pdata[i]);
    }
  }
}

Test(dictionary, property_edits_give_back_every_lemma) {
  GError *error = NULL;
  for (uint32_t seed = 1; seed < 40; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GPtrArray) words = random_words(random, 5 + seed * seed);
    g_autoptr(GHashTable) expected = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GString) source = g_string_new(NULL);
    g_ptr_array_sort(words, by_code_point); /* so that a lemma is mostly like its form */
    for (size_t i = 0; i < 2 * words->len; i++) {
      const uint32_t form = g_rand_int(random) % words->len;
      const uint32_t lemma = (form + words->len + g_rand_int(random) % 5 - 2) % words->len;
      char *row = g_strjoin("\t", words->pdata[form], g_rand_boolean(random) ? "v" : "vé",
                            words->pdata[lemma], NULL);
      g_string_append_printf(source, "%s\t%zu\n", row, i);
      g_hash_table_add(expected, row);
    }
    g_autoptr(CwbcDictionary) dictionary = compile(source->str);

    g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < words->len; i++) {
      cwbc_dictionary_lookup(dictionary, words->pdata[i], note_analysis,
                             &(Found){words->pdata[i], rows});
    }
    assert_same_rows(rows, expected);

    g_auto(Buffer) dump = {0};
    assert_ok(cwbc_dictionary_dump(dictionary, write_to_buffer, &dump, &error));
    g_ptr_array_set_size(rows, 0);
    for (Word rest = word_in(&dump); rest.length > 0;) {
      const Word row = word_take(&rest, '\n');
      g_ptr_array_add(rows, g_strndup(row.text, row.length));
    }
    assert_same_rows(rows, expected);
  }
}

Test(dictionary, equal_edits_and_equal_sets_are_stored_once) {
  GError *error = NULL;
  cwbc_dictionary_close(compile(
      "chantaient\tv\tchanter\nétudiaient\tv\tétudier\nportes\tv\tporter\nportes\tnc\tporte\n"
      "danses\tnc\tdanse\ndanses\tv\tdanser\nétés\tnc\tété\nétés\tnc\tété\n"));
  size_t size = 0;
  g_autofree char *bytes = get_file("compiled", &size);
  SectionedFile file;
  assert_ok(sectioned_file_open(&file, &DICTIONARY_FILE, "compiled", bytes, size, &error));
  cr_assert_eq(file.sections[SECTION_SETS].size, 4 * (3 + 1));
  cr_assert_eq(file.sections[SECTION_EDITS].size, 8 * 3);
  const uint8_t *first = file.sections[SECTION_EDITS].data;
  cr_assert_eq(load_le32(first), 5);
  cr_assert_str_eq((const char *)file.sections[SECTION_STRINGS].data + load_le32(first + 4), "er");
}

Test(dictionary, a_decomposed_source_answers_for_composed_forms) {
  g_autoptr(CwbcDictionary) dictionary = compile("e\xCC\x81s\tn\te\xCC\x81\n");
  g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func(g_free);
  cr_assert_eq(cwbc_dictionary_lookup(dictionary, "és", note_analysis, &(Found){"", rows}), 1);
  cr_assert_str_eq(rows->pdata[0], "\tn\te\xCC\x81");
  cr_assert_eq(cwbc_dictionary_lookup(dictionary, "\xC3", note_analysis, NULL), 0);
}

Test(dictionary, a_conversation_answers_a_last_line_and_stops_at_its_backlog) {
  g_autoptr(CwbcDictionary) dictionary = compile("a\tb\tc\n");
  g_auto(Conversation) talk = {0};
  buffer_append_byte(&talk.input, 'a');
  cr_assert_not(conversation_answer(&talk, dictionary));
  talk.input_ended = true;
  cr_assert(conversation_answer(&talk, dictionary) &&
            word_is(word_in(&talk.output), "a\tc\tb\n\n"));
  for (size_t i = 0; i < REPLY_BACKLOG; i++) buffer_append(&talk.input, "a\n", 2);
  cr_assert(conversation_answer(&talk, dictionary));
  cr_assert(talk.output.size < REPLY_BACKLOG + 7 && talk.input.size > 0);
  talk.input.size = talk.output.size = 0;
  buffer_append(&talk.input, "\0\na\n", 4);
  conversation_answer(&talk, dictionary);
  cr_assert(word_is(word_in(&talk.output), "error: the line holds a NUL byte\n"));
}

/* Answers each of `connections` on a free port of loopback with `reply`, from a child process. */
static char *start_mock(const char *reply, int connections) {
  g_autoptr(GSocket) listener =
      g_socket_new(G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, NULL);
  g_autoptr(GSocketAddress) wanted = g_inet_socket_address_new_from_string("127.0.0.1", 0);
  cr_assert(g_socket_bind(listener, wanted, FALSE, NULL) && g_socket_listen(listener, NULL));
  g_autoptr(GSocketAddress) bound = g_socket_get_local_address(listener, NULL);
  if (fork() != 0) return g_socket_connectable_to_string(G_SOCKET_CONNECTABLE(bound));
  alarm(60);
  for (char request[16]; connections > 0; connections--) {
    g_autoptr(GSocket) peer = g_socket_accept(listener, NULL, NULL);
    g_socket_receive(peer, request, sizeof request, NULL, NULL);
    g_socket_send(peer, reply, strlen(reply), NULL, NULL);
  }
  _exit(0);
}

static void assert_client_refuses(const char *reply, int connections, const char *words) {
  GError *error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autofree char *address = start_mock(reply, connections);
  g_auto(Buffer) text = {0};
  assert_refused(
      cwbc_lemmatize(context, NULL, (const char *[]){"a", NULL},
                     &(CwbcLemmatizeOptions){.server = address}, write_to_buffer, &text, &error),
      words);
  int status = 1;
  cr_assert(wait(&status) > 0 && status == 0 && text.size == 0);
}

Test(dictionary, the_client_refuses_another_protocol) {
  assert_client_refuses("HTTP/1.0 400 Bad Request\r\n\r\n", 1, "is no reply");
}

Test(dictionary, the_client_refuses_half_a_reply) {
  assert_client_refuses("a\tb\tc\n", 2, "has closed the connection");
}

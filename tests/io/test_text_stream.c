#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "io/text_stream.h"
#include "support/support.h"

SCRATCH_SUITE(text_stream);

#define LITERAL(bytes) bytes, sizeof(bytes) - 1

/* The suffixes of the formats that this build reads. */
static const char *const FORMATS[] = {
    "gz",
#ifdef HAVE_BZIP2
    "bz2",
#endif
#ifdef HAVE_LZMA
    "xz",
#endif
#ifdef HAVE_ZSTD
    "zst",
#endif
};

static char *drain(TextStream *stream, size_t room, GError **error) {
  g_autoptr(GString) text = g_string_new(NULL);
  g_autofree char *piece = g_malloc(room);
  for (size_t got = 1; got > 0;) {
    if (!text_stream_read(stream, piece, room, &got, error)) return NULL;
    g_string_append_len(text, piece, (gssize)got);
  }
  return g_strdup(text->str);
}

static char *read_all(const char *name, const TextStreamOptions *options, size_t room,
                      GError **error) {
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(TextStream) stream = text_stream_open(context, name, options, error);
  return stream ? drain(stream, room, error) : NULL;
}

static void assert_reads(const char *name, const TextStreamOptions *options, const char *expected) {
  static const size_t ROOMS[] = {1, 7, 1 << 20};
  for (size_t i = 0; i < G_N_ELEMENTS(ROOMS); i++) {
    g_autoptr(GError) error = NULL;
    g_autofree char *text = read_all(name, options, ROOMS[i], &error);
    assert_ok(text);
    cr_assert_str_eq(text, expected);
  }
}

static void assert_text(const char *bytes, size_t size, TextStreamOptions options,
                        const char *text) {
  put_file("in", bytes, size);
  assert_reads("in", &options, text);
}

static void assert_bad(const char *bytes, size_t size, TextStreamOptions options,
                       const char *words) {
  g_autoptr(GError) error = NULL;
  put_file("in", bytes, size);
  assert_refused(read_all("in", &options, 100, &error), words);
}

/* The sample text, with a suffix packed. */
static GString *sample(const char *suffix) {
  g_autofree char *name = g_strconcat("compressed/text", suffix ? "." : NULL, suffix, NULL);
  g_autofree char *path = testdata_path(name);
  size_t size = 0;
  g_autofree char *bytes = get_file(path, &size);
  return g_string_new_len(bytes, (gssize)size);
}

/* ---- Compression ---- */

Test(text_stream, members_are_joined_across_padding) {
  g_autoptr(GString) text = sample(NULL);
  g_autofree char *thrice = g_strconcat(text->str, text->str, text->str, NULL);
  g_autofree char *zeros = g_malloc0(100000);
  for (size_t i = 0; i < G_N_ELEMENTS(FORMATS); i++) {
    g_autoptr(GString) member = sample(FORMATS[i]);
    g_autoptr(GString) file = sample(FORMATS[i]);
    g_string_append_len(file, member->str, (gssize)member->len);
    g_string_append_len(file, zeros, 100000);
    g_string_append_len(file, member->str, (gssize)member->len);
    g_string_append_len(file, zeros, 4);
    assert_text(file->str, file->len, (TextStreamOptions){0}, thrice);
  }
}

Test(text_stream, every_truncation_and_trailing_bytes_are_refused) {
  for (size_t i = 0; i < G_N_ELEMENTS(FORMATS); i++) {
    g_autoptr(GString) file = sample(FORMATS[i]);
    const size_t member = file->len;
    g_string_append_len(file, file->str, (gssize)member);
    for (size_t size = 10; size < file->len; size++) {
      if (size == member) continue;
      assert_bad(file->str, size, (TextStreamOptions){0},
                 size > member && size < member + 10 ? "in: the " : "truncated");
    }
    g_string_append(file, "more\n");
    assert_bad(file->str, file->len, (TextStreamOptions){0}, "followed by other bytes");
  }
}

Test(text_stream, a_changed_bit_is_refused_or_harmless) {
  g_autoptr(GString) expected = sample(NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(FORMATS); i++) {
    g_autoptr(GString) file = sample(FORMATS[i]);
    for (size_t at = 10; at < file->len; at++) {
      file->str[at] ^= 4;
      put_file("in", file->str, file->len);
      file->str[at] ^= 4;
      g_autofree char *text = read_all("in", NULL, 100, NULL);
      cr_assert(!text || strcmp(text, expected->str) == 0, "%s at %zu", FORMATS[i], at);
    }
  }
}

/* Writes each byte only when the one before it has been read. */
static void *trickle(void *bytes) {
  const GString *file = bytes;
  const int fd = open("pipe", O_WRONLY);
  for (size_t at = 0; at < file->len && write(fd, file->str + at, 1) == 1; at++) {
    for (int unread = 1; ioctl(fd, FIONREAD, &unread) == 0 && unread > 0;) g_usleep(20);
  }
  close(fd);
  return NULL;
}

static void assert_trickles(GString *file, const char *expected) {
  g_autoptr(GError) error = NULL;
  pthread_t writer;
  cr_assert(mkfifo("pipe", 0600) == 0 && pthread_create(&writer, NULL, trickle, file) == 0);
  g_autofree char *text = read_all("pipe", NULL, 1000, &error);
  assert_ok(text);
  cr_assert_str_eq(text, expected);
  cr_assert(pthread_join(writer, NULL) == 0 && unlink("pipe") == 0);
}

Test(text_stream, bytes_may_arrive_singly_from_a_thread) {
  g_autoptr(GString) text = sample(NULL);
  g_autofree char *twice = g_strconcat(text->str, text->str, NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(FORMATS); i++) {
    g_autoptr(GString) file = sample(FORMATS[i]);
    g_string_append_len(file, file->str, (gssize)file->len);
    assert_trickles(file, twice);
  }
  g_autoptr(GString) wide = g_string_new_len(LITERAL("\xFF\xFE\x3D\xD8\0\xDE\r\0x\0\r\0"));
  assert_trickles(wide, "😀\nx\n");
}

Test(text_stream, a_gzip_header_may_have_every_field) {
  uint8_t packed[200];
  gz_header header = {.extra = (Bytef *)"BC\2\0xy",
                      .extra_len = 6,
                      .name = (Bytef *)"name",
                      .comment = (Bytef *)"comment",
                      .hcrc = 1};
  z_stream zlib = {
      .next_in = (Bytef *)"a\nb\n", .avail_in = 4, .next_out = packed, .avail_out = sizeof packed};
  cr_assert(deflateInit2(&zlib, 6, Z_DEFLATED, 31, 8, Z_DEFAULT_STRATEGY) == Z_OK &&
            deflateSetHeader(&zlib, &header) == Z_OK && deflate(&zlib, Z_FINISH) == Z_STREAM_END);
  g_autoptr(GString) file = g_string_new_len((char *)packed, (gssize)zlib.total_out);
  deflateEnd(&zlib);
  assert_trickles(file, "a\nb\n");
  file->str[20] ^= 1;
  assert_bad(file->str, file->len, (TextStreamOptions){0}, "corrupt");
}

/* A gzip member for each letter: b is a BGZF block, x one with another subfield before its own, and
 * e the closing block; g is plain gzip, and o has BC only within another subfield. */
static GString *members(const char *kinds) {
  static const char BODY[] = "\x4b\xe4\x02\0\x07\xa1\xea\xdd\x02\0\0\0"; /* "a\n" */
  GString *file = g_string_new(NULL);
  for (const char *kind = kinds; *kind; kind++) {
    g_string_append(file, "\x1f\x8b\x08");
    g_string_append_c(file, *kind == 'g' ? 0 : 4);
    g_string_append_len(file, LITERAL("\0\0\0\0\0\xff"));
    if (*kind == 'b') g_string_append_len(file, LITERAL("\6\0BC\2\0\x1d\0"));
    if (*kind == 'x') g_string_append_len(file, LITERAL("\13\0XY\1\0zBC\2\0\x22\0"));
    if (*kind == 'o') g_string_append_len(file, LITERAL("\12\0XY\6\0BC\2\0\x21\0"));
    if (*kind == 'e') g_string_append_len(file, LITERAL("\6\0BC\2\0\x1b\0\3\0\0\0\0\0\0\0\0\0"));
    if (*kind != 'e') g_string_append_len(file, LITERAL(BODY));
  }
  return file;
}

Test(text_stream, closed_bgzf_may_be_joined_with_any_gzip) {
  static const char *const WHOLE[] = {"bbe", "bebe", "ebxe", "beg", "gbe", "beege", "oo"};
  for (size_t i = 0; i < G_N_ELEMENTS(WHOLE); i++) {
    g_autoptr(GString) file = members(WHOLE[i]);
    assert_text(file->str, file->len, (TextStreamOptions){0}, "a\na\n");
    assert_trickles(file, "a\na\n");
  }
}

Test(text_stream, bgzf_without_its_closing_block_is_refused) {
  static const char *const CUT[] = {"b", "x", "bb", "beb", "gb", "bg", "bge", "bo"};
  for (size_t i = 0; i < G_N_ELEMENTS(CUT); i++) {
    g_autoptr(GString) file = members(CUT[i]);
    assert_bad(file->str, file->len, (TextStreamOptions){0}, "in: the BGZF data lacks");
    g_string_append_len(file, LITERAL("\0\0\0\0"));
    assert_bad(file->str, file->len, (TextStreamOptions){0}, "in: the BGZF data lacks");
  }
  g_autoptr(GString) file = members("bbe");
  for (size_t size = 2; size < file->len; size++) {
    assert_bad(file->str, size, (TextStreamOptions){0}, "in: the ");
  }
}

Test(text_stream, long_and_empty_and_twice_packed_text) {
  const TextStreamOptions shell = {.commands = true};
  g_autoptr(GString) numbers = g_string_new(NULL);
  for (int i = 1; i <= 100000; i++) g_string_append_printf(numbers, "%d\n", i);
  assert_reads("| seq 100000 | gzip", &shell, numbers->str);
  assert_reads("| true | gzip", &shell, "");
  assert_reads("| echo a | gzip | gzip", &shell, "a\n");
  g_autoptr(GError) error = NULL;
  assert_refused(read_all("| echo a | gzip | gzip | gzip", &shell, 9, &error), "times over");
}

Test(text_stream, zstd_frames_may_be_skippable_or_have_the_largest_window) {
#ifndef HAVE_ZSTD
  cr_skip_test("built without zstd");
#endif
  assert_reads("| printf 'P*M\\030\\2\\0\\0\\0xy'; echo a | zstd --long=31",
               &(TextStreamOptions){.commands = true}, "a\n");
}

Test(text_stream, other_formats_are_named_and_words_are_not_mistaken) {
  assert_bad(LITERAL("\4\"M\x18xxxx"), (TextStreamOptions){0}, "'lz4 -d'");
  assert_bad(LITERAL("\x1F\x9D\x90"), (TextStreamOptions){0}, "compress");
  assert_text(LITERAL("BZh9\tword of some length\n"), (TextStreamOptions){0},
              "BZh9\tword of some length\n");
}

/* ---- Encodings and line ends ---- */

Test(text_stream, marks_choose_the_encoding) {
  const TextStreamOptions legacy = {.from = "cp1252"};
  assert_text(LITERAL("\xFF\xFE\xE9\0\n\0"), (TextStreamOptions){0}, "é\n");
  assert_text(LITERAL("\xFE\xFF\0\xE9\0\n"), legacy, "é\n");
  assert_text(LITERAL("\xFF\xFE\0\0\xE9\0\0\0"), (TextStreamOptions){0}, "é");
  assert_text(LITERAL("\0\0\xFE\xFF\0\0\0\xE9"), (TextStreamOptions){.to = "ISO-8859-1"}, "\xE9");
  assert_text(LITERAL("\xEF\xBB\xBFé"), legacy, "\xEF\xBB\xBFé");
  assert_text(LITERAL("\xEF\xBB\xBFé"), (TextStreamOptions){.to = "ISO-8859-1"}, "\xEF\xBB\xBFé");
  assert_text(LITERAL("\x93\xE9"), legacy, "“é");
  assert_text(LITERAL("\xFF\xFE"), (TextStreamOptions){0}, "");
}

Test(text_stream, a_letter_that_iconv_holds_back_arrives) {
  assert_text(LITERAL("a\n\xF9"), (TextStreamOptions){.from = "CP1255"}, "a\nש");
}

Test(text_stream, conversion_errors_give_the_line) {
  const TextStreamOptions legacy = {.from = "cp1252"};
  assert_bad(LITERAL("a\r\nb\r\nc\x81"), legacy, "in:3: the text is not valid cp1252");
  assert_bad(LITERAL("a\rb\x81"), legacy, "in:2: ");
  assert_bad(LITERAL("\xFF\xFE\n\0a"), (TextStreamOptions){0}, "in:2: the text ends in the middle");
  assert_bad(LITERAL("\xFF\xFE\0\xDC\n\0"), (TextStreamOptions){0}, "in:1: the text is not valid");
  assert_bad(LITERAL("\xFF\xFE\n\0\xAC\x20"), (TextStreamOptions){.to = "ISO-8859-1"},
             "in:2: the charset ISO-8859-1 has no character U+20AC");
  assert_bad(LITERAL(""), (TextStreamOptions){.from = "klingon"}, "'klingon' is unknown");
  assert_bad(LITERAL("a"), (TextStreamOptions){.from = "ascii//IGNORE"}, "unknown");
  g_autofree char *lines = g_strnfill(100000, '\n');
  lines[99999] = '\x81';
  assert_bad(lines, 100000, legacy, "in:100000: ");
}

Test(text_stream, a_lone_return_ends_lines_only_where_nothing_else_does) {
  assert_text(LITERAL("a\r\rb\r"), (TextStreamOptions){0}, "a\n\nb\n");
  assert_text(LITERAL("a\rb\nc\r"), (TextStreamOptions){0}, "a\rb\nc\r");
  assert_text(LITERAL("a\r\nb\rc"), (TextStreamOptions){0}, "a\r\nb\rc");
  g_autofree char *filler = g_strnfill(65535, 'x');
  g_autofree char *near = g_strconcat("\r", filler, "\n", NULL);
  assert_text(near, strlen(near), (TextStreamOptions){0}, near);
  g_autofree char *far = g_strconcat(filler, "xx\r", filler, "\r\na\nb", NULL);
  g_autofree char *lines = g_strconcat(filler, "xx\n", filler, "\na\nb", NULL);
  assert_text(far, strlen(far), (TextStreamOptions){0}, lines);
}

/* ---- Files, pipes and commands ---- */

Test(text_stream, only_unchanged_files_are_plain) {
  static const struct {
    const char *text;
    bool plain;
  } FILES[] = {{"a\r\nb", true}, {"", true}, {"a\rb", false}, {"\xFF\xFExx", false}};
  g_autoptr(CwbcContext) context = cwbc_context_new();
  for (size_t i = 0; i < G_N_ELEMENTS(FILES); i++) {
    put_text_file("in", FILES[i].text);
    g_autoptr(TextStream) stream = text_stream_open(context, "in", NULL, NULL);
    uint64_t size = 0;
    cr_assert_eq(text_stream_plain_file(stream, &size) >= 0, FILES[i].plain);
    if (FILES[i].plain) cr_assert_eq(size, strlen(FILES[i].text));
    g_free(drain(stream, 10, NULL));
    cr_assert_eq(text_stream_consumed(stream), strlen(FILES[i].text));
  }
}

Test(text_stream, missing_files_and_folders_are_named) {
  g_autoptr(GError) error = NULL;
  assert_refused(read_all("gone", NULL, 1, &error), "gone: cannot open");
  assert_refused(read_all("data", NULL, 1, &error), "data: cannot read: Is a directory");
  assert_refused(read_all("| true", NULL, 1, &error), "cannot open");
}

Test(text_stream, a_file_that_shrinks_is_refused) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autofree char *lines = g_strnfill(100000, '\n');
  put_text_file("in", lines);
  g_autoptr(TextStream) stream = text_stream_open(context, "in", NULL, NULL);
  cr_assert(truncate("in", 50000) == 0);
  assert_refused(drain(stream, 1000, &error), "in: the file became shorter");
}

Test(text_stream, standard_input_is_read_from_where_it_stands) {
  put_text_file("in", "skipped\nread\n");
  cr_assert(dup2(open("in", O_RDONLY), STDIN_FILENO) == 0 && lseek(0, 8, SEEK_SET) == 8);
  g_autofree char *text = read_all("-", NULL, 100, NULL);
  cr_assert_str_eq(text, "read\n");
}

Test(text_stream, a_command_must_end_well) {
  g_autoptr(GError) error = NULL;
  const TextStreamOptions shell = {.commands = true};
  assert_refused(read_all("| echo a; exit 3", &shell, 9, &error), "exit status 3");
  assert_refused(read_all("| echo a | gzip; exit 4", &shell, 9, &error), "exit status 4");
  assert_refused(read_all("| echo a; kill -9 $$", &shell, 9, &error), "signal 9");
  put_text_file("|exit 1", "a file\n");
  assert_reads("|exit 1", &shell, "a file\n");
}

static void *cancel_soon(void *context) {
  g_usleep(20000);
  cwbc_context_cancel(context);
  return NULL;
}

Test(text_stream, another_thread_can_cancel_any_wait) {
  static const char *const WAITING[] = {"pipe", "| exec sleep 600", "| exec sleep 600 >&-",
                                        "| trap '' TERM; exec sleep 600"};
  cr_assert(mkfifo("pipe", 0600) == 0);
  for (size_t i = 0; i < G_N_ELEMENTS(WAITING); i++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(CwbcContext) context = cwbc_context_new();
    pthread_t thread;
    cr_assert(pthread_create(&thread, NULL, cancel_soon, context) == 0);
    assert_refused(
        text_stream_open(context, WAITING[i], &(TextStreamOptions){.commands = true}, &error),
        "interrupted");
    pthread_join(thread, NULL);
  }
}

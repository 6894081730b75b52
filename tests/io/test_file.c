#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "commit/transaction.h"
#include "io/file.h"
#include "support/support.h"

SCRATCH_SUITE(file);

Test(file, a_short_file_is_an_error) {
  g_autoptr(GError) error = NULL;
  put_text_file("f", "abcd");
  g_auto(Descriptor) fd = open("f", O_RDONLY);
  char bytes[4] = {0};
  assert_ok(file_read_at(fd, "f", 1, bytes, 3, &error));
  cr_assert_str_eq(bytes, "bcd");
  assert_refused(file_read_at(fd, "f", 2, bytes, 3, &error), "f: the file became shorter");
  assert_refused(file_write_at(fd, "f", 0, bytes, 3, &error), "f: cannot write");
}

Test(file, no_file_takes_the_place_of_a_closed_stream) {
  cr_assert(close(STDIN_FILENO) == 0);
  g_auto(Descriptor) fd = file_open_at(AT_FDCWD, "f", O_WRONLY | O_CREAT, 0600);
  cr_assert(fd > STDERR_FILENO && fcntl(fd, F_GETFD) == FD_CLOEXEC);
  cr_assert(fcntl(STDIN_FILENO, F_GETFD) < 0);
}

Test(file, only_regular_files_are_mapped) {
  g_autoptr(GError) error = NULL;
  g_auto(MappedFile) file = {0};
  cr_assert_not(mapped_file_open(&file, "gone", &error));
  cr_assert(g_error_matches(error, CWBC_ERROR, CWBC_ERROR_NOT_FOUND));
  g_clear_error(&error);
  assert_refused(mapped_file_open(&file, "data", &error), "Is a directory");
  cr_assert(mkfifo("pipe", 0600) == 0);
  assert_refused(mapped_file_open(&file, "pipe", &error), "pipe");
  put_text_file("empty", "");
  assert_ok(mapped_file_open(&file, "empty", &error));
  cr_assert(file.data && file.size == 0);
}

Test(file, a_released_range_can_be_read_again) {
  g_autoptr(GError) error = NULL;
  g_autofree char *text = g_strnfill(100000, 'x');
  put_text_file("f", text);
  g_auto(MappedFile) file = {0};
  assert_ok(mapped_file_open(&file, "f", &error));
  mapped_file_release(&file, 5000, 20000);
  mapped_file_release(&file, 90000, SIZE_MAX);
  mapped_file_release(&file, 200000, 1);
  cr_assert(file.size == 100000 && memcmp(file.data, text, file.size) == 0);
}

Test(file, replacing_keeps_the_mode_and_follows_a_link) {
  g_autoptr(GError) error = NULL;
  put_text_file("data/f", "old");
  cr_assert(chmod("data/f", 0640) == 0 && symlink("data/f", "link") == 0);
  assert_ok(file_replace("link", "new", 3, &error));
  g_autofree char *text = get_file("data/f", NULL);
  struct stat status;
  cr_assert(strcmp(text, "new") == 0 && stat("data/f", &status) == 0);
  cr_assert_eq(status.st_mode & ALLPERMS, 0640);
  assert_refused(file_replace("data", "x", 1, &error), "Is a directory");
  assert_refused(file_replace("gone/f", "x", 1, &error), "gone/f: cannot create");
}

Test(file, a_pipe_is_written_and_not_replaced) {
  g_autoptr(GError) error = NULL;
  cr_assert(mkfifo("pipe", 0600) == 0);
  g_auto(Descriptor) fd = open("pipe", O_RDONLY | O_NONBLOCK);
  assert_ok(file_replace("pipe", "new", 3, &error));
  char bytes[8] = {0};
  cr_assert(read(fd, bytes, sizeof bytes) == 3 && strcmp(bytes, "new") == 0);
}

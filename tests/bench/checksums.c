/* Prints the seconds that one thread takes for the checksums of the given files, if it gets their
 * bytes in pieces as a writer does. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "io/checksum.h"

enum { PIECE_SIZE = 64 << 10 };

static int64_t microseconds_for(const char *path) {
  g_autofree char *bytes = NULL;
  size_t size = 0;
  if (!g_file_get_contents(path, &bytes, &size, NULL)) err(EXIT_FAILURE, "%s", path);
  const int64_t start = g_get_monotonic_time();
  ChecksumPieces *pieces = checksum_pieces_new();
  for (size_t at = 0; at < size; at += PIECE_SIZE) {
    checksum_pieces_add(pieces, at, bytes + at, MIN(size - at, PIECE_SIZE));
  }
  Checksum total;
  if (!checksum_pieces_total(pieces, &total)) errx(EXIT_FAILURE, "%s: a piece is missing", path);
  checksum_pieces_free(pieces);
  return g_get_monotonic_time() - start;
}

int main(int argc, char **argv) {
  int64_t microseconds = 0;
  for (int i = 1; i < argc; i++) microseconds += microseconds_for(argv[i]);
  return printf("%.6f\n", (double)microseconds / G_USEC_PER_SEC) > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

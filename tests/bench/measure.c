/* Runs a command, and appends its seconds and its peak resident kilobytes to a file. */
#include <err.h>
#include <glib.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

int main(int argc, char **argv) {
  if (argc < 3) errx(EXIT_FAILURE, "usage: measure FILE COMMAND [ARGUMENT]...");
  const int64_t start = g_get_monotonic_time();
  pid_t child = 0;
  errno = posix_spawnp(&child, argv[2], NULL, NULL, argv + 2, environ);
  if (errno) err(EXIT_FAILURE, "%s", argv[2]);

  int status = 0;
  struct rusage usage;
  if (wait4(child, &status, 0, &usage) < 0) err(EXIT_FAILURE, "%s", argv[2]);
  const double seconds = (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
  if (status != 0) return EXIT_FAILURE;

  FILE *file = fopen(argv[1], "a");
  if (!file || fprintf(file, "%.6f %ld\n", seconds, usage.ru_maxrss) < 0 || fclose(file) != 0) {
    err(EXIT_FAILURE, "%s", argv[1]);
  }
  return EXIT_SUCCESS;
}

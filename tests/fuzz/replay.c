/* Stands in for libFuzzer: gives the target each file that is named, by its absolute path. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/fuzz.h"

int main(int argc, char **argv) {
  require(argc > 1);
  for (int i = 1; i < argc; i++) {
    g_autofree char *content = NULL;
    size_t size = 0;
    require(g_file_get_contents(argv[i], &content, &size, NULL));
    (void)fprintf(stderr, "%s\n", argv[i]);
    /* Without the NUL that GLib adds, a sanitizer sees a read beyond the end. */
    g_autofree uint8_t *exact = g_malloc(MAX(size, 1));
    memcpy(exact, content, size);
    LLVMFuzzerTestOneInput(exact, size);
  }
  return EXIT_SUCCESS;
}

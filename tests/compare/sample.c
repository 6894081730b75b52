/* sample SEED: writes that seed's inputs to 1.vrt, 2.vrt, ..., and prints its flags, one a line. */
#include <stdio.h>
#include <stdlib.h>

#include "support/random_vrt.h"

int main(int argc, char **argv) {
  guint64 seed = 0;
  if (argc != 2 || !g_ascii_string_to_unsigned(argv[1], 10, 0, UINT32_MAX, &seed, NULL)) {
    (void)fprintf(stderr, "usage: sample SEED\n");
    return EXIT_FAILURE;
  }
  g_autoptr(RandomVrt) sample = random_vrt_new((uint32_t)seed, RANDOM_VRT_MISTAKES);
  for (guint i = 0; i < sample->files->len; i++) {
    const GString *text = sample->files->pdata[i];
    g_autofree char *name = g_strdup_printf("%u.vrt", i + 1);
    g_autoptr(GError) error = NULL;
    if (!g_file_set_contents_full(name, text->str, (gssize)text->len, G_FILE_SET_CONTENTS_NONE,
                                  0666, &error)) {
      (void)fprintf(stderr, "%s\n", error->message);
      return EXIT_FAILURE;
    }
  }
  for (char **flag = sample->flags; *flag; flag++) printf("%s\n", *flag);
  return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

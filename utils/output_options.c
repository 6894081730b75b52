/* Applies the flags that build and merge share. */
#include "output_options.h"

#include <sys/resource.h>

/* Every part of a split stays locked, by a descriptor, until all are ready. */
static void allow_more_descriptors(void) {
  struct rlimit limit;
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  (void)setrlimit(RLIMIT_NOFILE, &limit);
}

bool output_option(Cli *cli, int key, const char *argument, CwbcOutput *output) {
  switch (key) {
    case OUTPUT_NAME:
      output->name = argument;
      return true;
    case 'd':
      output->folder = argument;
      return true;
    case 'r':
      output->registry = argument;
      return true;
    case OUTPUT_TITLE:
      output->title = argument;
      return true;
    case OUTPUT_LANGUAGE:
      output->language = argument;
      return true;
    case OUTPUT_NO_COMPRESS:
      output->no_compress = true;
      return true;
    case OUTPUT_PREFIXES:
      output->prefixes = argument;
      return true;
    case OUTPUT_FORCE:
      output->force = true;
      return true;
    case OUTPUT_SPLIT_AT:
      output->split_at = (uint32_t)cli_number(cli, "--split-at", argument, 1, INT32_MAX);
      allow_more_descriptors();
      return true;
    case 'M':
      cli_set_megabytes(cli, argument);
      return true;
    default:
      return false;
  }
}

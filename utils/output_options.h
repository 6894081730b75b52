/* The flags that say where and how build and merge store a corpus. */
#ifndef CWBC_UTILS_OUTPUT_OPTIONS_H
#define CWBC_UTILS_OUTPUT_OPTIONS_H

#include "cli.h"

enum {
  OUTPUT_NAME = CLI_LONG,
  OUTPUT_TITLE,
  OUTPUT_LANGUAGE,
  OUTPUT_NO_COMPRESS,
  OUTPUT_PREFIXES,
  OUTPUT_FORCE,
  OUTPUT_SPLIT_AT,
  OUTPUT_KEYS_END, /* a command's own long options start here */
};

/* Rows for a command's table of options. */
/* clang-format off */
#define OUTPUT_OPTIONS                                                                             \
  {OUTPUT_NAME, "name", "NAME", "the corpus id"},                                                  \
  {'d', "data", "DIR", "the data folder (default: data/NAME)"},                                 \
  {'r', "registry", "DIR", "the registry (default: $CORPUS_REGISTRY, else registry)"},          \
  {OUTPUT_TITLE, "title", "TEXT", "a description for the registry"},                               \
  {OUTPUT_LANGUAGE, "language", "CODE", "the language, for the registry"},                         \
  {OUTPUT_NO_COMPRESS, "no-compress", NULL, "stop at the plain index"},                            \
  {OUTPUT_PREFIXES, "prefixes", "LIST", "columns with a prefix index, or none (default: word,lemma)"}, \
  {OUTPUT_FORCE, "force", NULL, "take over another corpus's name or folder"},                      \
  {OUTPUT_SPLIT_AT, "split-at", "TOKENS", "write NAME_01, NAME_02, ... of at most this size"},     \
  {'M', "memory", "MEGABYTES", "memory for indexing"}
/* clang-format on */

/* Applies the option `key`; false if it is none of those above. */
bool output_option(Cli *cli, int key, const char *argument, CwbcOutput *output);

#endif

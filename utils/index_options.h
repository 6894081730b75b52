/* What the commands that index and compress have in common. */
#ifndef CWBC_UTILS_INDEX_OPTIONS_H
#define CWBC_UTILS_INDEX_OPTIONS_H

#include "cli.h"

/* Rows for a command's table of options. */
/* clang-format off */
#define REGISTRY_OPTION {'r', "registry", "DIR", "look for the corpus there (default: $CORPUS_REGISTRY)"}
#define MEMORY_OPTION {'M', "memory", "MEGABYTES", "use no more memory than this"}
#define COMPRESSOR_OPTIONS                                                                         \
  {'P', "attribute", "ATTRIBUTE", "compress this attribute (default: word)"},                      \
  {'A', "all", NULL, "compress all positional attributes"},                                        \
  REGISTRY_OPTION,                                                                                 \
  {'f', "file-prefix", "FILE", "start the names of the new files with this"},                      \
  {'T', "trust", NULL, "do not read the new files back"},                                          \
  MEMORY_OPTION
/* clang-format on */

typedef struct {
  CwbcIndexOptions options;
  const char *registry;  /* -r */
  const char *attribute; /* -P; NULL is all */
  bool all;              /* -A */
  GPtrArray *operands;   /* the corpus, then any attributes */
} IndexRequest;

IndexRequest index_request_new(CwbcIndexGoal goal);
void index_request_clear(IndexRequest *request);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(IndexRequest, index_request_clear)

/* As cli_next(), but it deals with the operands and with -r -M -P -A -f -T and -V itself. */
int index_request_next(Cli *cli, IndexRequest *request, const char **argument);
/* Once all arguments are read. */
const char *index_request_corpus(const IndexRequest *request);
/* Runs the request, and returns the exit status. */
int index_request_run(Cli *cli, IndexRequest *request);

/* A CwbcWriteFunc for the FILE in `stream`. Whoever closes that learns of a failure. */
bool write_to_stream(const char *bytes, size_t size, void *stream, GError **error);

#endif

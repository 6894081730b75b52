/* Reads the arguments that index, make and the two compressors share, and runs them. */
#include "index_options.h"

#include <stdio.h>
#include <stdlib.h>

#include "progress.h"

static bool is_compressor(CwbcIndexGoal goal) {
  return goal == CWBC_INDEX_TOKENS || goal == CWBC_INDEX_POSITIONS;
}

IndexRequest index_request_new(CwbcIndexGoal goal) {
  return (IndexRequest){.options = {.goal = goal,
                                    .validate = is_compressor(goal),
                                    .report = write_to_stream,
                                    .report_data = stdout},
                        .attribute = is_compressor(goal) ? "word" : NULL,
                        .operands = g_ptr_array_new()};
}

void index_request_clear(IndexRequest *request) { g_ptr_array_unref(request->operands); }

static bool apply(Cli *cli, IndexRequest *request, int key, const char *argument) {
  switch (key) {
    case CLI_OPERAND:
      g_ptr_array_add(request->operands, (void *)argument);
      return true;
    case 'r':
      request->registry = argument;
      return true;
    case 'M':
      cli_set_megabytes(cli, argument);
      return true;
    case 'P':
      request->attribute = argument;
      return true;
    case 'A':
      request->all = true;
      return true;
    case 'f':
      request->options.file_prefix = argument;
      return true;
    case 'T':
    case 'V':
      request->options.validate = key == 'V';
      return true;
    default:
      return false;
  }
}

int index_request_next(Cli *cli, IndexRequest *request, const char **argument) {
  int key = cli_next(cli, argument);
  while (apply(cli, request, key, *argument)) key = cli_next(cli, argument);
  if (key != CLI_END) return key;
  const GPtrArray *operands = request->operands;
  if (operands->len == 0) cli_usage_error(cli, "the name of the corpus is missing");
  if (operands->len > 1 && is_compressor(request->options.goal)) {
    cli_usage_error(cli, "too many arguments, from '%s' on; an attribute is chosen with -P",
                    (const char *)operands->pdata[1]);
  }
  return CLI_END;
}

const char *index_request_corpus(const IndexRequest *request) {
  return request->operands->pdata[0];
}

int index_request_run(Cli *cli, IndexRequest *request) {
  GPtrArray *operands = request->operands;
  if (operands->len == 1 && request->attribute && !request->all) {
    g_ptr_array_add(operands, (void *)request->attribute);
  }
  if (operands->len > 1) {
    g_ptr_array_add(operands, NULL);
    request->options.columns = (const char *const *)operands->pdata + 1;
  }
  cli_cancel_on_signals(cli);
  g_autoptr(GError) error = NULL;
  const char *registry = cli_registry(cli, request->registry);
  const char *corpus = index_request_corpus(request);
  const bool done = cli_check_corpus(cli, registry, corpus, &error) &&
                    cwbc_index(cli->context, registry, corpus, &request->options, &error);
  return done ? EXIT_SUCCESS : cli_fail(cli, error);
}

bool write_to_stream(const char *bytes, size_t size, void *stream, GError **error) {
  progress_clear();
  if (stream == stdout) return cli_write(bytes, size, NULL, error);
  (void)fwrite(bytes, 1, size, stream); /* the stream remembers a failure */
  return true;
}

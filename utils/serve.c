/* cwbc serve: answers lookups in a dictionary over TCP. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "commands.h"

enum { KEY_HOST = CLI_LONG, KEY_CONNECTIONS, KEY_IDLE, MOST_CONNECTIONS = 65536 };

static const Option OPTIONS[] = {
    {KEY_HOST, "host", "ADDRESS", "listen there (default: 127.0.0.1, for this machine only)"},
    {'p', "port", "N",
     "on this port; 0 takes a free one (default: " G_STRINGIFY(CWBC_SERVER_PORT) ")"},
    {KEY_CONNECTIONS, "connections", "N", "serve at most N clients at once (default: 512)"},
    {KEY_IDLE, "idle", "SECONDS", "drop a client that is idle so long (default: 300)"},
    {0},
};

static int serve(Cli *cli, const char *path, const CwbcServerOptions *options) {
  cli_catch_signals(cli);
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcDictionary) dictionary = cwbc_dictionary_open(path, &error);
  g_autoptr(CwbcServer) server = dictionary ? cwbc_server_new(options, &error) : NULL;
  if (!server) return cli_fail(cli, error);

  (void)setvbuf(stdout, NULL, _IONBF, 0);
  g_autofree char *line = g_strdup_printf("listening on %s\n", cwbc_server_address(server));
  const bool done = cli_write(line, strlen(line), NULL, &error) &&
                    cwbc_server_run(server, cli->context, dictionary, &error);
  return done ? EXIT_SUCCESS : cli_fail(cli, error);
}

static int run(Cli *cli) {
  CwbcServerOptions options = {.port = CWBC_SERVER_PORT};
  const char *path = NULL, *argument = NULL;
  for (int key; (key = cli_next(cli, &argument)) != CLI_END;) {
    if (key == CLI_OPERAND && path) cli_usage_error(cli, "name only one dictionary");
    if (key == CLI_OPERAND) path = argument;
    if (key == KEY_HOST) options.host = argument;
    if (key == 'p') options.port = (uint16_t)cli_number(cli, "--port", argument, 0, UINT16_MAX);
    if (key == KEY_CONNECTIONS) {
      options.connections =
          (uint32_t)cli_number(cli, "--connections", argument, 1, MOST_CONNECTIONS);
    }
    if (key == KEY_IDLE) {
      options.idle_seconds = (uint32_t)cli_number(cli, "--idle", argument, 1, INT32_MAX);
    }
  }
  if (!path) cli_usage_error(cli, "name a dictionary");
  return serve(cli, path, &options);
}

const Command serve_command = {
    .name = "serve",
    .summary = "answer for a dictionary over TCP",
    .usage = "[OPTION]... FILE",
    .details =
        "Prints its address, and serves until SIGTERM or SIGINT. A request is a line with a form;\n"
        "the reply is what 'cwbc lemmatize' prints, and an empty line: see cwbc-protocol(7).\n"
        "'cwbc lemmatize --connect HOST:PORT' is a client.",
    .options = OPTIONS,
    .run = run,
};

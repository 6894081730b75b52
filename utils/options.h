/* The state of option parsing; for cli.c alone. */
#ifndef CWBC_UTILS_OPTIONS_H
#define CWBC_UTILS_OPTIONS_H

#include "cli.h"

struct Parser *parser_new(const Command *command);
void parser_free(struct Parser *parser);

#endif

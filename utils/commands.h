/* The commands; each is defined in the file of its name. */
#ifndef CWBC_UTILS_COMMANDS_H
#define CWBC_UTILS_COMMANDS_H

#include "cli.h"

extern const Command build_command;
extern const Command encode_command;
extern const Command index_command;
extern const Command huffcode_command;
extern const Command compress_rdx_command;
extern const Command make_command;
extern const Command s_encode_command;
extern const Command align_encode_command;
extern const Command describe_command;
extern const Command describe_corpus_command;
extern const Command decode_command;
extern const Command lexdecode_command;
extern const Command s_decode_command;
extern const Command align_decode_command;
extern const Command check_command;
extern const Command diff_command;
extern const Command merge_command;
extern const Command prefix_command;
extern const Command protostems_command;
extern const Command dictionary_command;
extern const Command lemmatize_command;
extern const Command serve_command;

#endif

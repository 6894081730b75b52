/* The commands; each is defined in the file of its name. */
#ifndef CWBC_UTILS_COMMANDS_H
#define CWBC_UTILS_COMMANDS_H

#include "cli.h"

extern const Command build_command __attribute__((weak));
extern const Command encode_command __attribute__((weak));
extern const Command index_command __attribute__((weak));
extern const Command huffcode_command __attribute__((weak));
extern const Command compress_rdx_command __attribute__((weak));
extern const Command make_command __attribute__((weak));
extern const Command s_encode_command __attribute__((weak));
extern const Command align_encode_command __attribute__((weak));
extern const Command describe_command __attribute__((weak));
extern const Command describe_corpus_command __attribute__((weak));
extern const Command decode_command __attribute__((weak));
extern const Command lexdecode_command __attribute__((weak));
extern const Command s_decode_command __attribute__((weak));
extern const Command align_decode_command __attribute__((weak));
extern const Command check_command __attribute__((weak));
extern const Command diff_command __attribute__((weak));
extern const Command merge_command __attribute__((weak));
extern const Command prefix_command __attribute__((weak));
extern const Command protostems_command __attribute__((weak));
extern const Command dictionary_command __attribute__((weak));
extern const Command lemmatize_command __attribute__((weak));
extern const Command serve_command __attribute__((weak));

#endif

/* Tells people what build has found and assumed. */
#ifndef CWBC_BUILD_FINDINGS_H
#define CWBC_BUILD_FINDINGS_H

#include "build/infer_schema.h"

void findings_describe(const Inference *inference, GString *summary);

/* In dry_run.c: the commands that give the corpus of `entry` step by step, and what they cannot
 * express. */
void dry_run_show_commands(const Inference *inference, const RegistryEntry *entry,
                           GString *summary);

#endif

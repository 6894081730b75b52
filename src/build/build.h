/* The parts of build that appending and building on a cluster use too. */
#ifndef CWBC_BUILD_BUILD_H
#define CWBC_BUILD_BUILD_H

#include "commit/transaction.h"
#include "format/registry.h"

/* The files that the NULL-terminated inputs stand for, with each folder replaced by its texts. */
CHECKED GPtrArray *build_list_inputs(CwbcContext *context, const char *const *inputs,
                                     GError **error);

/* Reads the inputs as build does, but with the columns and the charset of `existing`. The encoder's
 * files become scratch files, which the result names. Without a transaction it only has the
 * attributes. What has been found is added to `findings`. */
CHECKED RegistryEntry *build_scratch_part(CwbcContext *context, Transaction *transaction,
                                          const char *const *inputs,
                                          const CwbcBuildOptions *options,
                                          const RegistryEntry *existing, GString *findings,
                                          GError **error);

#endif

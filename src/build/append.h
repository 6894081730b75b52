/* Adds text to a stored corpus. */
#ifndef CWBC_BUILD_APPEND_H
#define CWBC_BUILD_APPEND_H

#include "base/error.h"

/* cwbc_build() for `options->append`, dry runs included. Returns the summary. */
CHECKED char *append_to_corpus(CwbcContext *context, const char *const *inputs,
                               const CwbcBuildOptions *options, GError **error);

#endif

/* The steps of cwbc_build() that have files of their own. */
#ifndef CWBC_BUILD_BUILD_H
#define CWBC_BUILD_BUILD_H

#include "base/context.h"

typedef struct {
  const char *const *named; /* as the user has named them; ends with NULL */
  const GPtrArray *files;   /* from build_list_inputs() */
} BuildInputs;

/* The files that the NULL-terminated inputs stand for, with each folder replaced by its texts. */
CHECKED GPtrArray *build_list_inputs(CwbcContext *context, const char *const *inputs,
                                     GError **error);

/* Adds the files to the corpus `name`, and says in `summary` what has been done. */
CHECKED bool append_to_corpus(CwbcContext *context, const char *name, const BuildInputs *inputs,
                              const CwbcBuildOptions *options, GString *summary, GError **error);

#endif

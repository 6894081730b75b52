/* Reads build's inputs into an encoded text, and works out on the way what cwb-encode would have to
 * be told: the schema. The columns are settled by the first input, and the elements after the
 * last. */
#ifndef CWBC_BUILD_INFER_SCHEMA_H
#define CWBC_BUILD_INFER_SCHEMA_H

#include "build/infer_columns.h"

typedef struct {
  CwbcContext *context;
  const CwbcBuildOptions *options;
  const Schema *existing; /* of the corpus that the text is added to, or NULL */
  const GPtrArray *files;
  GStrv ignored;  /* tags */
  char separator; /* from the options, or 0 */

  TagTable *tags;
  EncodedText *encoded;
  Schema *schema;
  FieldLayout fields;
} Inference;

/* Checks the options, and reads nothing yet. */
CHECKED Inference *inference_new(CwbcContext *context, const GPtrArray *files,
                                 const CwbcBuildOptions *options, const Schema *existing,
                                 GError **error);
void inference_free(Inference *inference);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Inference, inference_free)

/* Reads everything, gives the warnings, and completes the schema. Without a transaction for scratch
 * files, the encoded text keeps no tokens and no tags. */
CHECKED bool inference_run(Inference *inference, Transaction *transaction, GError **error);

#endif

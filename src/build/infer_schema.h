/* Reads build's inputs into a draft, and works out on the way what cwb-encode has to be told. */
#ifndef CWBC_BUILD_INFER_SCHEMA_H
#define CWBC_BUILD_INFER_SCHEMA_H

#include "encode/encoded_text.h"
#include "format/registry.h"
#include "input/readers.h"

typedef struct {
  CwbcContext *context;
  const CwbcBuildOptions *options;
  const RegistryEntry *existing; /* the corpus that the text is added to, or NULL */
  const GPtrArray *files;
  Transaction *scratch_ids; /* if not NULL, the ids go to scratch files and not to the spool */
  TagTable *tags;
  EncodedText *encoded;
  GStrv ignored; /* tags */

  char separator;     /* from the options, or 0 */
  GStrv fields;       /* for each, a column's declaration or "-"; NULL until that is settled */
  bool is_given;      /* by the options */
  InputFormat format; /* of the first input that has tokens or names columns */
  GStrv found;        /* the declarations that this format suggests, in the order of `fields` */
  GStrv spellings;    /* of those, as that input has them; NULL if other names need not agree */
  const Input *first_input; /* the one that has this format */
  GString *changes;         /* lines that say which names had to be changed */
} Inference;

/* `inputs` are files. Checks the options, and reads nothing yet. */
CHECKED Inference *inference_new(CwbcContext *context, const GPtrArray *inputs,
                                 const CwbcBuildOptions *options, const RegistryEntry *existing,
                                 GError **error);
void inference_free(Inference *inference);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Inference, inference_free)

/* Reads everything, gives the warnings, and settles the schema. Without a transaction for scratch
 * files, the draft keeps no tokens and no tags. */
CHECKED bool inference_run(Inference *inference, Transaction *transaction, GError **error);

/* For survey.c: takes the format of a further input, which must agree with what is settled. */
CHECKED bool inference_accept_columns(Inference *inference, Input *input, InputFormat *format,
                                      GError **error);
/* For survey.c: the fields from the options or the existing corpus, if there is either. */
CHECKED bool inference_preset_columns(Inference *inference, GError **error);

#endif

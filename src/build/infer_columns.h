/* Which field of a token line goes to which column. That is settled by --columns, or else by the
 * corpus that the text is added to, or else by the first input. The other inputs are held to it. */
#ifndef CWBC_BUILD_INFER_COLUMNS_H
#define CWBC_BUILD_INFER_COLUMNS_H

#include "build/decoded_schema.h"
#include "input/readers.h"

/* Start with the first three members set. */
typedef struct {
  EncodedText *encoded; /* gets the columns when the first input shows its fields */
  Schema *schema;       /* gets them as soon as they are known */
  const Schema *existing;
  DecodedSchema decoded; /* what the first input declares */

  /* For each field its Column, or NULL to skip it; NULL until that is settled. */
  GPtrArray *columns;
  bool is_given; /* by --columns */

  /* Of the first input that has tokens or names columns; NULL until there is one. */
  const Input *first_input;
  InputFormat format;
  GPtrArray *found; /* the columns as that input alone would have them, by field */
  bool found_bind;  /* a later input that names its columns must name these */
} FieldLayout;

void field_layout_clear(FieldLayout *layout);

/* Before any input. `given` is the argument of --columns, or NULL. */
CHECKED bool field_layout_preset(FieldLayout *layout, const char *given, GError **error);

/* Takes the format of the next input. If that names the columns in another order, this sets the
 * input's `field_order`. */
CHECKED bool field_layout_accept(FieldLayout *layout, Input *input, const InputFormat *format,
                                 GError **error);

/* A name in the text as the schema has it: composed UTF-8 of a bounded length. */
char *source_name_of(const EncodedText *encoded, const char *name);

#endif

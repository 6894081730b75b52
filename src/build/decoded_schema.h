/* The schema that decoded text declares in its comments (see input/decoded_text.h). The text may
 * have been edited since, so build starts from this schema, and still adds whatever else it
 * finds. */
#ifndef CWBC_BUILD_DECODED_SCHEMA_H
#define CWBC_BUILD_DECODED_SCHEMA_H

#include "build/declarations.h"
#include "encode/encoded_text.h"

typedef struct {
  /* NULL if the text declares nothing. Source names are set where they are noted. */
  Schema *schema;
  bool keeps_blanks; /* at the ends of values */
  bool keeps_empty;  /* an empty field is an empty value, not an undefined one */
  bool is_8_bit;     /* the text is still in the schema's charset, and is not ASCII */
} DecodedSchema;

/* Fails if the comments have been edited into something that cwb-encode would refuse. */
CHECKED bool decoded_schema_read(DecodedSchema *decoded, const char *comments, GError **error);

/* Declares the elements to the parser, which has not started yet. Text from elsewhere may then call
 * the tags by their source names. Fails if that makes a name ambiguous and the build `has_others`
 * inputs. */
CHECKED bool decoded_schema_declare(const DecodedSchema *decoded, TagTable *tags, bool has_others,
                                    GError **error);

/* Gives an item that has just been found in the text the names of its declaration. */
void adopt_declared_names(SchemaItem *item, const SchemaItem *declared);

/* Whether all values of the text are ASCII, so that it is valid in any charset. */
bool is_ascii_text(const EncodedText *encoded);

#endif

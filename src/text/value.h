/* From a field of the input to the string that is stored. */
#ifndef CWBC_TEXT_VALUE_H
#define CWBC_TEXT_VALUE_H

#include "text/charset.h"
#include "text/nfc.h"

#define UNDEFINED_VALUE "__UNDEF__"

typedef enum {
  TRIM_NOTHING,
  TRIM_SPACES,     /* at both ends, before anything else */
  TRIM_BLANKS_LAST /* spaces and tabs at the end, after decoding */
} Trimming;

typedef enum {
  ENTITIES_KEPT,
  ENTITIES_NAMED,  /* XML's five */
  ENTITIES_NUMERIC /* those, and character references; UTF-8 only */
} Entities;

typedef struct {
  const Charset *charset;
  bool clean; /* refused bytes and controls become question marks */
  Trimming trimming;
  const char *undefined; /* stands for an empty field; NULL leaves it empty */
  Entities entities;
  bool feature_set;
} ValueRules;

typedef enum {
  VALUE_REFUSED = 1, /* it holds a byte that the charset refuses; there is no result */
  VALUE_BAD_SET = 2, /* a feature set with a bar at one end only, which has become "|" */
  VALUE_CUT = 4,
} ValueFault;

/* Checks or cleans, and composes, what `text` holds after its first `from` bytes. Returns false,
 * and leaves the text as it is, if a byte is refused. `cache` may be NULL. */
bool text_prepare(const Charset *charset, bool clean, NfcCache *cache, Buffer *text, size_t from);

/* Appends the value of a field, without a NUL, and returns a set of ValueFault. `raw` holds no NUL
 * and is not within `value`. The caller does buffer_check(). */
unsigned value_append(const ValueRules *rules, NfcCache *cache, const char *raw, size_t length,
                      Buffer *value);

/* Whether a stored value is a feature set as the encoder writes it: "|", or "|a|b|" in order. */
bool is_feature_set(const char *value);

/* The first of XML's five entities in the text, or NULL. */
const char *find_entity(const char *text, size_t length);

#endif

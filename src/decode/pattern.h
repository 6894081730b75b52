/* A regular expression over whole types, with CQP's rules for letter case and accents. */
#ifndef CWBC_DECODE_PATTERN_H
#define CWBC_DECODE_PATTERN_H

#include "text/charset.h"

typedef struct TypePattern TypePattern;

/* The expression and the types are both in `charset`. */
CHECKED TypePattern *pattern_new(const char *expression, const Charset *charset, bool ignore_case,
                                 bool ignore_accents, GError **error);
void pattern_free(TypePattern *pattern);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TypePattern, pattern_free)

CHECKED bool pattern_match(const TypePattern *pattern, const char *type, bool *matches,
                           GError **error);

#endif

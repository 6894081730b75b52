/* A regular expression over whole types, with CQP's rules for letter case and accents. */
#ifndef CWBC_DECODE_PATTERN_H
#define CWBC_DECODE_PATTERN_H

#include "text/charset.h"

typedef struct Pattern Pattern;

/* The expression and the types are both in `charset`. */
CHECKED Pattern *pattern_new(const char *expression, const Charset *charset, bool ignore_case,
                             bool ignore_accents, GError **error);
void pattern_free(Pattern *pattern);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Pattern, pattern_free)

CHECKED bool pattern_match(const Pattern *pattern, const char *type, bool *matches, GError **error);

#endif

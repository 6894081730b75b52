/* Reads an attribute for the figures of its profile. */
#ifndef CWBC_DESCRIBE_MEASURE_H
#define CWBC_DESCRIBE_MEASURE_H

#include "describe/profile.h"

typedef struct {
  CwbcContext *context;
  const Charset *charset; /* may be NULL */
  ProfileDepth depth;
} Measuring;

CHECKED bool measure_column(const Measuring *measuring, const CwbcColumn *column,
                            AttributeProfile *profile, GError **error);
CHECKED bool measure_structure(const Measuring *measuring, const CwbcStructure *structure,
                               AttributeProfile *profile, GError **error);

#endif

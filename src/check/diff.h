/* The comparison of one attribute in two corpora. */
#ifndef CWBC_CHECK_DIFF_H
#define CWBC_CHECK_DIFF_H

#include "base/context.h"
#include "format/registry.h"
#include "text/wording.h"

enum { HERE, THERE, SIDES };

typedef struct {
  const CwbcContext *context;
  const char *name;
  const RegistryAttribute *attributes[SIDES]; /* one may be NULL */
  const Charset *charsets[SIDES];             /* may be NULL */
  uint32_t shown;                             /* differences to explain */
  GString *text;                              /* stays empty if there are none */
} Pair;

/* Adds a line about the attribute. */
void pair_tell(Pair *pair, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Compares what the files of both sides hold. */
CHECKED bool diff_content(Pair *pair, GError **error);

#endif

/* A guard against appending the same documents twice. */
#ifndef CWBC_BUILD_REPEATED_IDS_H
#define CWBC_BUILD_REPEATED_IDS_H

#include "build/infer_schema.h"
#include "write/source.h"

/* Warns of the new text's document ids that `old` has too. Call it before the text is written,
 * which gives up its values. */
CHECKED bool warn_of_repeated_ids(const Inference *inference, Source *old, GError **error);

#endif

/* What the cwb-encode line of a dry run cannot do, although this build does it. */
#ifndef CWBC_BUILD_CAVEATS_H
#define CWBC_BUILD_CAVEATS_H

#include "build/infer_schema.h"

/* A line for each difference; so an empty text if the commands give the corpus of `entry`. */
char *caveats_describe(const Inference *inference, const RegistryEntry *entry);

#endif

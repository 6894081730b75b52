/* What a round trip adds to printing vertical text: warnings, and comments at the start. */
#ifndef CWBC_DECODE_ROUND_TRIP_H
#define CWBC_DECODE_ROUND_TRIP_H

#include "decode/printout.h"

/* Warns of each attribute that the encoder will not get back as it is. Then puts the comments with
 * the encoder's flags, the names of the columns, and what else build needs. */
CHECKED bool round_trip_start(CwbcContext *context, const Printout *printout, Buffer *out,
                              GError **error);

#endif

/* What a round trip adds to printing vertical text: warnings, and two comments at the start. */
#ifndef CWBC_DECODE_ROUND_TRIP_H
#define CWBC_DECODE_ROUND_TRIP_H

#include "decode/printout.h"

/* Warns of each attribute that the encoder will not get back as it is. */
CHECKED bool round_trip_check(CwbcContext *context, const Printout *printout, GError **error);

/* Puts the comments, which the encoder skips, with its flags and the names of the columns. */
void put_round_trip_start(Buffer *out, const Printout *printout);

#endif

/* Tells how the fields of a sample, which has at least one row, are set apart. */
#ifndef CWBC_INPUT_SEPARATOR_H
#define CWBC_INPUT_SEPARATOR_H

#include "input/sample.h"

/* For a known separator: finds out whether cells are quoted. */
Separation separation_for(const Sample *sample, char separator);

/* For rows without a header. `name` is the input's, and `expected` its width, or 0. */
Separation separation_guess(const char *name, const Sample *sample, uint32_t expected);

#endif

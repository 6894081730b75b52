/* What the readers of tables and of vertical text share: finding the columns of token lines. */
#ifndef CWBC_INPUT_COLUMN_GUESS_H
#define CWBC_INPUT_COLUMN_GUESS_H

#include "input/readers.h"

/* The likeliest separator, width, header and names. They are worked out once for each head. */
const InputFormat *column_guess(InputHead *head);

#endif

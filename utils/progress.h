/* The progress bar on standard error. */
#ifndef CWBC_UTILS_PROGRESS_H
#define CWBC_UTILS_PROGRESS_H

#include "cwbc.h"

/* Has the context draw the bar, if standard error is a terminal. */
void progress_attach(CwbcContext *context);
/* Wipes the bar, so that a message can take its line. */
void progress_clear(void);

#endif

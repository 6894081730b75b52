/* Formatted text for a CwbcWriteFunc. */
#ifndef CWBC_INDEX_PRINTER_H
#define CWBC_INDEX_PRINTER_H

#include "base/error.h"

/* Failure sticks, so a caller may print freely and check once. */
typedef struct {
  CwbcWriteFunc write; /* NULL drops the text */
  void *data;
  GError *error;
} Printer;

void print(Printer *printer, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Hands over the first error. It must be called in the end. */
CHECKED bool printer_finish(Printer *printer, GError **error);

#endif

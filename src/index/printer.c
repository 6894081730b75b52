#include "index/printer.h"

#include <string.h>

void print(Printer *printer, const char *format, ...) {
  if (!printer->write || printer->error) return;
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  if (printer->write(text, strlen(text), printer->data, &printer->error)) return;
  error_set(&printer->error, CWBC_ERROR_SYSTEM, "the report could not be written");
}

bool printer_finish(Printer *printer, GError **error) {
  if (!printer->error) return true;
  g_propagate_error(error, g_steal_pointer(&printer->error));
  return false;
}

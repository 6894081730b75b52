/* Finds where the fields of a text end. */
#ifndef CWBC_INPUT_SCAN_H
#define CWBC_INPUT_SCAN_H

#include "base/cpu.h"

/* The scanner reads this many bytes at once, and writes offsets ahead of those that it has found.
 * So the text needs this many readable bytes after its end, and `ends` this many spare items. */
enum { SCAN_STRIDE = 64 };

/* Lists the offsets of all tabs and LFs in `ends`, and returns the number of LFs. */
size_t scan_field_ends(Kernels kernels, const char *text, size_t size, uint32_t *ends);

#endif

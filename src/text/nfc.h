/* Unicode's composed normal form, with the results of g_utf8_normalize(). That function takes
 * quadratic time on long lines, and allocates even for text that is composed already. */
#ifndef CWBC_TEXT_NFC_H
#define CWBC_TEXT_NFC_H

#include "base/memory.h"

/* Remembers how the characters met so far behave. Start from {0}; one thread at a time. */
typedef struct {
  uint8_t classes[0x10000];
} NfcCache;

/* A quick test on valid UTF-8: true means composed; false means that it may not be. `cache` may be
 * NULL here and below, which is several times slower. */
bool nfc_is_certain(NfcCache *cache, const char *text, size_t length);

/* Composes the valid UTF-8 that `text` holds after its first `from` bytes. */
void nfc_compose(NfcCache *cache, Buffer *text, size_t from);

#endif

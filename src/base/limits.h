/* The limits that cwbc(1) lists. */
#ifndef CWBC_BASE_LIMITS_H
#define CWBC_BASE_LIMITS_H

#include <stdint.h>

enum {
  LIMIT_LINE = 16 << 20,   /* bytes, without the line end */
  LIMIT_VALUE = 4095,      /* bytes; longer values are cut */
  LIMIT_NAME = 200,        /* bytes in the name of an attribute or a corpus */
  LIMIT_COLUMNS = 1024,    /* positional attributes */
  LIMIT_STRUCTURES = 4096, /* structural attributes, counting levels and tag attributes */
  LIMIT_DEPTH = 255,       /* levels below the outermost */
  LIMIT_THREADS = 256,
};

/* What CWB's 32-bit fields can hold. They are variables so that tests can lower them. */
typedef struct {
  uint64_t tokens;
  uint64_t lexicon_bytes; /* of a .lexicon or an .avs */
  uint64_t huffman_offset;
  uint64_t golomb_offset;
} FormatLimits;

#define FORMAT_LIMITS ((FormatLimits){INT32_MAX, INT32_MAX, UINT32_MAX, INT32_MAX})

#endif

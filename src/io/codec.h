/* The compression libraries, each behind the same three functions. */
#ifndef CWBC_IO_CODEC_H
#define CWBC_IO_CODEC_H

#include "base/error.h"

/* Both sizes fit the libraries' 32-bit counters. A step lowers them by what it has used. */
typedef struct {
  uint8_t *input;
  size_t input_size;
  uint8_t *output;
  size_t output_size;
} Transfer;

typedef enum {
  CODEC_MORE, /* the input is used up, or the output is full */
  CODEC_END,  /* a member has ended, its checksum holds, and no byte beyond it was taken */
  CODEC_DAMAGED,
  CODEC_NO_MEMORY,
} CodecStatus;

typedef struct {
  size_t state_size;
  /* Prepares for a member, which is one of the streams that may be concatenated in a file. The
   * state is zeroed before the first. False if memory ran out. */
  bool (*start)(void *state);
  CodecStatus (*step)(void *state, Transfer *transfer);
  void (*clear)(void *state);
} Codec;

/* Each is NULL if its library was missing. */
const Codec *codec_gzip(void);
const Codec *codec_bzip2(void);
const Codec *codec_xz(void);
const Codec *codec_zstd(void);

#endif

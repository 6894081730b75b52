/* Adapters for zlib or ISA-L, libbz2, liblzma and libzstd. */
#include "io/codec.h"

#include <zlib.h>

#ifdef HAVE_ISAL
#include <isa-l/igzip_lib.h>
#endif
#ifdef HAVE_BZIP2
#include <bzlib.h>
#endif
#ifdef HAVE_LZMA
#include <lzma.h>
#endif
#ifdef HAVE_ZSTD
#include <zstd.h>
#include <zstd_errors.h>
#endif

static void advance(Transfer *transfer, size_t input_left, size_t output_left) {
  transfer->input += transfer->input_size - input_left;
  transfer->input_size = input_left;
  transfer->output += transfer->output_size - output_left;
  transfer->output_size = output_left;
}

/* ---- gzip ---- */

typedef struct {
  z_stream zlib;
#ifdef HAVE_ISAL
  bool in_body;
  struct inflate_state isal;
#endif
} Gzip;

enum { GZIP_WRAPPER_ONLY = 16 };

static bool gzip_start(void *state) {
  Gzip *gzip = state;
#ifdef HAVE_ISAL
  gzip->in_body = false;
#endif
  if (gzip->zlib.state) return inflateReset(&gzip->zlib) == Z_OK;
  return inflateInit2(&gzip->zlib, MAX_WBITS + GZIP_WRAPPER_ONLY) == Z_OK;
}

static void gzip_clear(void *state) { (void)inflateEnd(&((Gzip *)state)->zlib); }

static CodecStatus zlib_step(z_stream *zlib, Transfer *transfer, int flush) {
  zlib->next_in = transfer->input;
  zlib->avail_in = (uInt)transfer->input_size;
  zlib->next_out = transfer->output;
  zlib->avail_out = (uInt)transfer->output_size;
  const int result = inflate(zlib, flush);
  advance(transfer, zlib->avail_in, zlib->avail_out);
  if (result == Z_OK || result == Z_BUF_ERROR) return CODEC_MORE;
  if (result == Z_STREAM_END) return CODEC_END;
  return result == Z_MEM_ERROR ? CODEC_NO_MEMORY : CODEC_DAMAGED;
}

#ifdef HAVE_ISAL

enum { ZLIB_BEFORE_BLOCK = 128 }; /* in data_type */

/* zlib reads the header, which may arrive in any number of pieces, and checks its reserved bits. */
static CodecStatus gzip_step(void *state, Transfer *transfer) {
  Gzip *gzip = state;
  struct inflate_state *isal = &gzip->isal;
  if (!gzip->in_body) {
    const CodecStatus status = zlib_step(&gzip->zlib, transfer, Z_BLOCK);
    if (status != CODEC_MORE || !(gzip->zlib.data_type & ZLIB_BEFORE_BLOCK)) return status;
    gzip->in_body = true;
    isal_inflate_init(isal);
    isal->crc_flag = ISAL_GZIP_NO_HDR_VER;
  }
  isal->next_in = transfer->input;
  isal->avail_in = (uint32_t)transfer->input_size;
  isal->next_out = transfer->output;
  isal->avail_out = (uint32_t)transfer->output_size;
  if (isal_inflate(isal) != ISAL_DECOMP_OK) return CODEC_DAMAGED;
  advance(transfer, isal->avail_in, isal->avail_out);
  return isal->block_state == ISAL_BLOCK_FINISH ? CODEC_END : CODEC_MORE;
}

#else

static CodecStatus gzip_step(void *state, Transfer *transfer) {
  return zlib_step(&((Gzip *)state)->zlib, transfer, Z_NO_FLUSH);
}

#endif

const Codec *codec_gzip(void) {
  static const Codec GZIP = {sizeof(Gzip), gzip_start, gzip_step, gzip_clear};
  return &GZIP;
}

/* ---- bzip2 ---- */

#ifdef HAVE_BZIP2

static void bzip2_clear(void *state) { (void)BZ2_bzDecompressEnd(state); }

static bool bzip2_start(void *state) {
  bzip2_clear(state); /* the library has no reset */
  return BZ2_bzDecompressInit(state, 0, 0) == BZ_OK;
}

static CodecStatus bzip2_step(void *state, Transfer *transfer) {
  bz_stream *bzip2 = state;
  bzip2->next_in = (char *)transfer->input;
  bzip2->avail_in = (unsigned)transfer->input_size;
  bzip2->next_out = (char *)transfer->output;
  bzip2->avail_out = (unsigned)transfer->output_size;
  const int result = BZ2_bzDecompress(bzip2);
  advance(transfer, bzip2->avail_in, bzip2->avail_out);
  if (result == BZ_OK) return CODEC_MORE;
  if (result == BZ_STREAM_END) return CODEC_END;
  return result == BZ_MEM_ERROR ? CODEC_NO_MEMORY : CODEC_DAMAGED;
}

const Codec *codec_bzip2(void) {
  static const Codec BZIP2 = {sizeof(bz_stream), bzip2_start, bzip2_step, bzip2_clear};
  return &BZIP2;
}

#else
const Codec *codec_bzip2(void) { return NULL; }
#endif

/* ---- xz ---- */

#ifdef HAVE_LZMA

static bool xz_start(void *state) {
  /* Without the flag, a kind of checksum that the library does not know would go unchecked. */
  return lzma_stream_decoder(state, UINT64_MAX, LZMA_TELL_UNSUPPORTED_CHECK) == LZMA_OK;
}

static CodecStatus xz_step(void *state, Transfer *transfer) {
  lzma_stream *xz = state;
  xz->next_in = transfer->input;
  xz->avail_in = transfer->input_size;
  xz->next_out = transfer->output;
  xz->avail_out = transfer->output_size;
  const lzma_ret result = lzma_code(xz, LZMA_RUN);
  advance(transfer, xz->avail_in, xz->avail_out);
  if (result == LZMA_OK || result == LZMA_BUF_ERROR) return CODEC_MORE;
  if (result == LZMA_STREAM_END) return CODEC_END;
  return result == LZMA_MEM_ERROR ? CODEC_NO_MEMORY : CODEC_DAMAGED;
}

static void xz_clear(void *state) { lzma_end(state); }

const Codec *codec_xz(void) {
  static const Codec XZ = {sizeof(lzma_stream), xz_start, xz_step, xz_clear};
  return &XZ;
}

#else
const Codec *codec_xz(void) { return NULL; }
#endif

/* ---- zstd ---- */

#ifdef HAVE_ZSTD

/* After a frame's end the context is ready for the next. */
static bool zstd_start(void *state) {
  ZSTD_DCtx **zstd = state;
  if (*zstd) return true;
  *zstd = ZSTD_createDCtx();
  /* Large corpora are often packed with --long=31, which the default limit refuses. */
  const int largest = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound;
  return *zstd && !ZSTD_isError(ZSTD_DCtx_setParameter(*zstd, ZSTD_d_windowLogMax, largest));
}

static CodecStatus zstd_step(void *state, Transfer *transfer) {
  ZSTD_inBuffer input = {transfer->input, transfer->input_size, 0};
  ZSTD_outBuffer output = {transfer->output, transfer->output_size, 0};
  const size_t result = ZSTD_decompressStream(*(ZSTD_DCtx **)state, &output, &input);
  advance(transfer, input.size - input.pos, output.size - output.pos);
  if (!ZSTD_isError(result)) return result == 0 ? CODEC_END : CODEC_MORE;
  return ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation ? CODEC_NO_MEMORY
                                                                   : CODEC_DAMAGED;
}

static void zstd_clear(void *state) { (void)ZSTD_freeDCtx(*(ZSTD_DCtx **)state); }

const Codec *codec_zstd(void) {
  static const Codec ZSTD = {sizeof(ZSTD_DCtx *), zstd_start, zstd_step, zstd_clear};
  return &ZSTD;
}

#else
const Codec *codec_zstd(void) { return NULL; }
#endif

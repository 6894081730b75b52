/* Recognises compressed input, and reads it member by member into the caller's buffer, through zlib
 * or ISA-L, libbz2, liblzma or libzstd. */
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

#include "io/stream.h"

/* Both sizes fit the libraries' 32-bit counters. A step lowers them by what it has used. */
typedef struct {
  uint8_t *input;
  size_t input_size;
  uint8_t *output;
  size_t output_size;
} Transfer;

typedef enum {
  CODEC_MORE,         /* the input is used up, or the output is full */
  CODEC_END,          /* a member has ended, its checksum holds, and no byte beyond it was taken */
  CODEC_END_OF_BLOCK, /* the same, but the format demands another member */
  CODEC_UNCLOSED,     /* a member has ended that is not of the kind that was demanded */
  CODEC_DAMAGED,
  CODEC_NO_MEMORY,
} CodecStatus;

/* A library behind three functions, which are NULL if this build lacks it. */
typedef struct {
  size_t state_size;
  /* Prepares for a member, which is one of the streams that may be concatenated in a file. The
   * state is zeroed before the first. False if memory ran out. */
  bool (*start)(void *state);
  CodecStatus (*step)(void *state, Transfer *transfer);
  void (*clear)(void *state);
} Codec;

static void advance(Transfer *transfer, size_t input_left, size_t output_left) {
  transfer->input += transfer->input_size - input_left;
  transfer->input_size = input_left;
  transfer->output += transfer->output_size - output_left;
  transfer->output_size = output_left;
}

/* ---- gzip ---- */

typedef struct {
  z_stream zlib;
  gz_header header;
  uint8_t extra[UINT16_MAX]; /* the header's extra field */
  bool has_text;             /* this member is not empty */
  bool in_bgzf;              /* the member before was a BGZF block, and not the closing one */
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
  gzip->has_text = false;
  gzip->header = (gz_header){.extra = gzip->extra, .extra_max = sizeof gzip->extra};
  z_stream *zlib = &gzip->zlib;
  const int result =
      zlib->state ? inflateReset(zlib) : inflateInit2(zlib, MAX_WBITS + GZIP_WRAPPER_ONLY);
  return result == Z_OK && inflateGetHeader(zlib, &gzip->header) == Z_OK;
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
static CodecStatus inflate_member(Gzip *gzip, Transfer *transfer) {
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

static CodecStatus inflate_member(Gzip *gzip, Transfer *transfer) {
  return zlib_step(&gzip->zlib, transfer, Z_NO_FLUSH);
}

#endif

/* A BGZF block has no header CRC, and among its extra subfields one named BC, of two bytes. Each
 * subfield starts with two letters and its length in little-endian order. */
static bool is_bgzf_block(const gz_header *header) {
  if (!header->extra || header->hcrc) return false;
  for (size_t at = 0; at + 4 <= header->extra_len;) {
    const uint8_t *field = header->extra + at;
    if (memcmp(field, "BC\2\0", 4) == 0) return true;
    at += 4 + field[2] + 256 * (size_t)field[3];
  }
  return false;
}

/* BGZF, which bgzip writes, is a series of small gzip members. One whose writer was stopped is cut
 * between two of them, and so is valid gzip. The SAM specification therefore has each series end
 * with an empty block, after which more may follow. */
static CodecStatus gzip_step(void *state, Transfer *transfer) {
  Gzip *gzip = state;
  const size_t room = transfer->output_size;
  const CodecStatus status = inflate_member(gzip, transfer);
  if (transfer->output_size < room) gzip->has_text = true;
  if (status != CODEC_END) return status;
  if (!is_bgzf_block(&gzip->header)) return gzip->in_bgzf ? CODEC_UNCLOSED : CODEC_END;
  gzip->in_bgzf = gzip->has_text;
  return gzip->in_bgzf ? CODEC_END_OF_BLOCK : CODEC_END;
}

static const Codec GZIP = {sizeof(Gzip), gzip_start, gzip_step, gzip_clear};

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

static const Codec BZIP2 = {sizeof(bz_stream), bzip2_start, bzip2_step, bzip2_clear};

#else
static const Codec BZIP2 = {0};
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

static const Codec XZ = {sizeof(lzma_stream), xz_start, xz_step, xz_clear};

#else
static const Codec XZ = {0};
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

static const Codec ZSTD = {sizeof(ZSTD_DCtx *), zstd_start, zstd_step, zstd_clear};

#else
static const Codec ZSTD = {0};
#endif

/* ---- Recognising and reading any of them ---- */

enum {
  INPUT_STEP = 64 << 10, /* small enough to stay in the cache beside the output */
  LARGEST_TRANSFER = 1 << 30,
  /* A download is sometimes compressed once more on its way. */
  MOST_LAYERS = 2,
};

typedef struct {
  const char *program;
  bool (*recognise)(const Stream *stream);
  const Codec *codec; /* NULL if no build can read it */
  const char *package;
} Compression;

static bool is_gzip(const Stream *stream) { return stream_starts_with(stream, "\x1F\x8B", 2); }
static bool is_xz(const Stream *stream) { return stream_starts_with(stream, "\3757zXZ\0", 6); }
static bool is_lz4(const Stream *stream) { return stream_starts_with(stream, "\4\"M\x18", 4); }
static bool is_lzip(const Stream *stream) { return stream_starts_with(stream, "LZIP\1", 5); }
static bool is_lzw(const Stream *stream) { return stream_starts_with(stream, "\x1F\x9D", 2); }

/* "BZh9" could be a word, so the magic number of a block, or of the end, must follow. */
static bool is_bzip2(const Stream *stream) {
  const char *at = stream_ahead(stream);
  return stream_count(stream) >= 10 && stream_starts_with(stream, "BZh", 3) && at[3] >= '1' &&
         at[3] <= '9' &&
         (memcmp(at + 4, "1AY&SY", 6) == 0 || memcmp(at + 4, "\27rE8P\220", 6) == 0);
}

/* pzstd starts with a skippable frame. */
static bool is_zstd(const Stream *stream) {
  const char *at = stream_ahead(stream);
  return stream_starts_with(stream, "\x28\xB5\x2F\xFD", 4) ||
         (stream_count(stream) >= 4 && (at[0] & 0xF0) == 0x50 && memcmp(at + 1, "*M\x18", 3) == 0);
}

static const Compression COMPRESSIONS[] = {
    {"gzip", is_gzip, &GZIP, "zlib1g-dev"},
    {"bzip2", is_bzip2, &BZIP2, "libbz2-dev"},
    {"xz", is_xz, &XZ, "liblzma-dev"},
    {"zstd", is_zstd, &ZSTD, "libzstd-dev"},
    {"lz4", is_lz4, NULL, NULL},
    {"lzip", is_lzip, NULL, NULL},
    {"compress", is_lzw, NULL, NULL},
};

typedef struct {
  Stream stream;
  const Compression *compression;
  void *state; /* of its codec */
  bool in_member;
  bool needs_member; /* the input may not end here */
} Decompressor;

static bool fail_data(const Decompressor *self, const char *fault, GError **error) {
  const char *program = self->compression->program;
  return fail(error, CWBC_ERROR_INPUT,
              "%s: the %s data %s\nCopy or download the file again; '%s -t' tests it.",
              self->stream.name, program, fault, program);
}

static bool fail_unclosed(const Decompressor *self, GError **error) {
  return fail(error, CWBC_ERROR_INPUT,
              "%s: the BGZF data lacks its closing block: the file is truncated\nCopy or download "
              "the file again. If you know that it is whole, unpack it first with 'gzip -d'.",
              self->stream.name);
}

/* Tapes and some archivers fill up with zeros, and xz allows them between members. */
static bool skip_padding(Stream *below, GError **error) {
  for (;;) {
    while (stream_count(below) > 0 && stream_ahead(below)[0] == 0) stream_skip(below, 1);
    if (stream_count(below) > 0 || below->ended) return true;
    if (!stream_fetch(below, INPUT_STEP, error)) return false;
  }
}

/* At the end of the input `in_member` stays false. */
static bool start_member(Decompressor *self, GError **error) {
  Stream *below = self->stream.below;
  if (!skip_padding(below, error) || !stream_fetch_signature(below, error)) return false;
  if (stream_count(below) == 0) return !self->needs_member || fail_unclosed(self, error);
  if (!self->compression->recognise(below)) {
    return fail_data(self, "is followed by other bytes, which would be lost", error);
  }
  self->in_member = true;
  return self->compression->codec->start(self->state) || fail_memory(error);
}

/* Gives the codec the input that is at hand, and fetches more if that gets it nowhere. */
static bool step(Decompressor *self, char *into, size_t room, size_t *got, GError **error) {
  Stream *below = self->stream.below;
  const size_t offered = stream_count(below);
  Transfer transfer = {(uint8_t *)stream_ahead(below), offered, (uint8_t *)into, room};
  const CodecStatus status = self->compression->codec->step(self->state, &transfer);
  if (status == CODEC_NO_MEMORY) return fail_memory(error);
  if (status == CODEC_DAMAGED) return fail_data(self, "is corrupt", error);
  if (status == CODEC_UNCLOSED) return fail_unclosed(self, error);
  stream_skip(below, offered - transfer.input_size);
  *got = room - transfer.output_size;
  self->in_member = status == CODEC_MORE;
  self->needs_member = status == CODEC_END_OF_BLOCK;
  if (!self->in_member || *got > 0 || transfer.input_size < offered) return true;
  if (offered > 0) return fail_data(self, "is corrupt", error);
  if (below->ended) return fail_data(self, "ends too soon: the file is truncated", error);
  return stream_fetch(below, INPUT_STEP, error);
}

static bool decompress(Stream *stream, char *into, size_t room, size_t *got, GError **error) {
  Decompressor *self = (Decompressor *)stream;
  while (*got == 0) {
    if (!self->in_member && !start_member(self, error)) return false;
    if (!self->in_member) break;
    if (!step(self, into, MIN(room, LARGEST_TRANSFER), got, error)) return false;
  }
  return true;
}

static void decompressor_clear(Stream *stream) {
  const Decompressor *self = (Decompressor *)stream;
  if (self->state) self->compression->codec->clear(self->state);
  array_free(self->state);
}

static bool fail_unsupported(const Compression *compression, const char *name, GError **error) {
  g_autofree char *rebuild =
      compression->package
          ? g_strdup_printf(", or install %s and build cwbc again", compression->package)
          : g_strdup("");
  return fail(error, CWBC_ERROR_INPUT,
              "%s: this is compressed with %s, which this cwbc cannot read\nUnpack it first with "
              "'%s -d'%s.",
              name, compression->program, compression->program, rebuild);
}

static bool add_decompressor(Stream **stream, const Compression *compression, GError **error) {
  const char *name = (*stream)->name;
  const Codec *codec = compression->codec;
  if (!codec || !codec->step) return fail_unsupported(compression, name, error);
  Decompressor *self = g_new(Decompressor, 1);
  *self = (Decompressor){.stream = {.produce = decompress,
                                    .clear = decompressor_clear,
                                    .below = *stream,
                                    .name = name,
                                    .compressor = compression->program},
                         .compression = compression,
                         .state = array_new(1, codec->state_size, error)};
  *stream = &self->stream;
  return self->state != NULL;
}

static const Compression *find_compression(const Stream *stream) {
  for (size_t i = 0; i < G_N_ELEMENTS(COMPRESSIONS); i++) {
    if (COMPRESSIONS[i].recognise(stream)) return &COMPRESSIONS[i];
  }
  return NULL;
}

bool filter_compression(Stream **stream, GError **error) {
  for (size_t layers = 0;; layers++) {
    if (!stream_fetch_signature(*stream, error)) return false;
    const Compression *compression = find_compression(*stream);
    if (!compression) return true;
    if (layers == MOST_LAYERS) {
      return fail(error, CWBC_ERROR_LIMIT,
                  "%s: this is compressed more than %d times over\nUnpack it first.",
                  (*stream)->name, MOST_LAYERS);
    }
    if (!add_decompressor(stream, compression, error)) return false;
  }
}

/* Recognises compressed input, and reads it member by member into the caller's buffer. */
#include "io/codec.h"
#include "io/stream.h"

enum {
  INPUT_STEP = 64 << 10, /* small enough to stay in the cache beside the output */
  LARGEST_TRANSFER = 1 << 30,
  /* A download is sometimes compressed once more on its way. */
  MOST_LAYERS = 2,
};

typedef struct {
  const char *program;
  bool (*recognise)(const Stream *stream);
  const Codec *(*codec)(void); /* NULL if no build can read it */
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
    {"gzip", is_gzip, codec_gzip, "zlib1g-dev"},
    {"bzip2", is_bzip2, codec_bzip2, "libbz2-dev"},
    {"xz", is_xz, codec_xz, "liblzma-dev"},
    {"zstd", is_zstd, codec_zstd, "libzstd-dev"},
    {"lz4", is_lz4, NULL, NULL},
    {"lzip", is_lzip, NULL, NULL},
    {"compress", is_lzw, NULL, NULL},
};

typedef struct {
  Stream stream;
  const Compression *compression;
  const Codec *codec;
  void *state;
  bool in_member;
} Decompressor;

static bool fail_data(const Decompressor *self, const char *fault, GError **error) {
  const char *program = self->compression->program;
  return fail(error, CWBC_ERROR_INPUT,
              "%s: the %s data %s\nCopy or download the file again; '%s -t' tests it.",
              self->stream.name, program, fault, program);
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
  if (stream_count(below) == 0) return true;
  if (!self->compression->recognise(below)) {
    return fail_data(self, "is followed by other bytes, which would be lost", error);
  }
  self->in_member = true;
  return self->codec->start(self->state) || fail_memory(error);
}

/* Gives the codec the input that is at hand, and fetches more if that gets it nowhere. */
static bool step(Decompressor *self, char *into, size_t room, size_t *got, GError **error) {
  Stream *below = self->stream.below;
  const size_t offered = stream_count(below);
  Transfer transfer = {(uint8_t *)stream_ahead(below), offered, (uint8_t *)into, room};
  const CodecStatus status = self->codec->step(self->state, &transfer);
  if (status == CODEC_NO_MEMORY) return fail_memory(error);
  if (status == CODEC_DAMAGED) return fail_data(self, "is corrupt", error);
  stream_skip(below, offered - transfer.input_size);
  *got = room - transfer.output_size;
  if (status == CODEC_END) self->in_member = false;
  if (status == CODEC_END || *got > 0 || transfer.input_size < offered) return true;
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
  if (self->state) self->codec->clear(self->state);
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
  const Codec *codec = compression->codec ? compression->codec() : NULL;
  if (!codec) return fail_unsupported(compression, name, error);
  Decompressor *self = g_new(Decompressor, 1);
  *self = (Decompressor){.stream = {.produce = decompress,
                                    .clear = decompressor_clear,
                                    .below = *stream,
                                    .name = name},
                         .compression = compression,
                         .codec = codec,
                         .state = array_new(1, codec->state_size, error)};
  *stream = &self->stream;
  return self->state != NULL;
}

bool filter_compression(Stream **stream, GError **error) {
  for (size_t layers = 0;; layers++) {
    if (!stream_fetch_signature(*stream, error)) return false;
    const Compression *compression = COMPRESSIONS;
    while (compression < COMPRESSIONS + G_N_ELEMENTS(COMPRESSIONS) &&
           !compression->recognise(*stream))
      compression++;
    if (compression == COMPRESSIONS + G_N_ELEMENTS(COMPRESSIONS)) return true;
    if (layers == MOST_LAYERS) {
      return fail(error, CWBC_ERROR_LIMIT,
                  "%s: this is compressed more than %d times over\nUnpack it first.",
                  (*stream)->name, MOST_LAYERS);
    }
    if (!add_decompressor(stream, compression, error)) return false;
  }
}

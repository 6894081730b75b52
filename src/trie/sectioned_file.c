/* Verifies and writes the frame of a sectioned file, and computes its checksum. */
#include "trie/sectioned_file.h"

#include <inttypes.h>

#include "base/bytes.h"

/* ---- The checksum, in four independent lanes whose multiplications the CPU can overlap ---- */

#define MULTIPLIER UINT64_C(0x9E3779B97F4A7C15)

/* One-to-one in either argument, so a change within one word always changes the checksum. */
static inline uint64_t mix(uint64_t state, uint64_t word) {
  state = (state ^ word) * MULTIPLIER;
  return (state ^ state >> 32) * MULTIPLIER + 1;
}

/* Returns the number of bytes used: all but a partial block. */
static size_t add_blocks(uint64_t *restrict lanes, const uint8_t *restrict bytes, size_t size) {
  size_t at = 0;
  for (; size - at >= SECTION_SUM_BLOCK; at += SECTION_SUM_BLOCK) {
#pragma GCC unroll 4
    for (size_t i = 0; i < SECTION_SUM_LANES; i++) {
      lanes[i] = mix(lanes[i], load_le64(bytes + at + 8 * i));
    }
  }
  return at;
}

void section_sum_add(SectionSum *checksum, const void *bytes, size_t size) {
  if (size == 0) return;
  const size_t held = checksum->size % SECTION_SUM_BLOCK;
  size_t used = MIN(size, SECTION_SUM_BLOCK - held);
  checksum->size += size;
  memcpy(checksum->partial + held, bytes, used);
  if (add_blocks(checksum->lanes, checksum->partial, held + used) == 0) return;
  used += add_blocks(checksum->lanes, (const uint8_t *)bytes + used, size - used);
  memcpy(checksum->partial, (const uint8_t *)bytes + used, size - used);
}

uint64_t section_sum_value(const SectionSum *checksum) {
  uint64_t state = checksum->size;
  for (size_t i = 0; i < SECTION_SUM_LANES; i++) state = mix(state, checksum->lanes[i]);
  const uint8_t *rest = checksum->partial;
  size_t left = checksum->size % SECTION_SUM_BLOCK;
  for (; left >= 8; left -= 8, rest += 8) state = mix(state, load_le64(rest));
  uint64_t word = 0;
  for (size_t i = 0; i < left; i++) word |= (uint64_t)rest[i] << 8 * i;
  return mix(state, word);
}

uint64_t section_sum_of(const void *bytes, size_t size, uint64_t seed) {
  SectionSum checksum = {.lanes = {seed, seed, seed, seed}};
  section_sum_add(&checksum, bytes, size);
  return section_sum_value(&checksum);
}

uint64_t cwbc_fingerprint(const void *bytes, size_t size) {
  const uint64_t checksum = section_sum_of(bytes, size, 0);
  return checksum ? checksum : 1;
}

/* ---- The frame ---- */

enum { VERSION_AT = 8, SECTIONS_AT = 12, FINGERPRINT_AT = 16, HEADER_SIZE = 24, NUMBER_SIZE = 8 };

bool fail_sectioned_file(const SectionedFile *sectioned, const char *fault, GError **error) {
  return fail(error, CWBC_ERROR_DAMAGED, "%s: the %s is damaged: %s\n%s", sectioned->path,
              sectioned->kind->name, fault, sectioned->kind->remedy);
}

static bool check_header(const SectionedFile *sectioned, const uint8_t *bytes, size_t size,
                         GError **error) {
  const SectionedFileKind *kind = sectioned->kind;
  if (size < SECTIONED_FILE_MAGIC || memcmp(bytes, kind->magic, SECTIONED_FILE_MAGIC) != 0) {
    return fail(error, CWBC_ERROR_DAMAGED, "%s: this is not a %s of cwbc, or it is damaged\n%s",
                sectioned->path, kind->name, kind->remedy);
  }
  if (size < HEADER_SIZE + NUMBER_SIZE * (kind->sections + 1)) {
    return fail_sectioned_file(sectioned, "it is cut short", error);
  }
  const uint32_t version = load_le32(bytes + VERSION_AT);
  if (version == kind->version) return true;
  return fail(error, CWBC_ERROR_DAMAGED,
              "%s: the %s has format version %" PRIu32 ", and this cwbc reads version %" PRIu32
              "\nUse the cwbc that wrote it, or else: %s",
              sectioned->path, kind->name, version, kind->version, kind->remedy);
}

bool sectioned_file_open(SectionedFile *sectioned, const SectionedFileKind *kind, const char *path,
                         const void *bytes, size_t size, GError **error) {
  const uint8_t *start = bytes;
  *sectioned = (SectionedFile){.kind = kind, .path = path};
  if (!check_header(sectioned, start, size, error)) return false;
  if (section_sum_of(start, size - NUMBER_SIZE, 0) != load_le64(start + size - NUMBER_SIZE)) {
    return fail_sectioned_file(sectioned, "its checksum is wrong", error);
  }
  sectioned->fingerprint = load_le64(start + FINGERPRINT_AT);
  const size_t footer = size - NUMBER_SIZE * (kind->sections + 1);
  size_t at = HEADER_SIZE;
  for (size_t i = 0; i < kind->sections; i++) {
    const uint64_t length = load_le64(start + footer + NUMBER_SIZE * i);
    if (length > footer - at) return fail_sectioned_file(sectioned, "a section is too long", error);
    sectioned->sections[i] = (Section){start + at, (size_t)length};
    at += (size_t)length;
  }
  return (at == footer && load_le32(start + SECTIONS_AT) == kind->sections) ||
         fail_sectioned_file(sectioned, "its sections do not fill it", error);
}

static bool emit(SectionedFileWriter *writer, const void *bytes, size_t size, GError **error) {
  section_sum_add(&writer->checksum, bytes, size);
  return size == 0 || writer->write(bytes, size, writer->data, error);
}

static bool emit_number(SectionedFileWriter *writer, uint64_t value, GError **error) {
  uint8_t bytes[NUMBER_SIZE];
  store_le64(bytes, value);
  return emit(writer, bytes, sizeof bytes, error);
}

bool sectioned_file_begin(SectionedFileWriter *writer, const SectionedFileKind *kind,
                          uint64_t fingerprint, CwbcWriteFunc write, void *data, GError **error) {
  uint8_t header[HEADER_SIZE];
  memcpy(header, kind->magic, SECTIONED_FILE_MAGIC);
  store_le32(header + VERSION_AT, kind->version);
  store_le32(header + SECTIONS_AT, kind->sections);
  store_le64(header + FINGERPRINT_AT, fingerprint);
  *writer = (SectionedFileWriter){.write = write, .data = data};
  return emit(writer, header, sizeof header, error);
}

bool sectioned_file_write(const char *bytes, size_t size, void *writer, GError **error) {
  SectionedFileWriter *self = writer;
  self->sizes[self->section] += size;
  return emit(self, bytes, size, error);
}

bool sectioned_file_end_section(SectionedFileWriter *writer, const void *bytes, size_t size,
                                GError **error) {
  const bool written = sectioned_file_write(bytes, size, writer, error);
  writer->section++;
  return written;
}

bool sectioned_file_finish(SectionedFileWriter *writer, GError **error) {
  for (size_t i = 0; i < writer->section; i++) {
    if (!emit_number(writer, writer->sizes[i], error)) return false;
  }
  return emit_number(writer, section_sum_value(&writer->checksum), error);
}

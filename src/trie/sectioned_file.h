/* The frame of our own binary files: tries, protostems and dictionaries.
 *
 *   magic number, version, number of sections, fingerprint | sections | their sizes | checksum
 *
 * The fingerprint identifies what the file was made from. The sizes come last, so that a file can
 * be written in one pass without being whole in memory. cwbc-lexicon(5) gives the bytes. */
#ifndef CWBC_TRIE_SECTIONED_FILE_H
#define CWBC_TRIE_SECTIONED_FILE_H

#include "base/text_writer.h"

/* ---- The checksum ----
 *
 * It has 64 bits and runs at the speed of memory, so that a file can be verified whenever it is
 * opened. It is part of our file formats: cwbc-lexicon(5) defines it. */

enum { SECTION_SUM_LANES = 4, SECTION_SUM_BLOCK = 8 * SECTION_SUM_LANES };

/* Start from {0}. */
typedef struct {
  uint64_t lanes[SECTION_SUM_LANES];
  uint64_t size;
  uint8_t partial[SECTION_SUM_BLOCK];
} SectionSum;

void section_sum_add(SectionSum *checksum, const void *bytes, size_t size);
uint64_t section_sum_value(const SectionSum *checksum);

/* The same in one step, with every lane starting from `seed`. */
uint64_t section_sum_of(const void *bytes, size_t size, uint64_t seed);

/* ---- The frame ---- */

enum { SECTIONED_FILE_MAGIC = 8, SECTIONED_FILE_SECTIONS = 7 };

typedef struct {
  const char *magic; /* SECTIONED_FILE_MAGIC bytes */
  uint32_t version;
  uint32_t sections;
  const char *name;   /* for messages: "trie" */
  const char *remedy; /* how to get a sound file */
} SectionedFileKind;

typedef struct {
  const uint8_t *data;
  size_t size;
} Section;

/* A view of bytes that belong to the caller. */
typedef struct {
  const SectionedFileKind *kind;
  const char *path;
  uint64_t fingerprint;
  Section sections[SECTIONED_FILE_SECTIONS];
} SectionedFile;

/* Verifies the frame and the checksum. */
CHECKED bool sectioned_file_open(SectionedFile *sectioned, const SectionedFileKind *kind,
                                 const char *path, const void *bytes, size_t size, GError **error);
/* Sets the error that the file is damaged, and returns false. */
bool fail_sectioned_file(const SectionedFile *sectioned, const char *fault, GError **error);

typedef struct {
  CwbcWriteFunc write;
  void *data;
  SectionSum checksum;
  uint64_t sizes[SECTIONED_FILE_SECTIONS];
  size_t section;
} SectionedFileWriter;

CHECKED bool sectioned_file_begin(SectionedFileWriter *writer, const SectionedFileKind *kind,
                                  uint64_t fingerprint, CwbcWriteFunc write, void *data,
                                  GError **error);
/* A CwbcWriteFunc that adds to the current section of the SectionedFileWriter `writer`. */
CHECKED bool sectioned_file_write(const char *bytes, size_t size, void *writer, GError **error);
/* Adds the last bytes of the current section, if there are any, and starts the next. */
CHECKED bool sectioned_file_end_section(SectionedFileWriter *writer, const void *bytes, size_t size,
                                        GError **error);
CHECKED bool sectioned_file_finish(SectionedFileWriter *writer, GError **error);

#endif

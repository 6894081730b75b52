/* The frame that all our own files share: magic number, version, fingerprint, sections, checksum.
 * The sizes come last, so that a file is written in one pass and is never whole in memory. */
#ifndef CWBC_TRIE_SECTIONED_FILE_H
#define CWBC_TRIE_SECTIONED_FILE_H

#include "base/error.h"
#include "trie/checksum.h"

enum { CONTAINER_MAGIC = 8, CONTAINER_SECTIONS = 7 };

typedef struct {
  const char *magic; /* CONTAINER_MAGIC bytes */
  uint32_t version;
  uint32_t sections;
  const char *name;   /* for messages: "trie" */
  const char *remedy; /* how to get a sound file */
} ContainerKind;

typedef struct {
  const uint8_t *data;
  size_t size;
} Section;

/* A view of bytes that belong to the caller. */
typedef struct {
  const ContainerKind *kind;
  const char *path;
  uint64_t fingerprint;
  Section sections[CONTAINER_SECTIONS];
} Container;

/* Verifies the frame and the checksum. */
CHECKED bool container_open(Container *container, const ContainerKind *kind, const char *path,
                            const void *bytes, size_t size, GError **error);
void container_set_damaged(const Container *container, const char *fault, GError **error);

static inline bool fail_container(const Container *container, const char *fault, GError **error) {
  container_set_damaged(container, fault, error);
  return false;
}

/* Where bytes go. */
typedef struct {
  CwbcWriteFunc write;
  void *data;
} Sink;

typedef struct {
  Sink sink;
  Checksum checksum;
  uint64_t sizes[CONTAINER_SECTIONS];
  size_t section;
} ContainerWriter;

CHECKED bool container_begin(ContainerWriter *writer, const ContainerKind *kind,
                             uint64_t fingerprint, Sink sink, GError **error);
/* A CwbcWriteFunc that adds to the current section of the ContainerWriter `writer`. */
CHECKED bool container_write(const char *bytes, size_t size, void *writer, GError **error);
/* Adds the last bytes of the current section, if there are any, and starts the next. */
CHECKED bool container_end_section(ContainerWriter *writer, const void *bytes, size_t size,
                                   GError **error);
CHECKED bool container_finish(ContainerWriter *writer, GError **error);

/* CwbcWriteFuncs that append to a Buffer and to an Output. */
CHECKED bool write_to_buffer(const char *bytes, size_t size, void *buffer, GError **error);
CHECKED bool write_to_output(const char *bytes, size_t size, void *output, GError **error);

#endif

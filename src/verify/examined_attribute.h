/* One attribute under examination: its files, and the faults that have been found in them.
 *
 * In verify/, an error of the kind CWBC_ERROR_DAMAGED is a file fault: a
 * result of the examination, which goes on. Its message continues a sentence that starts with
 * the file's name, as in "is cut short: it is empty". Any other error ends the examination. */
#ifndef CWBC_VERIFY_EXAMINED_ATTRIBUTE_H
#define CWBC_VERIFY_EXAMINED_ATTRIBUTE_H

#include "base/context.h"
#include "base/memory.h"
#include "corpus/stored.h"
#include "format/registry.h"
#include "text/wording.h"
#include "verify/seal.h"

/* The fault of each file, or NULL. Start from {0}. Like any error, the first one is kept. So a
 * function that can only give a file fault, such as expect_ints(), may be handed one of these. */
typedef struct {
  GError *of[COMPONENT_COUNT];
} FileFaults;

ComponentSet faulty_files(const FileFaults *faults);
void file_faults_clear(FileFaults *faults);

typedef struct {
  const RegistryAttribute *attribute; /* NULL in validate_column() */
  Coverage coverage;
  Stored stored;     /* without the files that their checksums show to be damaged */
  uint32_t tokens;   /* of a column that cwbc check trusts; else CWBC_NONE */
  WordSample target; /* of an alignment: the other corpus, for a seal to record */

  FileFaults faults;
  ComponentSet repairable; /* those of the faulty files that sound ones can replace */
  ComponentSet outdated;   /* a prefix index that CWB has left behind: no fault, but renewed too */
  bool lexicon_in_doubt;   /* it may have been altered, so nothing is rebuilt */
  char *remedy;            /* for the others, if there is a better one than encoding again */
  bool may_be_intended;    /* a fault that no checksum shows, and that --force would accept */
  char *note;              /* worth knowing, but no fault */
} ExaminedAttribute;

void examined_clear(ExaminedAttribute *examined);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ExaminedAttribute, examined_clear)

static inline bool examined_has(const ExaminedAttribute *examined, Component component) {
  return stored_has(&examined->stored, COMPONENT_BIT(component));
}

/* The files that the manifest shows to be damaged or gone. */
static inline ComponentSet examined_lost(const ExaminedAttribute *examined) {
  return examined->coverage.changed | examined->coverage.missing;
}

/* Records a fault, unless the file has one already. */
#define examined_blame(examined, component, ...) \
  error_set(&(examined)->faults.of[component], CWBC_ERROR_DAMAGED, __VA_ARGS__)
/* Blames the lost files and takes them out of `stored`: they must not count as evidence. */
void examined_blame_lost(ExaminedAttribute *examined);
/* Blames those of `needed` that do not exist. Tells whether all do. */
bool examined_require(ExaminedAttribute *examined, ComponentSet needed);
/* For a command that relies on `files`: fails with the fault of the first of them that has one. */
CHECKED bool examined_refuse(const ExaminedAttribute *examined, ComponentSet files, GError **error);

#define file_fault(error, ...) fail((error), CWBC_ERROR_DAMAGED, __VA_ARGS__)

static inline bool is_file_fault(const GError *error) {
  return g_error_matches(error, CWBC_ERROR, CWBC_ERROR_DAMAGED);
}

/* Takes over `outcome`, which may be NULL. A file fault goes to `fault`, which may be NULL too. Any
 * other error is passed on, and the result is false. */
CHECKED bool catch_file_fault(GError *outcome, GError **fault, GError **error);

/* Gives a file fault unless the file has one int for each of `count` `things`, such as "types". */
bool expect_ints(const MappedFile *file, size_t count, const char *things, GError **error);
/* Gives a file fault unless the file holds just these bytes, which are ints. */
bool expect_content(const MappedFile *file, const void *bytes, size_t size, GError **error);
/* Gives a file fault unless the file, a .corpus.cnt, holds these native frequencies. */
bool expect_frequencies(const MappedFile *file, const uint32_t *frequencies, uint32_t types,
                        GError **error);

/* Appends an int as the files store it, to make the content that one of them should have. */
static inline void push_be32(Buffer *bytes, uint32_t value) {
  uint8_t stored[4];
  store_be32(stored, value);
  BUFFER_PUSH(bytes, stored);
}

#endif

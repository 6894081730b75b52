/* The trie behind everything in this folder: a double array from strings to 32-bit values.
 *
 * A double array keeps all nodes of a trie in one array of units, and finds a child by addition:
 * the child of a branch by the byte c is the unit at the branch's base + the code of c. The
 * children of different branches fill each other's gaps, so a unit holds the byte that leads to it,
 * its label, as a check. That is enough, because no two branches have the same base. Common bytes
 * have low codes, which keeps siblings close together.
 *
 * The NUL that ends a key is a byte like any other. A key's leaf stands at the first byte that no
 * other key shares. Up to two further bytes fit in the leaf, and a longer rest goes to a tail.
 *
 * The keys "an", "to" and "toasts" give the codes NUL 0, t 1, a 2, o 3, and these units:
 *
 *   root -a- "an"                    index  label  kind
 *        -t- . -o- . -NUL- "to"      0      NUL    leaf of "to"
 *                    -a- "toasts"    2      a      tailed leaf, with the rest "sts"
 *                                    4      o      branch with base 0
 *                                    5      t      branch with base 1
 *                                    6      a      leaf, with the rest "n"
 *                                    last          the root, a branch with base 4
 *
 * "to" goes from the root to the units 4 + 1 = 5, 1 + 3 = 4 and 0 + 0 = 0. "ta" goes to 5 and then
 * to 1 + 2 = 3, which is free. "tt" goes to 5 and then to 1 + 1 = 2, whose label is not t. */
#ifndef CWBC_TRIE_DOUBLE_ARRAY_H
#define CWBC_TRIE_DOUBLE_ARRAY_H

#include "trie/sectioned_file.h"
#include "trie/sorted_words.h"

/* From the lowest byte: the label, the kind, two bytes, and a number of four bytes. UnitKind says
 * what the two bytes and the number hold. */
typedef uint64_t Unit;

typedef enum {
  UNIT_FREE,
  UNIT_BRANCH, /* the labels of its first and last child; its base */
  UNIT_LEAF,   /* the rest of the key, padded with NULs; the value */
  UNIT_TAILED, /* nothing; the offset of its tail: the value, the rest of the key and a NUL */
} UnitKind;

enum { SECTION_CODES, SECTION_UNITS, SECTION_TAILS, DOUBLE_ARRAY_SECTIONS };
enum { LABELS = 256, UNIT_REST = 2, TAIL_VALUE = 4 };

static inline Unit unit_make(uint8_t label, UnitKind kind, uint8_t a, uint8_t b, uint32_t number) {
  return label | (Unit)kind << 8 | (Unit)a << 16 | (Unit)b << 24 | (Unit)number << 32;
}
static inline uint8_t unit_label(Unit unit) { return (uint8_t)unit; }
static inline uint8_t unit_kind(Unit unit) { return (uint8_t)(unit >> 8); }
static inline uint8_t unit_byte(Unit unit, size_t i) { return (uint8_t)(unit >> (16 + 8 * i)); }
static inline uint32_t unit_number(Unit unit) { return (uint32_t)(unit >> 32); }

typedef struct {
  SortedWords keys;       /* in byte order or signed order */
  const uint32_t *values; /* by id; NULL gives each key its rank */
  bool without_rests;     /* for a user who has the keys, and compares their rests there */
} DoubleArrayInput;

/* Writes the first sections of a sectioned file, in linear time. Only the tails are gathered in
 * memory. */
CHECKED bool double_array_write(const CwbcContext *context, const DoubleArrayInput *input,
                                SectionedFileWriter *writer, GError **error);

/* A view of those sections. */
typedef struct {
  const uint8_t *codes; /* by byte */
  const uint8_t *units;
  const char *tails;
  Unit root;
  uint32_t keys, nodes;
  uint64_t value_bound; /* above all values */
  bool without_rests;   /* for the user to set, if it was written so */
} DoubleArray;

/* Verifies that the units form a tree within bounds, so that no query needs to. */
CHECKED bool double_array_open(DoubleArray *array, const SectionedFile *sectioned, GError **error);

bool double_array_find(const DoubleArray *array, const char *key, uint32_t *value);
/* The values of the first and the last key that starts with `prefix`; false if none does. Without
 * rests, a range of one key is only a candidate. */
bool double_array_range(const DoubleArray *array, const char *prefix, CwbcRange *values);
/* Visits the keys that `text` starts with, shortest first. */
void double_array_prefixes_of(const DoubleArray *array, const char *text, CwbcKeyFunc func,
                              void *data);
/* Visits the keys that start with `prefix`, in order. */
CHECKED bool double_array_list(const DoubleArray *array, const char *prefix, CwbcKeyFunc func,
                               void *data, GError **error);

#endif

/* The figures that describe a corpus. All their strings are UTF-8, and belong to the Profile. */
#ifndef CWBC_DESCRIBE_PROFILE_H
#define CWBC_DESCRIBE_PROFILE_H

#include "base/context.h"
#include "format/registry.h"
#include "text/wording.h"

typedef enum {
  PROFILE_SIZES,   /* what is known without reading the data */
  PROFILE_FIGURES, /* also frequencies, lengths and values */
  PROFILE_CURVES,  /* also what only plots need */
} ProfileDepth;

enum { COMMON_VALUES = 20, CURVE_POINTS = 160, LENGTH_BINS = 40 };

typedef struct {
  const char *value;
  uint32_t tokens;
  uint32_t regions; /* in a structure */
} CommonValue;

typedef struct {
  size_t count;
  struct {
    uint32_t x, y;
  } points[CURVE_POINTS];
} Curve;

/* Bin i counts the lengths from i * width + 1 to (i + 1) * width; the last also all greater
 * ones. */
typedef struct {
  uint32_t width;
  size_t count;
  uint32_t bins[LENGTH_BINS];
} Histogram;

typedef struct {
  const char *name;
  CwbcAttributeKind kind;
  ComponentSet files; /* if there are none, all the rest is zero */
  uint64_t bytes;
  uint32_t tokens; /* of a column, or within the regions of a structure */
  uint32_t items;  /* types, regions or beads */

  /* From the schema, unless the depth is PROFILE_SIZES. */
  const char *source_name; /* NULL unless the source spelled it differently */
  bool holds_sets;
  const char *element;       /* NULL for a column */
  const char *tag_attribute; /* NULL for the element itself, too */
  uint32_t level;

  bool indexed;    /* CQP can search the column */
  bool compressed; /* its tokens and its index, if it has one, are there in compressed form */
  uint32_t hapaxes;
  Curve ranks;  /* frequency by rank */
  Curve growth; /* types by tokens */

  bool valued;
  uint32_t values; /* distinct ones */
  uint32_t shortest, longest;
  Histogram lengths;

  size_t common_count;
  CommonValue common[COMMON_VALUES]; /* by falling number of tokens, then by first occurrence */
} AttributeProfile;

typedef struct {
  const char *name, *title, *home, *charset;
  const char *entry_path, *language; /* may be NULL */
  uint32_t tokens;                   /* of the first column that has data */
  uint64_t bytes;
  GPtrArray *strings;     /* all of them, to be freed */
  GError *manifest_fault; /* or NULL */
  size_t count;
  AttributeProfile *attributes; /* by kind, and then as in the registry */
} Profile;

/* Clear `profile` even after a failure. */
CHECKED bool profile_measure(Profile *profile, CwbcContext *context, const char *registry,
                             const char *corpus, ProfileDepth depth, GError **error);
void profile_clear(Profile *profile);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Profile, profile_clear)

size_t profile_count(const Profile *profile, CwbcAttributeKind kind);
double mean_length(const AttributeProfile *structure);

#endif

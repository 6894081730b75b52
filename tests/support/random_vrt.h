/* Seeded random vertical text, with cwb-encode flags to read it. It tries every rule of the input
 * format, and needs only GLib. */
#ifndef CWBC_TESTS_RANDOM_VRT_H
#define CWBC_TESTS_RANDOM_VRT_H

#include "cwbc.h"

/* What the sample may hold besides text that both CWB and we accept and encode alike. */
typedef enum {
  RANDOM_VRT_ACCEPTED = 0,
  RANDOM_VRT_MISTAKES = 1,   /* now and then a line or a declaration that both refuse */
  RANDOM_VRT_BEYOND_CWB = 2, /* what only we get right: cut region values, huge lines, NULs */
} RandomVrtExtras;

typedef struct {
  CwbcDeclaration kind;
  char *text;
} RandomDeclaration;

typedef struct {
  CwbcEncodeOptions options; /* without folder and registry file */
  GArray *declarations;      /* of RandomDeclaration, in order */
  char **flags;              /* the same two as arguments; without -d, -R and -f */
  GPtrArray *files;          /* of GString: one to three inputs, to be read in order */
} RandomVrt;

RandomVrt *random_vrt_new(uint32_t seed, RandomVrtExtras extras);
void random_vrt_free(RandomVrt *sample);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RandomVrt, random_vrt_free)

#endif

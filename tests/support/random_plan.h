/* What the two halves of the random sample share: the flags are chosen first, and the text is made
 * to suit them. */
#ifndef CWBC_TESTS_RANDOM_PLAN_H
#define CWBC_TESTS_RANDOM_PLAN_H

#include "support/random_vrt.h"

typedef struct {
  GRand *random;
  RandomVrt *sample;
  bool mistaken;   /* this sample may be refused */
  bool beyond_cwb; /* see RANDOM_VRT_BEYOND_CWB */
  bool utf8;
  const char *refused; /* pairs of bytes: the ranges that an 8-bit charset refuses */
  int columns;         /* fields that a token line should have, after its number */
  GPtrArray *tags;     /* of static strings: declared names that a numbered input may hold */
} RandomPlan;

static inline int random_below(const RandomPlan *plan, int limit) {
  return g_rand_int_range(plan->random, 0, limit);
}

static inline bool random_percent(const RandomPlan *plan, int percent) {
  return random_below(plan, 100) < percent;
}

#define RANDOM_OF(plan, array) ((array)[random_below((plan), G_N_ELEMENTS(array))])

/* Fills in the sample's options, declarations and flags. */
void random_plan_flags(RandomPlan *plan);

#endif

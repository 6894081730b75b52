/* A seeded stream of made-up words. Their ranks follow a two-slope power law, so the vocabulary
 * grows as that of real text does. */
#ifndef CWBC_TESTS_BENCH_WORDS_H
#define CWBC_TESTS_BENCH_WORDS_H

#include <stdint.h>

/* Appends one letter or syllable, chosen by `hash`, and returns the new end. */
typedef char *(*Script)(char *out, uint64_t hash);

typedef struct {
  uint64_t state;
  Script script;
} Words;

typedef struct {
  char form[256], tag[8], lemma[256];
  uint64_t rank;
} Word;

/* latin, cyrillic, greek, hindi or thai; NULL for any other name. */
Script script_named(const char *name);

/* Scrambles a number; no two give the same. */
uint64_t mix(uint64_t x);
/* The next random number below `bound`. */
unsigned draw_below(Words *words, unsigned bound);
void draw_word(Words *words, Word *word);

#endif

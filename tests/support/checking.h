/* For the tests that damage the corpus of stored_corpus.h, and check it. */
#ifndef CWBC_TESTS_CHECKING_H
#define CWBC_TESTS_CHECKING_H

#include "support/stored_corpus.h"

typedef enum { PLAIN, COMPRESSED, SIDE_BY_SIDE, LAYOUTS } Layout;

void index_as(Layout layout);
/* One column of random words, among which low numbers are common. */
void make_random_corpus(uint32_t tokens, int32_t words, Layout layout);

/* The paths of the files in data/. */
GStrv list_data(void);
void copy_data(const char *folder);
size_t file_size_of(const char *path);
void flip_bit(const char *path, size_t bit);

/* Each returns the number of faults, and leaves the findings in `said`. */
uint32_t run_check(CwbcContext *context, bool repair);
uint32_t check_with(uint32_t threads, bool repair);
uint32_t check_corpus(void);
uint32_t repair_corpus(void);

enum { SAID_SIZE = 1 << 14 };
extern char said[SAID_SIZE];

#define assert_sound() cr_assert_eq(check_corpus(), 0, "%s", said)
#define assert_said(words) cr_assert(strstr(said, words), "'%s' lacks '%s'", said, words)
#define assert_one_fault(words)                  \
  do {                                           \
    cr_assert_eq(check_corpus(), 1, "%s", said); \
    assert_said(words);                          \
  } while (0)

/* The last two arguments are for the message. */
void assert_blamed_alone(const char *path, const char *damage, size_t where);
/* A repair makes data/ equal to sound/. `path` is for the message. */
void assert_repaired(const char *path);

#endif

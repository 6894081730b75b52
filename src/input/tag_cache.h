/* Short texts that a worker has parsed before, and what they meant. Tags repeat themselves, so one
 * comparison mostly replaces the scanning, checking and looking up of a name. */
#ifndef CWBC_INPUT_TAG_CACHE_H
#define CWBC_INPUT_TAG_CACHE_H

#include "base/hash.h"

/* Start from {0}, which matches nothing. */
typedef struct {
  char text[TEXT_PADDING];
  uint16_t length;
  uint16_t kind;   /* of mark */
  uint32_t number; /* of a structure or an attribute */
} Habit;

static inline void habit_learn(Habit *habit, const char *text, size_t length, uint32_t number,
                               unsigned kind) {
  if (length > sizeof habit->text) return;
  *habit = (Habit){.length = (uint16_t)length, .kind = (uint16_t)kind, .number = number};
  memcpy(habit->text, text, length);
}

/* Whether the padded text, of `length` bytes, starts as the habit does. */
static inline bool habit_begins(const Habit *habit, const char *text, size_t length) {
  return habit->length > 0 && habit->length <= length &&
         padded_equal(habit->text, text, habit->length);
}

enum { HABIT_BITS = 8 };

/* Where a whole line has its place among 2^HABIT_BITS habits. */
static inline size_t habit_place(const char *text, size_t length) {
  const uint64_t start = load_le64(text) & load_le64(first_bytes_mask(MIN(length, 8)));
  return (start + length) * UINT64_C(0x9E3779B97F4A7C15) >> (64 - HABIT_BITS);
}

#endif

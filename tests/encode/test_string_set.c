#include "encode/field_cache.h"
#include "encode/spool.h"
#include "support/support.h"

SCRATCH_SUITE(spool);

Test(string_set, ids_follow_the_first_addition) {
  enum { COUNT = 20000 };
  g_autoptr(StringSet) set = string_set_new();
  g_autoptr(GError) error = NULL;
  for (uint32_t i = 0; i < 2 * COUNT; i++) {
    g_autofree char *text = g_strdup_printf("%0*u", (int)(i % COUNT % 70), i % COUNT);
    uint32_t id = 0;
    if (!string_set_add(set, text, strlen(text), &id, &error) || id != i % COUNT) {
      cr_assert_fail("%s", text);
    }
  }
  g_auto(OwnedLexicon) owned = {0};
  assert_ok(string_set_export(set, &owned, &error));
  cr_assert_eq(string_set_count(set), COUNT);
  cr_assert_eq(owned.lexicon.types, COUNT);
  cr_assert_eq(owned.lexicon.size, string_set_bytes(set));
  cr_assert_str_eq(lexicon_string(&owned.lexicon, 5), "00005");
  cr_assert_str_eq(lexicon_string(&owned.lexicon, 0), "0");
}

Test(string_set, a_member_need_not_stand_for_itself) {
  const char text[16 + TEXT_PADDING] = "&amp;lt;&lt;<";
  StringKey keys[] = {{0, 8, 0, 0}, {8, 4, 0, 0}, {12, 1, 0, 0}};
  g_autoptr(StringSet) set = string_set_new();
  g_autoptr(GError) error = NULL;
  string_set_recall(set, text, keys, 3);
  assert_ok(string_set_learn(set, text, &keys[1], &keys[0], &error));
  string_set_recall(set, text, keys, 3);
  cr_assert(keys[0].id == 0 && keys[1].id == CWBC_NONE);
  assert_ok(string_set_learn(set, text, &keys[2], &keys[1], &error));
  string_set_recall(set, text, keys, 3);
  cr_assert(keys[0].id == 0 && keys[1].id == 1 && keys[2].id == CWBC_NONE);
  cr_assert_eq(string_set_bytes(set), 7);
}

Test(field_cache, every_kernel_tells_lengths_apart) {
  enum { LENGTHS = 40 };
  g_autofree char *text = g_strnfill(LENGTHS + TEXT_PADDING, '\xFF');
  g_autoptr(GError) error = NULL;
  Slice fields[LENGTHS];
  for (uint32_t i = 0; i < LENGTHS; i++) fields[i] = (Slice){0, i};
  for (uint32_t i = 0; i < LENGTHS * KERNELS_COUNT; i++) {
    const uint32_t length = i % LENGTHS;
    if (!kernels_usable(i / LENGTHS)) continue;
    FieldCache cache = {0};
    size_t bytes = 0;
    uint32_t ids[LENGTHS];
    uint32_t missed[LENGTHS];
    assert_ok(field_cache_prepare(&cache, &bytes, &error));
    field_cache_store(&cache, text, &(StringKey){0, length, 0, 7});
    const bool fits = length < 28;
    cr_assert_eq(field_cache_look_up(i / LENGTHS, &cache, text, fields, LENGTHS, ids, missed),
                 LENGTHS - fits);
    cr_assert_eq(ids[length], fits ? 7 : CWBC_NONE);
    field_cache_clear(&cache);
  }
}

static uint32_t number_at(size_t position, size_t piece) {
  return (uint32_t)(position * 2654435761U) >> (8 * (piece % 4));
}

static void assert_packed(Kernels kernels, size_t count, size_t width) {
  g_autofree uint32_t *numbers = g_new(uint32_t, count);
  g_autofree uint8_t *bytes = g_malloc(count * width);
  for (size_t i = 0; i < count; i++) numbers[i] = number_at(i + 1, 4 - width);
  pack_numbers(kernels, numbers, count, width, bytes);
  memset(numbers, 0xFF, count * sizeof *numbers);
  unpack_numbers(kernels, bytes, count, width, numbers);
  for (size_t i = 0; i < count; i++) {
    if (numbers[i] != number_at(i + 1, 4 - width) || bytes[i * width] != (uint8_t)numbers[i]) {
      cr_assert_fail("%s: %zu of %zu, width %zu", kernels_name(kernels), i, count, width);
    }
  }
}

Test(packing, every_kernel_keeps_every_number) {
  for (Kernels kernels = 0; kernels < KERNELS_COUNT; kernels++) {
    for (size_t count = 1; count < 40 && kernels_usable(kernels); count++) {
      for (size_t width = 1; width <= 4; width++) assert_packed(kernels, count, width);
    }
  }
}

Test(spool, numbers_come_back_from_memory_and_from_the_file) {
  enum { PIECES = 12, SIZE = 20001 };
  g_autoptr(CwbcContext) context = cwbc_context_new();
  g_autoptr(GError) error = NULL;
  g_autoptr(Transaction) transaction = transaction_begin(context, "data", &error);
  SpoolStore *store = spool_store_new(context->kernels, transaction, 300 << 10);
  g_auto(Buffer) spool = {0};
  g_autofree uint32_t *numbers = g_new(uint32_t, (size_t)PIECES * SIZE);
  SpoolPiece piece;
  for (size_t k = 0; k < PIECES; k++) {
    for (size_t i = 0; i < SIZE; i++) numbers[i] = number_at(k * SIZE + i, k);
    assert_ok(
        spool_reserve(store, &spool, k * SIZE, SIZE, UINT32_MAX >> (8 * (k % 4)), &piece, &error));
    assert_ok(spool_fill(store, &piece, numbers, &error));
  }
  cr_assert(BUFFER_ITEMS(&spool, SpoolPiece)->memory && !piece.memory);
  for (size_t first = 0; first < (size_t)PIECES * SIZE; first += SIZE - 1) {
    const size_t count = (size_t)PIECES * SIZE - first;
    assert_ok(spool_read(store, &spool, first, count, numbers, &error));
    for (size_t i = 0; i < count; i++) {
      if (numbers[i] != number_at(first + i, (first + i) / SIZE)) cr_assert_fail("%zu", first + i);
    }
  }
  spool_store_free(store);
}

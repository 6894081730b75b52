/* The two codes at their extremes, which no corpus of a testable size reaches. The bits are written
 * here one at a time, straight from the definitions. */
#include "base/bytes.h"
#include "format/golomb.h"
#include "format/huffman.h"
#include "support/support.h"

typedef struct {
  GByteArray *bytes;
  size_t count;
} Bits;

static void put_bits(Bits *bits, uint64_t value, uint32_t count) {
  for (; count > 0; count--, bits->count++) {
    if (bits->count % 8 == 0) g_byte_array_append(bits->bytes, (const uint8_t *)"", 1);
    bits->bytes->data[bits->count / 8] |= (value >> (count - 1) & 1) << (7 - bits->count % 8);
  }
}

static void put_gap(Bits *bits, GolombCode code, uint32_t gap) {
  for (uint32_t i = 0; i < gap / code.divisor; i++) put_bits(bits, 1, 1);
  put_bits(bits, 0, 1);
  const uint32_t rest = gap % code.divisor;
  const bool is_short = rest < code.threshold;
  put_bits(bits, is_short ? rest : rest + code.threshold, code.bits - is_short);
}

Test(decoders, golomb_gaps_of_every_size_with_divisors_of_every_size) {
  enum { COUNT = 40 };
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  for (uint32_t frequency = 1; frequency < INT32_MAX; frequency += frequency / 2 + 1) {
    const GolombCode code = golomb_code(frequency, INT32_MAX);
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    Bits bits = {bytes, 0};
    uint32_t expected[COUNT];
    size_t count = 0;
    for (uint32_t last = 0; count < COUNT && last < INT32_MAX - 1; last = expected[count++]) {
      const int64_t widest = MIN(INT32_MAX - last, (int64_t)code.divisor * (count % 2 ? 2 : 150));
      expected[count] = last + (uint32_t)g_rand_int_range(random, count > 0, (int32_t)widest);
      put_gap(&bits, code, expected[count] - last);
    }
    g_autofree uint8_t *exact = g_memdup2(bytes->data, bytes->len);
    GolombRun run = {code, INT32_MAX, exact, bytes->len, bytes->len, 0, 0};
    uint32_t positions[COUNT];
    cr_assert(golomb_decode(&run, 1, positions) && golomb_decode(&run, count - 1, positions + 1));
    cr_assert_arr_eq(positions, expected, count * sizeof *positions, "frequency %u", frequency);
    cr_assert(golomb_run_is_used_up(&run));
  }
}

static bool golomb_accepts(const char *bytes, size_t size, size_t count) {
  GolombRun run = {golomb_code(5, 10), 10, (const uint8_t *)bytes, size, size, 0, 0};
  uint32_t positions[8];
  return golomb_decode(&run, count, positions) && golomb_run_is_used_up(&run);
}

Test(decoders, golomb_refuses_what_is_no_run) {
  cr_assert(golomb_accepts("\x14", 1, 3)); /* 00 01 01 and padding: 0, 1, 2 */
  cr_assert_not(golomb_accepts("\x15", 1, 3), "padding");
  cr_assert_not(golomb_accepts("\x14\x00", 2, 3), "a byte too many");
  cr_assert_not(golomb_accepts("\x10", 1, 3), "a position twice");
  cr_assert_not(golomb_accepts("\xF8", 1, 1), "beyond the corpus");
  cr_assert_not(golomb_accepts("\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF", 9, 1), "no end");
  cr_assert_not(golomb_accepts("", 0, 1), "nothing");
}

enum { DEEP_TYPES = 32, DEEP_TOKENS = 1300, DEEP_TABLE = 4 + 3 * HUFFMAN_LENGTHS + DEEP_TYPES };

/* Type i has i zeros and a one, but the last has 31 zeros. Ranks are ids, but for the last two. */
static void make_deepest_table(uint32_t *table) {
  const uint32_t head[] = {DEEP_TYPES, DEEP_TOKENS, 1, 31};
  for (size_t i = 0; i < 4; i++) store_be32(&table[i], head[i]);
  for (uint32_t length = 1; length <= 31; length++) {
    store_be32(&table[4 + length], length < 31 ? 1 : 2);
    store_be32(&table[36 + length], length - 1);
    store_be32(&table[68 + length], length < 31);
  }
  for (uint32_t rank = 0; rank < DEEP_TYPES; rank++) {
    store_be32(&table[100 + rank], rank < 30 ? rank : 61 - rank);
  }
}

Test(decoders, huffman_codes_of_all_lengths_up_to_31_bits) {
  uint32_t table[DEEP_TABLE] = {0};
  make_deepest_table(table);
  uint32_t expected[DEEP_TOKENS];
  uint32_t offsets[DEEP_TOKENS / HUFFMAN_BLOCK + 1];
  g_autoptr(GByteArray) bytes = g_byte_array_new();
  Bits bits = {bytes, 0};
  for (uint32_t i = 0; i < DEEP_TOKENS; i++) {
    if (i % HUFFMAN_BLOCK == 0) {
      bits.count = 8 * (size_t)bytes->len;
      store_be32(&offsets[i / HUFFMAN_BLOCK], bytes->len);
    }
    expected[i] = i / HUFFMAN_BLOCK % 2 ? 31 : i * 7 % DEEP_TYPES;
    put_bits(&bits, expected[i] < 31, MIN(expected[i] + 1, 31));
  }
  g_autofree uint8_t *exact = g_memdup2(bytes->data, bytes->len);
  const MappedFile files[] = {{.data = (uint8_t *)table, .size = sizeof table},
                              {.data = exact, .size = bytes->len},
                              {.data = (uint8_t *)offsets, .size = sizeof offsets}};
  HuffmanDecoder decoder;
  cr_assert_null(huffman_decoder_init(&decoder, &files[0], &files[1], &files[2]));
  uint32_t ids[DEEP_TOKENS];
  cr_assert(huffman_decode(&decoder, 0, DEEP_TOKENS, ids));
  cr_assert_arr_eq(ids, expected, sizeof ids);

  for (size_t i = 2; i < 4 + 3 * HUFFMAN_LENGTHS; i++) {
    if (i >= 4 && (i - 4) % HUFFMAN_LENGTHS == 0) continue; /* there is no length 0 */
    table[i] ^= GUINT32_TO_BE(2);
    cr_assert_not_null(huffman_decoder_init(&decoder, &files[0], &files[1], &files[2]), "%zu", i);
    table[i] ^= GUINT32_TO_BE(2);
  }
}

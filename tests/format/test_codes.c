/* The two codes at sizes that no test corpus can reach. */
#include "format/golomb.h"
#include "format/huffman.h"
#include "support/support.h"

enum { FIBONACCI_TYPES = 44 };

/* The weights, each one above the frequency, grow so that every type is a level higher. */
static void build_deep_code(uint32_t types, HuffmanCode *code) {
  g_autoptr(GError) error = NULL;
  g_autoptr(CwbcContext) context = cwbc_context_new();
  uint32_t frequencies[FIBONACCI_TYPES] = {0, 1};
  uint32_t tokens = 1;
  for (uint32_t id = 2; id < types; id++) {
    tokens += frequencies[id] = frequencies[id - 1] + frequencies[id - 2] + 1;
  }
  assert_ok(huffman_code_build(context, frequencies, types, tokens, code, &error));
}

Test(huffman_code, a_tree_of_31_levels_stays_as_it_is) {
  g_auto(HuffmanCode) code = {0};
  build_deep_code(32, &code);
  for (uint32_t id = 0; id < 32; id++) {
    cr_assert_eq(codeword_length(code.codewords[id]), MIN(32 - id, 31));
  }
}

Test(huffman_code, a_deeper_tree_becomes_a_complete_code_that_keeps_the_short_codes) {
  for (uint32_t types = 33; types < FIBONACCI_TYPES; types++) {
    g_auto(HuffmanCode) code = {0};
    build_deep_code(types, &code);
    uint64_t space = 0;
    for (uint32_t id = 0; id < types; id++) {
      space += UINT64_C(1) << (31 - codeword_length(code.codewords[id]));
    }
    cr_assert_leq(code.layout.longest, 31);
    cr_assert_eq(space, UINT64_C(1) << 31);
    cr_assert_leq(codeword_length(code.codewords[types - 1]), 2);
  }
}

Test(huffman_writer, every_kernel_writes_the_longest_codes_so_that_they_decode) {
  enum { TOKENS = 1000, TYPES = 32 };
  g_auto(HuffmanCode) code = {0};
  build_deep_code(TYPES, &code);
  g_autofree uint8_t *bytes = g_malloc(huffman_bound(&code, TOKENS));
  g_autofree HuffmanDecoder *decoder = g_new(HuffmanDecoder, 1);
  const MappedFile table = {code.description, code.description_size, true};
  cr_assert_null(huffman_decoder_init(decoder, &table, NULL, NULL));

  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  uint32_t ids[TOKENS];
  for (size_t i = 0; i < TOKENS; i++) ids[i] = g_rand_int(random) % (i < 300 ? 4 : TYPES);
  for (Kernels kernels = 0; kernels < KERNELS_COUNT; kernels++) {
    if (!kernels_usable(kernels)) continue;
    uint32_t work[TOKENS];
    uint32_t starts[TOKENS / HUFFMAN_BLOCK + 1];
    memcpy(work, ids, sizeof ids);
    const size_t size = huffman_write(kernels, &code, work, TOKENS, bytes, starts);
    for (size_t at = 0; at < TOKENS; at += HUFFMAN_BLOCK) {
      const uint32_t start = starts[at / HUFFMAN_BLOCK];
      uint64_t bits = 0;
      cr_assert(huffman_decode_bytes(decoder, bytes + start, size - start,
                                     MIN(TOKENS - at, HUFFMAN_BLOCK), work + at, &bits));
    }
    cr_assert_arr_eq(work, ids, sizeof ids);
  }
}

static void assert_round_trip(Kernels kernels, GolombCode code, const uint32_t *positions,
                              size_t count) {
  const size_t bound = golomb_bound(code, count, positions[count - 1]);
  g_autofree uint8_t *bytes = g_malloc(bound);
  g_autofree uint32_t *decoded = g_new(uint32_t, count);
  BitWriter writer = {.at = bytes};
  golomb_write(kernels, &writer, code, 0, positions, count);
  bits_pad(&writer);
  const size_t size = (size_t)(writer.at - bytes);
  cr_assert_leq(size + BIT_WRITER_SLACK, bound);
  GolombRun run = {code, INT32_MAX, bytes, .size = size, .readable = size};
  cr_assert(golomb_decode(&run, count, decoded) && golomb_run_is_used_up(&run), "b = %u",
            code.divisor);
  cr_assert_arr_eq(decoded, positions, count * sizeof *positions);
}

/* Dividing by multiplying would first go wrong just below a large multiple of the divisor. */
Test(golomb_writer, every_kernel_divides_exactly_up_to_the_last_position) {
  enum { MOST = 40 };
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  for (uint32_t frequency = 1; frequency < INT32_MAX; frequency += frequency / 16 + 1) {
    const GolombCode code = golomb_code(frequency, INT32_MAX);
    uint32_t positions[MOST];
    size_t count = 0;
    for (uint64_t position = 0; count < MOST; positions[count++] = (uint32_t)position) {
      const uint64_t quotient = g_rand_int(random) % (count % 20 == 19 ? 5000 : 3);
      const uint64_t gap = (quotient + 1) * code.divisor - g_rand_int(random) % 2;
      position += position + gap < INT32_MAX - MOST ? gap : 1;
    }
    for (Kernels kernels = 0; kernels < KERNELS_COUNT; kernels++) {
      if (kernels_usable(kernels)) assert_round_trip(kernels, code, positions, count);
    }
    const uint32_t farthest = (INT32_MAX - 1) / code.divisor * code.divisor - 1;
    if (code.divisor > 10000) assert_round_trip(kernels_choose(), code, &farthest, 1);
  }
}

Test(bit_writer, an_open_byte_of_any_length_can_be_put_aside) {
  for (uint64_t count = 0; count < 8; count++) {
    for (uint64_t value = 0; value < 1U << count; value++) {
      const BitWriter before = {NULL, value << 1 << (63 - count), count};
      BitWriter after = {0};
      bits_resume(&after, bits_suspend(&before));
      cr_assert(after.bits == before.bits && after.count == count);
    }
  }
}

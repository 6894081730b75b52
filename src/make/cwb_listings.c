/* Prints the listings that CWB's compressors give for debugging, in their layout. The Huffman
 * code is built once more for this, with a watcher on its heap. */
#include "make/cwb_listings.h"

#include "base/memory.h"
#include "corpus/corpus.h"
#include "format/golomb.h"
#include "format/huffman.h"

enum { SHOW_CODES = 2, SHOW_HEAP = 3, SHOW_STEPS = 4 };

typedef struct {
  TextWriter *out;
  CwbcColumn *column;
  uint32_t types;
  uint32_t *frequencies;
  uint32_t verbosity;
} ColumnListing;

static void listing_clear(ColumnListing *listing) {
  column_close(listing->column);
  array_free(listing->frequencies);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ColumnListing, listing_clear)

static bool listing_open(ColumnListing *listing, const ColumnPlan *plan, GError **error) {
  const ComponentSet usable = COMPONENTS_LEXICON | COMPONENT_BIT(COMPONENT_FREQS) |
                              column_plan_token_source(plan) | plan->written;
  listing->column = column_open(plan->attribute->name, &plan->files.paths, usable, error);
  if (!listing->column) return false;
  listing->types = cwbc_column_types(listing->column);
  listing->frequencies = column_copy_table(listing->column, COMPONENT_FREQS, error);
  return listing->frequencies != NULL;
}

static void print_rule(TextWriter *out, int width) {
  g_autofree char *rule = g_strnfill((gsize)width, '-');
  text_writer_print(out, "%s\n", rule);
}

/* ---- The Huffman tree ---- */

/* CWB numbers the leaves upwards from the number of types, and the parents downwards from it. */
static uint32_t cell_of(const ColumnListing *listing, uint32_t node) {
  return node < listing->types ? listing->types + node : 2 * listing->types - 1 - node;
}

static void show_heap(void *data, const HeapItem *items, bool ordered) {
  static const char INDENTS[] =
      "|  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  ";
  const ColumnListing *listing = data;
  text_writer_print(listing->out, "%sDump of %s (size %u)\n\n", ordered ? "" : "\n",
                    ordered ? "Initial Min-Heap" : "After Initialization", listing->types);
  for (size_t at = 1; at > 0;) {
    text_writer_print(listing->out, "%.*sNode %zu (p: %u, f: %u)\n", 3 * (63 - __builtin_clzll(at)),
                      INDENTS, at, cell_of(listing, items[at].node), items[at].weight);
    if (2 * at <= listing->types) {
      at *= 2;
      continue;
    }
    /* Up from right and only children, and on to the next sibling. */
    while (at > 0 && (at % 2 == 1 || at == listing->types)) at /= 2;
    if (at > 0) at++;
  }
  text_writer_print(listing->out, "\f\n");
}

static void show_step(void *data, HeapItem first, HeapItem second) {
  const ColumnListing *listing = data;
  if (listing->verbosity < SHOW_STEPS) return;
  text_writer_print(
      listing->out,
      "Removed     smallest item %u with freq %u\nRemoved 2nd smallest item %u with freq %u\n",
      cell_of(listing, first.node), first.weight, cell_of(listing, second.node), second.weight);
}

/* ---- The Huffman code ---- */

static void show_layout(const ColumnListing *listing, const HuffmanCode *code) {
  const HuffmanLayout *layout = &code->layout;
  TextWriter *out = listing->out;
  uint64_t bits = 0;
  for (uint32_t id = 0; id < listing->types; id++) {
    bits += (uint64_t)listing->frequencies[id] * codeword_length(code->codewords[id]);
  }
  text_writer_print(out,
                    "Minimal code length: %3u\nMaximal code length: %3u\nCompressed code len: "
                    "%10" G_GUINT64_FORMAT " bits, %10" G_GUINT64_FORMAT " (+1) bytes\n\n\n",
                    layout->shortest, layout->longest, bits, bits / 8);
  text_writer_print(out, " CL  #codes  MinCode   SymIdx\n");
  print_rule(out, 40);
  for (uint32_t length = layout->shortest; length <= layout->longest; length++) {
    text_writer_print(out, "%3u %7u  %7u  %7u\n", length, layout->count[length],
                      layout->first[length], layout->start[length]);
  }
  print_rule(out, 40);
  text_writer_print(out, "    %7u\n", listing->types);
}

static void show_code(const ColumnListing *listing, uint32_t id, uint32_t codeword) {
  const uint32_t length = codeword_length(codeword);
  const uint32_t value = codeword >> (32 - length);
  char digits[] = "        .        .        .        ";
  for (uint32_t bit = 0; bit < length; bit++) {
    digits[sizeof digits - 2 - bit - bit / 8] = (char)('0' + (value >> bit & 1));
  }
  const uint32_t frequency = listing->frequencies[id];
  text_writer_print(listing->out, "%7u  %7u  %3u  %10" G_GUINT64_FORMAT " %s  %7u  %s", id,
                    frequency, length, (uint64_t)frequency * length, digits, value,
                    lexicon_string(column_lexicon(listing->column), id));
}

static bool show_codes(const ColumnListing *listing, const HuffmanCode *code, GError **error) {
  text_writer_print(listing->out, "\n   Item   f(item)  CL      Bits     Code, String\n");
  print_rule(listing->out, 72);
  for (uint32_t id = 0; id < listing->types; id++) {
    show_code(listing, id, code->codewords[id]);
    if (!text_writer_end_line(listing->out, error)) return false;
  }
  print_rule(listing->out, 72);
  return true;
}

bool list_huffman_code(const ColumnPlan *plan, uint32_t verbosity, TextWriter *out,
                       GError **error) {
  g_auto(ColumnListing) listing = {.out = out, .verbosity = verbosity};
  if (!listing_open(&listing, plan, error)) return false;
  text_writer_print(out, "Allocated heap with %u cells for %u items\n\n", 2 * listing.types,
                    listing.types);
  const HeapWatcher watcher = {show_heap, show_step, &listing};
  g_auto(HuffmanCode) code = {.watcher = verbosity >= SHOW_HEAP ? &watcher : NULL};
  if (!huffman_code_build(out->context, listing.frequencies, listing.types,
                          cwbc_column_tokens(listing.column), &code, error)) {
    return false;
  }
  if (verbosity >= SHOW_STEPS) text_writer_print(out, "\n");
  show_layout(&listing, &code);
  return verbosity < SHOW_CODES || show_codes(&listing, &code, error);
}

/* ---- The Golomb code ---- */

static bool show_gaps(const ColumnListing *listing, uint32_t id, uint32_t divisor, uint64_t *gaps,
                      GError **error) {
  const uint32_t frequency = listing->frequencies[id];
  auto_array uint32_t *positions = array_new(frequency, sizeof *positions, error);
  if (!positions || !cwbc_column_positions(listing->column, id, positions, error)) return false;
  for (uint32_t i = 0, previous = 0; i < frequency; previous = positions[i++]) {
    text_writer_print(listing->out, "%8" G_GUINT64_FORMAT ":  gap=%4u, b=%4u", (*gaps)++,
                      positions[i] - previous, divisor);
    if (!text_writer_end_line(listing->out, error)) return false;
  }
  return true;
}

bool list_golomb_code(const ColumnPlan *plan, uint64_t *gaps, TextWriter *out, GError **error) {
  g_auto(ColumnListing) listing = {.out = out};
  if (!listing_open(&listing, plan, error)) return false;
  for (uint32_t id = 0; id < listing.types; id++) {
    const uint32_t frequency = listing.frequencies[id];
    const uint32_t divisor = golomb_code(frequency, cwbc_column_tokens(listing.column)).divisor;
    text_writer_print(out, "------------------------------ ID %u (f: %u, b: %u)", id, frequency,
                      divisor);
    if (!text_writer_end_line(out, error)) return false;
    if (gaps && !show_gaps(&listing, id, divisor, gaps, error)) return false;
  }
  return text_writer_flush(out, error);
}

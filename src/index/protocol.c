#include "index/protocol.h"

#include "base/memory.h"
#include "corpus/corpus.h"
#include "format/golomb.h"
#include "index/huffman_code.h"

enum { SHOW_CODES = 2, SHOW_HEAP = 3, SHOW_STEPS = 4 };

typedef struct {
  const CwbcContext *context;
  Printer *printer;
  CwbcColumn *column;
  uint32_t types;
  uint32_t *frequencies;
  uint32_t verbosity;
} Listing;

static void listing_clear(Listing *listing) {
  column_close(listing->column);
  array_free(listing->frequencies);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Listing, listing_clear)

static bool listing_open(Listing *listing, const ColumnPlan *plan, GError **error) {
  const ComponentSet usable =
      COMPONENTS_LEXICON | COMPONENT_BIT(COMPONENT_FREQS) | plan_token_source(plan) | plan->written;
  listing->column = column_open(plan->attribute->name, &plan->paths, usable, error);
  const void *stored = listing->column ? column_table(listing->column, COMPONENT_FREQS, error) : NULL;
  if (!stored) return false;
  listing->types = cwbc_column_types(listing->column);
  listing->frequencies = array_new(listing->types, sizeof *listing->frequencies, error);
  if (!listing->frequencies) return false;
  swap_ints(listing->context->kernels, listing->frequencies, stored, listing->types);
  return true;
}

static void print_rule(Printer *printer, int width) {
  g_autofree char *rule = g_strnfill((gsize)width, '-');
  print(printer, "%s\n", rule);
}

/* ---- The Huffman tree ---- */

/* CWB numbers the leaves upwards from the number of types, and the parents downwards from it. */
static uint32_t cell_of(const Listing *listing, uint32_t node) {
  return node < listing->types ? listing->types + node : 2 * listing->types - 1 - node;
}

static void show_heap(void *data, const HeapItem *items, bool ordered) {
  static const char INDENTS[] =
      "|  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  |  ";
  const Listing *listing = data;
  print(listing->printer, "%sDump of %s (size %u)\n\n", ordered ? "" : "\n",
        ordered ? "Initial Min-Heap" : "After Initialization", listing->types);
  for (size_t at = 1; at > 0;) {
    print(listing->printer, "%.*sNode %zu (p: %u, f: %u)\n", 3 * (63 - __builtin_clzll(at)), INDENTS,
          at, cell_of(listing, items[at].node), items[at].weight);
    if (2 * at <= listing->types) {
      at *= 2;
      continue;
    }
    /* Up from right and only children, and on to the next sibling. */
    while (at > 0 && (at % 2 == 1 || at == listing->types)) at /= 2;
    if (at > 0) at++;
  }
  print(listing->printer, "\f\n");
}

static void show_step(void *data, HeapItem first, HeapItem second) {
  const Listing *listing = data;
  if (listing->verbosity < SHOW_STEPS) return;
  print(listing->printer,
        "Removed     smallest item %u with freq %u\nRemoved 2nd smallest item %u with freq %u\n",
        cell_of(listing, first.node), first.weight, cell_of(listing, second.node), second.weight);
}

/* ---- The Huffman code ---- */

static void show_layout(const Listing *listing, const HuffmanCode *code) {
  const HuffmanLayout *layout = &code->layout;
  Printer *printer = listing->printer;
  uint64_t bits = 0;
  for (uint32_t id = 0; id < listing->types; id++) {
    bits += (uint64_t)listing->frequencies[id] * codeword_length(code->codewords[id]);
  }
  print(printer,
        "Minimal code length: %3u\nMaximal code length: %3u\nCompressed code len: "
        "%10" G_GUINT64_FORMAT " bits, %10" G_GUINT64_FORMAT " (+1) bytes\n\n\n",
        layout->shortest, layout->longest, bits, bits / 8);
  print(printer, " CL  #codes  MinCode   SymIdx\n");
  print_rule(printer, 40);
  for (uint32_t length = layout->shortest; length <= layout->longest; length++) {
    print(printer, "%3u %7u  %7u  %7u\n", length, layout->count[length], layout->first[length],
          layout->start[length]);
  }
  print_rule(printer, 40);
  print(printer, "    %7u\n", listing->types);
}

static void show_code(const Listing *listing, uint32_t id, uint32_t codeword) {
  const uint32_t length = codeword_length(codeword);
  const uint32_t value = codeword >> (32 - length);
  char digits[] = "        .        .        .        ";
  for (uint32_t bit = 0; bit < length; bit++) {
    digits[sizeof digits - 2 - bit - bit / 8] = (char)('0' + (value >> bit & 1));
  }
  const uint32_t frequency = listing->frequencies[id];
  print(listing->printer, "%7u  %7u  %3u  %10" G_GUINT64_FORMAT " %s  %7u  %s\n", id, frequency,
        length, (uint64_t)frequency * length, digits, value,
        lexicon_string(column_lexicon(listing->column), id));
}

static bool show_codes(const Listing *listing, const HuffmanCode *code, GError **error) {
  print(listing->printer, "\n   Item   f(item)  CL      Bits     Code, String\n");
  print_rule(listing->printer, 72);
  for (uint32_t id = 0; id < listing->types; id++) {
    if (!context_continue(listing->context, error)) return false;
    show_code(listing, id, code->codewords[id]);
  }
  print_rule(listing->printer, 72);
  return true;
}

bool protocol_of_huffman(CwbcContext *context, const ColumnPlan *plan, uint32_t verbosity,
                         Printer *printer, GError **error) {
  g_auto(Listing) listing = {.context = context, .printer = printer, .verbosity = verbosity};
  if (!listing_open(&listing, plan, error)) return false;
  print(printer, "Allocated heap with %u cells for %u items\n\n", 2 * listing.types, listing.types);
  const HeapWatcher watcher = {show_heap, show_step, &listing};
  g_auto(HuffmanCode) code = {.watcher = verbosity >= SHOW_HEAP ? &watcher : NULL};
  if (!huffman_code_build(context, listing.frequencies, listing.types,
                          cwbc_column_tokens(listing.column), &code, error)) {
    return false;
  }
  if (verbosity >= SHOW_STEPS) print(printer, "\n");
  show_layout(&listing, &code);
  return verbosity < SHOW_CODES || show_codes(&listing, &code, error);
}

/* ---- The Golomb code ---- */

static bool show_gaps(const Listing *listing, uint32_t id, uint32_t divisor, uint64_t *gaps,
                      GError **error) {
  const uint32_t frequency = listing->frequencies[id];
  auto_array uint32_t *positions = array_new(frequency, sizeof *positions, error);
  if (!positions || !cwbc_column_positions(listing->column, id, positions, error)) return false;
  for (uint32_t i = 0, previous = 0; i < frequency; previous = positions[i++]) {
    if (!context_continue(listing->context, error)) return false;
    print(listing->printer, "%8" G_GUINT64_FORMAT ":  gap=%4u, b=%4u\n", (*gaps)++,
          positions[i] - previous, divisor);
  }
  return true;
}

bool protocol_of_golomb(const CwbcContext *context, const ColumnPlan *plan, uint64_t *gaps,
                        Printer *printer, GError **error) {
  g_auto(Listing) listing = {.context = context, .printer = printer};
  if (!listing_open(&listing, plan, error)) return false;
  for (uint32_t id = 0; id < listing.types; id++) {
    const uint32_t frequency = listing.frequencies[id];
    const uint32_t divisor = golomb_code(frequency, cwbc_column_tokens(listing.column)).divisor;
    print(printer, "------------------------------ ID %u (f: %u, b: %u)\n", id, frequency, divisor);
    if (gaps && !show_gaps(&listing, id, divisor, gaps, error)) return false;
  }
  return true;
}

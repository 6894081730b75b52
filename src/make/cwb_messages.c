/* Prints the messages of cwb-makeall, cwb-huffcode, cwb-compress-rdx and cwb-make from the plans
 * that have been carried out. They include the listings that the two compressors give for
 * debugging, in CWB's layout. */
#include "make/cwb_messages.h"

#include "base/text_writer.h"
#include "corpus/corpus.h"
#include "format/golomb.h"
#include "format/huffman.h"

/* What each level of cwb-huffcode -v adds to the layout of the code. */
enum { SHOW_CODES = 2, SHOW_HEAP = 3, SHOW_STEPS = 4 };

typedef struct {
  TextWriter *out;
  CwbcColumn *column;
  uint32_t types;
  uint32_t *frequencies;
  uint32_t verbosity;
} ColumnListing;

static void listing_clear(ColumnListing *listing) {
  attribute_close(listing->column);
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

/* ---- Listing the Huffman tree ---- */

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

/* ---- Listing the Huffman code ---- */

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

/* The code is built once more for this, with a watcher on its heap. */
static bool list_huffman_code(const ColumnPlan *plan, uint32_t verbosity, TextWriter *out,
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

/* ---- Listing the Golomb code ---- */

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

/* Lists each type's frequency and divisor. Unless `gaps` is NULL, it also lists the gaps, and
 * numbers them from `*gaps`, which it advances. */
static bool list_golomb_code(const ColumnPlan *plan, uint64_t *gaps, TextWriter *out,
                             GError **error) {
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

/* ---- The messages ---- */

typedef struct {
  const CwbcIndexOptions *options;
  const char *corpus; /* as the user spelled it */
  TextWriter *out, *debug;
  const ColumnPlan *plan;
  uint64_t gaps; /* listed so far */
} MessagePrinter;

static bool was_written(const MessagePrinter *printer, Component component) {
  return printer->plan->written & COMPONENT_BIT(component);
}

/* ---- cwb-makeall ---- */

static void print_creation(MessagePrinter *printer, Component component) {
  if (!was_written(printer, component)) return;
  const char *name = component_info(component)->name;
  text_writer_print(printer->out, " + creating %s ... OK\n", name);
  text_writer_print(printer->debug, "Creating %s as '%s'\n", name,
                    printer->plan->files.paths.of[component]);
}

static void print_validation(MessagePrinter *printer) {
  if (printer->options->validate) text_writer_print(printer->out, " ? validating REVCORP ... OK\n");
}

static void print_component(MessagePrinter *printer, Component component) {
  if (component != COMPONENT_FREQS) print_creation(printer, COMPONENT_FREQS);
  print_creation(printer, component);
  if (component == COMPONENT_REVCORP) print_validation(printer);
}

static const char *state_of(const MessagePrinter *printer, ComponentSet compressed) {
  return has_all(printer->plan->files.present, compressed) ? "OK (COMPRESSED)" : "OK";
}

static void print_all_components(MessagePrinter *printer) {
  TextWriter *out = printer->out;
  print_creation(printer, COMPONENT_LEXSRT);
  text_writer_print(out, " - lexicon      OK\n");
  print_creation(printer, COMPONENT_FREQS);
  text_writer_print(out, " - frequencies  OK\n - token stream %s\n",
                    state_of(printer, COMPONENTS_HUFFMAN));
  print_creation(printer, COMPONENT_REVCIDX);
  print_creation(printer, COMPONENT_REVCORP);
  if (was_written(printer, COMPONENT_REVCORP)) print_validation(printer);
  text_writer_print(out, " - index        %s\n", state_of(printer, COMPONENTS_GOLOMB));
}

static void print_makeall(MessagePrinter *printer) {
  const char *component = printer->options->component;
  if (component) text_writer_print(printer->out, "Processing component %s of ", component);
  text_writer_print(printer->out, "ATTRIBUTE %s\n", printer->plan->attribute->name);
  if (!printer->plan->files.present) {
    text_writer_print(printer->out, " ! attribute not created yet (skipped)\n");
  } else if (component) {
    print_component(printer, component_named(component));
  } else {
    print_all_components(printer);
  }
}

/* ---- The compressors ---- */

/* Tells whether the compressed files were written. */
static bool print_heading(MessagePrinter *printer, const char *what) {
  const ColumnPlan *plan = printer->plan;
  text_writer_print(printer->out, "COMPRESSING %s of %s.%s\n", what, printer->corpus,
                    plan->attribute->name);
  if (plan->written & plan->wanted) return true;
  text_writer_print(printer->out, "- %s\n",
                    !plan->files.present ? "attribute not created yet (skipped)"
                    : plan->wanted       ? "too large, and left uncompressed"
                                         : "compressed already");
  return false;
}

static void print_validating(MessagePrinter *printer) {
  text_writer_print(printer->out, "VALIDATING %s.%s\n", printer->corpus,
                    printer->plan->attribute->name);
}

static void print_deletable(MessagePrinter *printer, Component component) {
  if (!(printer->plan->files.present & COMPONENT_BIT(component))) return;
  text_writer_print(printer->out, "!! You can delete the file <%s> now.\n",
                    printer->plan->files.paths.of[component]);
}

static bool print_huffcode(MessagePrinter *printer, GError **error) {
  char *const *paths = printer->plan->files.paths.of;
  if (!print_heading(printer, "TOKEN STREAM")) return true;
  const uint32_t verbosity = printer->options->verbosity;
  if (verbosity > 0 && !list_huffman_code(printer->plan, verbosity, printer->out, error)) {
    return false;
  }
  text_writer_print(
      printer->out,
      "- writing code descriptor block to %s\n- writing compressed item sequence to %s\n"
      "- writing sync (every 128 tokens) to %s\n",
      paths[COMPONENT_CISCODE], paths[COMPONENT_CIS], paths[COMPONENT_CISSYNC]);
  if (!printer->options->validate) return true;
  print_validating(printer);
  text_writer_print(
      printer->out,
      "- reading code descriptor block from %s\n- reading compressed item sequence from %s\n"
      "- reading sync (mod 128) from %s\n",
      paths[COMPONENT_CISCODE], paths[COMPONENT_CIS], paths[COMPONENT_CISSYNC]);
  print_deletable(printer, COMPONENT_CORPUS);
  return true;
}

static bool list_runs(MessagePrinter *printer, uint64_t *gaps, GError **error) {
  if (!printer->options->debug) return true;
  /* The report and the listing may go to the same stream, and must stay in order. */
  return text_writer_flush(printer->out, error) &&
         list_golomb_code(printer->plan, gaps, printer->debug, error);
}

static bool print_compress_rdx(MessagePrinter *printer, GError **error) {
  char *const *paths = printer->plan->files.paths.of;
  if (!print_heading(printer, "INDEX")) return true;
  text_writer_print(printer->out,
                    "- writing compressed index to %s\n- writing compressed index offsets to %s\n",
                    paths[COMPONENT_CRC], paths[COMPONENT_CRCIDX]);
  if (!list_runs(printer, &printer->gaps, error)) return false;
  if (!printer->options->validate) return true;
  print_validating(printer);
  text_writer_print(
      printer->out,
      "- reading compressed index from %s\n- reading compressed index offsets from %s\n",
      paths[COMPONENT_CRC], paths[COMPONENT_CRCIDX]);
  if (!list_runs(printer, NULL, error)) return false;
  print_deletable(printer, COMPONENT_REVCORP);
  print_deletable(printer, COMPONENT_REVCIDX);
  return true;
}

/* ---- cwb-make ---- */

static void print_make(MessagePrinter *printer) {
  const ColumnPlan *plan = printer->plan;
  text_writer_print(printer->out, "%s.%s: %s\n", printer->corpus, plan->attribute->name,
                    !plan->files.present              ? "not encoded yet, skipped"
                    : plan->written || plan->obsolete ? "updated"
                                                      : "up to date");
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const ComponentSet bit = COMPONENT_BIT(component);
    const char *path = plan->files.paths.of[component];
    if (plan->written & bit) text_writer_print(printer->out, " + %s\n", path);
    if (plan->obsolete & bit) text_writer_print(printer->out, " - %s\n", path);
    if (!((plan->files.present | plan->wanted) & bit)) continue;
    text_writer_print(printer->debug, "%s: %s was %s\n", path, component_info(component)->name,
                      plan->current & bit         ? "current"
                      : plan->files.present & bit ? "outdated"
                                                  : "missing");
  }
}

/* ---- All of them ---- */

static bool print_column(MessagePrinter *printer, GError **error) {
  const CwbcIndexOptions *options = printer->options;
  if (options->goal == CWBC_INDEX_TOKENS) return print_huffcode(printer, error);
  if (options->goal == CWBC_INDEX_POSITIONS) return print_compress_rdx(printer, error);
  if (options->goal == CWBC_INDEX_COMPLETE) {
    print_make(printer);
  } else {
    print_makeall(printer);
  }
  return true;
}

static bool drop_text(G_GNUC_UNUSED const char *bytes, G_GNUC_UNUSED size_t size,
                      G_GNUC_UNUSED void *data, G_GNUC_UNUSED GError **error) {
  return true;
}

static TextWriter writer_to(const CwbcContext *context, CwbcWriteFunc write, void *data) {
  return (TextWriter){context, write ? write : drop_text, .data = data};
}

bool messages_before_work(const CwbcContext *context, const CwbcIndexOptions *options,
                          const char *corpus, const char *registry, const RegistryEntry *entry,
                          GError **error) {
  if (options->goal != CWBC_INDEX_PLAIN) return true;
  g_auto(TextWriter) out = writer_to(context, options->report, options->report_data);
  g_autofree char *folder = registry_folder_of(registry, entry);
  text_writer_print(&out, "=== Makeall: processing corpus %s ===\nRegistry directory: %s\n", corpus,
                    folder);
  return text_writer_flush(&out, error);
}

bool messages_after_commit(const CwbcContext *context, const CwbcIndexOptions *options,
                           const char *corpus, const GPtrArray *plans, GError **error) {
  g_auto(TextWriter) out = writer_to(context, options->report, options->report_data);
  g_auto(TextWriter) debug = writer_to(context, options->debug, options->debug_data);
  MessagePrinter printer = {options, corpus, &out, .debug = &debug};
  for (guint i = 0; i < plans->len; i++) {
    printer.plan = plans->pdata[i];
    if (!print_column(&printer, error)) return false;
  }
  if (options->goal == CWBC_INDEX_PLAIN) {
    text_writer_print(&out, "========================================\n");
  }
  return text_writer_flush(&out, error) && text_writer_flush(&debug, error);
}

/* Prints the messages of cwb-makeall, cwb-huffcode, cwb-compress-rdx and cwb-make from the plans
 * that have been carried out. */
#include "make/cwb_messages.h"

#include <string.h>

#include "make/cwb_listings.h"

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
  text_writer_print(printer->out, "Processing component %s of ATTRIBUTE %s\n",
                    component_info(component)->name, printer->plan->attribute->name);
  if (!printer->plan->files.present) {
    text_writer_print(printer->out, " ! attribute not created yet (skipped)\n");
    return;
  }
  if (component != COMPONENT_FREQS) print_creation(printer, COMPONENT_FREQS);
  print_creation(printer, component);
  if (component == COMPONENT_REVCORP) print_validation(printer);
}

static const char *state_of(const MessagePrinter *printer, ComponentSet compressed) {
  return has_all(printer->plan->files.present, compressed) ? "OK (COMPRESSED)" : "OK";
}

static void print_makeall(MessagePrinter *printer) {
  TextWriter *out = printer->out;
  text_writer_print(out, "ATTRIBUTE %s\n", printer->plan->attribute->name);
  if (!printer->plan->files.present) {
    text_writer_print(out, " ! attribute not created yet (skipped)\n");
    return;
  }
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
  } else if (options->component) {
    print_component(printer, component_named(options->component));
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

#include "make/cwb_messages.h"

#include <string.h>

#include "make/cwb_listings.h"

typedef struct {
  const Transcript *transcript;
  const ColumnPlan *plan;
  TextWriter *out, *debug;
  uint64_t gaps; /* listed so far */
} Scribe;

static bool was_written(const Scribe *scribe, Component component) {
  return scribe->plan->written & COMPONENT_BIT(component);
}

/* ---- cwb-makeall ---- */

static void tell_creation(Scribe *scribe, Component component) {
  if (!was_written(scribe, component)) return;
  const char *name = component_info(component)->name;
  text_writer_print(scribe->out, " + creating %s ... OK\n", name);
  text_writer_print(scribe->debug, "Creating %s as '%s'\n", name,
                    scribe->plan->paths.of[component]);
}

static void tell_validation(Scribe *scribe) {
  if (scribe->transcript->options->validate)
    text_writer_print(scribe->out, " ? validating REVCORP ... OK\n");
}

static void tell_component(Scribe *scribe, Component component) {
  text_writer_print(scribe->out, "Processing component %s of ATTRIBUTE %s\n",
                    component_info(component)->name, scribe->plan->attribute->name);
  if (!scribe->plan->present) {
    text_writer_print(scribe->out, " ! attribute not created yet (skipped)\n");
    return;
  }
  if (component != COMPONENT_FREQS) tell_creation(scribe, COMPONENT_FREQS);
  tell_creation(scribe, component);
  if (component == COMPONENT_REVCORP) tell_validation(scribe);
}

static const char *state_of(const Scribe *scribe, ComponentSet compressed) {
  return has_all(scribe->plan->present, compressed) ? "OK (COMPRESSED)" : "OK";
}

static void tell_makeall(Scribe *scribe) {
  TextWriter *out = scribe->out;
  text_writer_print(out, "ATTRIBUTE %s\n", scribe->plan->attribute->name);
  if (!scribe->plan->present) {
    text_writer_print(out, " ! attribute not created yet (skipped)\n");
    return;
  }
  tell_creation(scribe, COMPONENT_LEXSRT);
  text_writer_print(out, " - lexicon      OK\n");
  tell_creation(scribe, COMPONENT_FREQS);
  text_writer_print(out, " - frequencies  OK\n - token stream %s\n",
                    state_of(scribe, COMPONENTS_HUFFMAN));
  tell_creation(scribe, COMPONENT_REVCIDX);
  tell_creation(scribe, COMPONENT_REVCORP);
  if (was_written(scribe, COMPONENT_REVCORP)) tell_validation(scribe);
  text_writer_print(out, " - index        %s\n", state_of(scribe, COMPONENTS_GOLOMB));
}

/* ---- The compressors ---- */

/* Tells whether the compressed files were written. */
static bool tell_heading(Scribe *scribe, const char *what) {
  const ColumnPlan *plan = scribe->plan;
  text_writer_print(scribe->out, "COMPRESSING %s of %s.%s\n", what, scribe->transcript->corpus,
                    plan->attribute->name);
  if (plan->written & plan->wanted) return true;
  text_writer_print(scribe->out, "- %s\n",
                    !plan->present ? "attribute not created yet (skipped)"
                    : plan->wanted ? "too large, and left uncompressed"
                                   : "compressed already");
  return false;
}

static void tell_validating(Scribe *scribe) {
  text_writer_print(scribe->out, "VALIDATING %s.%s\n", scribe->transcript->corpus,
                    scribe->plan->attribute->name);
}

static void tell_deletable(Scribe *scribe, Component component) {
  if (!(scribe->plan->present & COMPONENT_BIT(component))) return;
  text_writer_print(scribe->out, "!! You can delete the file <%s> now.\n",
                    scribe->plan->paths.of[component]);
}

static bool tell_huffcode(Scribe *scribe, GError **error) {
  const Transcript *transcript = scribe->transcript;
  char *const *paths = scribe->plan->paths.of;
  if (!tell_heading(scribe, "TOKEN STREAM")) return true;
  const uint32_t verbosity = transcript->options->verbosity;
  if (verbosity > 0 && !protocol_of_huffman(scribe->plan, verbosity, scribe->out, error)) {
    return false;
  }
  text_writer_print(
      scribe->out,
      "- writing code descriptor block to %s\n- writing compressed item sequence to %s\n"
      "- writing sync (every 128 tokens) to %s\n",
      paths[COMPONENT_CISCODE], paths[COMPONENT_CIS], paths[COMPONENT_CISSYNC]);
  if (!transcript->options->validate) return true;
  tell_validating(scribe);
  text_writer_print(
      scribe->out,
      "- reading code descriptor block from %s\n- reading compressed item sequence from %s\n"
      "- reading sync (mod 128) from %s\n",
      paths[COMPONENT_CISCODE], paths[COMPONENT_CIS], paths[COMPONENT_CISSYNC]);
  tell_deletable(scribe, COMPONENT_CORPUS);
  return true;
}

static bool list_runs(Scribe *scribe, uint64_t *gaps, GError **error) {
  if (!scribe->transcript->options->debug) return true;
  /* Both may go to one place. */
  return text_writer_flush(scribe->out, error) &&
         protocol_of_golomb(scribe->plan, gaps, scribe->debug, error);
}

static bool tell_compress_rdx(Scribe *scribe, GError **error) {
  char *const *paths = scribe->plan->paths.of;
  if (!tell_heading(scribe, "INDEX")) return true;
  text_writer_print(scribe->out,
                    "- writing compressed index to %s\n- writing compressed index offsets to %s\n",
                    paths[COMPONENT_CRC], paths[COMPONENT_CRCIDX]);
  if (!list_runs(scribe, &scribe->gaps, error)) return false;
  if (!scribe->transcript->options->validate) return true;
  tell_validating(scribe);
  text_writer_print(
      scribe->out,
      "- reading compressed index from %s\n- reading compressed index offsets from %s\n",
      paths[COMPONENT_CRC], paths[COMPONENT_CRCIDX]);
  if (!list_runs(scribe, NULL, error)) return false;
  tell_deletable(scribe, COMPONENT_REVCORP);
  tell_deletable(scribe, COMPONENT_REVCIDX);
  return true;
}

/* ---- cwb-make ---- */

static void tell_make(Scribe *scribe) {
  const ColumnPlan *plan = scribe->plan;
  text_writer_print(scribe->out, "%s.%s: %s\n", scribe->transcript->corpus, plan->attribute->name,
                    !plan->present                    ? "not encoded yet, skipped"
                    : plan->written || plan->obsolete ? "updated"
                                                      : "up to date");
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const ComponentSet bit = COMPONENT_BIT(component);
    const char *path = plan->paths.of[component];
    if (plan->written & bit) text_writer_print(scribe->out, " + %s\n", path);
    if (plan->obsolete & bit) text_writer_print(scribe->out, " - %s\n", path);
    if (!((plan->present | plan->wanted) & bit)) continue;
    text_writer_print(scribe->debug, "%s: %s was %s\n", path, component_info(component)->name,
                      plan->current & bit   ? "current"
                      : plan->present & bit ? "outdated"
                                            : "missing");
  }
}

/* ---- All of them ---- */

static bool tell_column(Scribe *scribe, GError **error) {
  const CwbcIndexOptions *options = scribe->transcript->options;
  if (options->goal == CWBC_INDEX_TOKENS) return tell_huffcode(scribe, error);
  if (options->goal == CWBC_INDEX_POSITIONS) return tell_compress_rdx(scribe, error);
  if (options->goal == CWBC_INDEX_COMPLETE) {
    tell_make(scribe);
  } else if (options->component) {
    tell_component(scribe, component_named(options->component));
  } else {
    tell_makeall(scribe);
  }
  return true;
}

static bool drop_text(G_GNUC_UNUSED const char *bytes, G_GNUC_UNUSED size_t size,
                      G_GNUC_UNUSED void *data, G_GNUC_UNUSED GError **error) {
  return true;
}

static TextWriter text_writer_to(const Transcript *transcript, CwbcWriteFunc write, void *data) {
  return (TextWriter){transcript->context, write ? write : drop_text, .data = data};
}

bool transcript_open(const Transcript *transcript, const char *registry, const RegistryEntry *entry,
                     GError **error) {
  const CwbcIndexOptions *options = transcript->options;
  if (options->goal != CWBC_INDEX_PLAIN) return true;
  g_auto(TextWriter) out = text_writer_to(transcript, options->report, options->report_data);
  g_autofree char *folder = registry_folder_of(registry, entry);
  text_writer_print(&out, "=== Makeall: processing corpus %s ===\nRegistry directory: %s\n",
                    transcript->corpus, folder);
  return text_writer_flush(&out, error);
}

bool transcript_close(const Transcript *transcript, ColumnPlan *const *plans, size_t count,
                      GError **error) {
  const CwbcIndexOptions *options = transcript->options;
  g_auto(TextWriter) out = text_writer_to(transcript, options->report, options->report_data);
  g_auto(TextWriter) debug = text_writer_to(transcript, options->debug, options->debug_data);
  Scribe scribe = {transcript, .out = &out, .debug = &debug};
  for (size_t i = 0; i < count; i++) {
    scribe.plan = plans[i];
    if (!tell_column(&scribe, error)) return false;
  }
  if (options->goal == CWBC_INDEX_PLAIN) {
    text_writer_print(&out, "========================================\n");
  }
  return text_writer_flush(&out, error) && text_writer_flush(&debug, error);
}

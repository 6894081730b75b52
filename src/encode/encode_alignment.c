/* An alignment from a table of beads. */
#include <inttypes.h>
#include <string.h>

#include "commit/transaction.h"
#include "encode/annotation.h"
#include "io/lines.h"

enum { SOURCE, TARGET, SIDES };

typedef struct {
  int32_t first, last;
} Side;

typedef struct {
  CwbcContext *context;
  const CwbcAlignmentOptions *options;
  LineReader *lines;
  char *names[SIDES];
  RegistryEntry *source;
  uint32_t tokens[SIDES];
  char *folder;
  ComponentPaths paths;
  Transaction *transaction;
  Output *beads, *old_beads;
  int32_t last;            /* the end of the latest bead in the source */
  int32_t old_target;      /* the start in the target of the latest bead in the old format */
  uint64_t skipped[SIDES]; /* beads that are empty on the first or second side of the table */
  bool warned;
} Run;

static void run_clear(Run *run) {
  transaction_free(run->transaction);
  component_paths_clear(&run->paths);
  g_free(run->folder);
  registry_entry_free(run->source);
  for (size_t side = 0; side < SIDES; side++) g_free(run->names[side]);
  line_reader_free(run->lines);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

static bool read_header(Run *run, GError **error) {
  char *line = NULL;
  size_t length = 0;
  if (!line_reader_next(run->lines, &line, &length, error)) return false;
  char *words[2 * SIDES] = {NULL};
  char *rest = NULL;
  for (size_t i = 0; line && i < G_N_ELEMENTS(words); i++) {
    words[i] = strtok_r(i == 0 ? line : NULL, " \t", &rest);
  }
  if (!words[3]) {
    return fail(error, CWBC_ERROR_INPUT,
                "%s:1: the header of an .align file is missing\nThe first line names a corpus, its "
                "structure, the other corpus and its structure.",
                line_reader_name(run->lines));
  }
  run->names[SOURCE] = g_strdup(words[run->options->reverse ? 2 : 0]);
  run->names[TARGET] = g_strdup(words[run->options->reverse ? 0 : 2]);
  return annotation_report(run->options->report, run->options->data, error,
                           "Encoding alignment for [%s, %s] from file %s\n", run->names[SOURCE],
                           run->names[TARGET], run->options->input);
}

static bool find_corpora(Run *run, GError **error) {
  const char *registry = run->options->registry;
  run->source = registry_lookup(registry, run->names[SOURCE], error);
  if (!run->source) return false;
  g_autoptr(RegistryEntry) target = registry_lookup(registry, run->names[TARGET], error);
  return target && annotation_corpus_size(run->source, &run->tokens[SOURCE], error) &&
         annotation_corpus_size(target, &run->tokens[TARGET], error);
}

static bool choose_paths(Run *run, GError **error) {
  g_autofree char *name = g_ascii_strdown(run->names[TARGET], -1);
  if (run->options->folder) {
    run->folder = g_strdup(run->options->folder);
    /* CWB prints these paths with a slash after the folder, even if that ends in one. */
    g_autofree char *stem = g_strconcat(run->folder, "/", NULL);
    run->paths = component_paths(stem, name, CWBC_ALIGNMENT);
    return true;
  }
  const RegistryAttribute *attribute = registry_entry_attribute(run->source, CWBC_ALIGNMENT, name);
  if (!attribute) {
    return fail(
        error, CWBC_ERROR_NOT_FOUND,
        "%s: the alignment to '%s' is not declared\nAdd the line 'ALIGNED %s' to this file.",
        run->source->path, name, name);
  }
  run->folder = g_strdup(attribute->folder);
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    run->paths.of[component] = g_strdup(attribute->paths.of[component]);
  }
  return true;
}

static Output *create(const Run *run, Component component, GError **error) {
  const char *path = run->paths.of[component];
  const bool said = annotation_report(run->options->report, run->options->data, error,
                                      "Writing file %s ...\n", path);
  return said ? transaction_create(run->transaction, path, error) : NULL;
}

static bool create_files(Run *run, GError **error) {
  run->transaction = transaction_begin(run->context, run->folder, error);
  run->beads = run->transaction ? create(run, COMPONENT_XALIGN, error) : NULL;
  if (!run->beads) return false;
  transaction_remove(run->transaction, run->paths.of[COMPONENT_ALIGN]);
  if (!run->options->old_format_too) return true;
  run->old_beads = create(run, COMPONENT_ALIGN, error);
  return run->old_beads != NULL;
}

static bool parse_bead(const char *line, Side given[SIDES]) {
  int32_t *numbers[] = {&given[0].first, &given[0].last, &given[1].first, &given[1].last};
  for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
    line += strspn(line, " \t");
    if (!annotation_read_number(&line, numbers[i])) return false;
  }
  return true;
}

static void warn_if_outside(Run *run, const Side bead[SIDES]) {
  for (size_t side = 0; side < SIDES && !run->warned; side++) {
    if (bead[side].first >= 0 && (uint32_t)bead[side].last < run->tokens[side]) continue;
    context_warn(run->context,
                 "%s:%" PRIu64
                 ": positions %d to %d are not within the %u tokens of %s\nCheck that "
                 "the file was made for these corpora.",
                 line_reader_name(run->lines), line_reader_number(run->lines), bead[side].first,
                 bead[side].last, run->tokens[side], run->names[side]);
    run->warned = true;
  }
}

static bool write_bead(Run *run, const Side bead[SIDES], GError **error) {
  if (bead[SOURCE].first <= run->last) {
    return line_reader_fail(run->lines, error,
                            "the bead starts at %d in %s, which is not after %d\nSort the beads by "
                            "their place in that corpus, and remove overlaps.",
                            bead[SOURCE].first, run->names[SOURCE], run->last);
  }
  run->last = bead[SOURCE].last;
  warn_if_outside(run, bead);
  const uint32_t ints[] = {(uint32_t)bead[SOURCE].first, (uint32_t)bead[SOURCE].last,
                           (uint32_t)bead[TARGET].first, (uint32_t)bead[TARGET].last};
  if (!output_append_ints(run->beads, ints, G_N_ELEMENTS(ints), error)) return false;
  /* The old format has no room for beads that cross. */
  if (!run->old_beads || bead[TARGET].first <= run->old_target) return true;
  run->old_target = bead[TARGET].first;
  return output_append_ints(run->old_beads, (const uint32_t[]){ints[0], ints[2]}, SIDES, error);
}

static bool copy_beads(Run *run, GError **error) {
  const bool reverse = run->options->reverse;
  char *line = NULL;
  size_t length = 0;
  while (line_reader_next(run->lines, &line, &length, error)) {
    if (!line) return true;
    Side given[SIDES];
    if (!parse_bead(line, given)) {
      g_autofree char *shown = annotation_show_line(line);
      return line_reader_fail(run->lines, error,
                              "%s is not a bead\nEach line starts with the first and the last "
                              "position in one corpus, and those in the other.",
                              shown);
    }
    if (given[0].last < given[0].first) {
      run->skipped[0]++;
    } else if (given[1].last < given[1].first) {
      run->skipped[1]++;
    } else if (!write_bead(run, (const Side[]){given[reverse], given[!reverse]}, error)) {
      break;
    }
  }
  return false;
}

bool cwbc_encode_alignment(CwbcContext *context, const CwbcAlignmentOptions *options,
                           GError **error) {
  if (!options->input) return fail(error, CWBC_ERROR_USAGE, "no input\nName the .align file.");
  g_auto(Run) run = {.context = context, .options = options, .last = -1, .old_target = -1};
  run.lines =
      line_reader_open(context, options->input, &(TextStreamOptions){.commands = true}, error);
  return run.lines && read_header(&run, error) && find_corpora(&run, error) &&
         choose_paths(&run, error) && create_files(&run, error) && copy_beads(&run, error) &&
         (!run.old_beads || output_append_ints(run.old_beads, run.tokens, SIDES, error)) &&
         transaction_commit(run.transaction, error) &&
         annotation_report(options->report, options->data, error,
                           "I skipped %" PRIu64 " 0:1 alignments and %" PRIu64 " 1:0 alignments.\n",
                           run.skipped[0], run.skipped[1]);
}

/* cwb-align-encode: makes an alignment from a table of beads. A bead is a range of positions in one
 * corpus, and the range that corresponds to it in the other. */
#include <inttypes.h>
#include <string.h>

#include "commit/transaction.h"
#include "edit/position_table.h"
#include "io/lines.h"
#include "verify/seal.h"
#include "verify/word_sample.h"

enum { SOURCE, TARGET, SIDES };

typedef struct {
  int32_t first, last;
} BeadSide;

typedef struct {
  CwbcContext *context;
  const CwbcAlignmentOptions *options;
  LineReader *lines;
  char *names[SIDES];
  RegistryEntry *source;
  uint32_t tokens[SIDES];
  WordSample target;
  ComponentPaths paths;
  Transaction *transaction;
  Manifest *manifest; /* of the folder that is written to, or NULL */
  Output *beads, *old_beads;
  int32_t last;            /* the end of the latest bead in the source */
  int32_t old_target;      /* the start in the target of the latest bead in the old format */
  uint64_t skipped[SIDES]; /* beads that are empty on the first or second side of the table */
  bool warned;
} AlignmentEncoder;

static void alignment_encoder_clear(AlignmentEncoder *encoder) {
  manifest_free(encoder->manifest);
  transaction_free(encoder->transaction);
  component_paths_clear(&encoder->paths);
  registry_entry_free(encoder->source);
  for (size_t side = 0; side < SIDES; side++) g_free(encoder->names[side]);
  line_reader_free(encoder->lines);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AlignmentEncoder, alignment_encoder_clear)

static bool read_header(AlignmentEncoder *encoder, GError **error) {
  char *line = NULL;
  size_t length = 0;
  if (!line_reader_next(encoder->lines, &line, &length, error)) return false;
  char *words[2 * SIDES] = {NULL};
  char *rest = NULL;
  for (size_t i = 0; line && i < G_N_ELEMENTS(words); i++) {
    words[i] = strtok_r(i == 0 ? line : NULL, " \t", &rest);
  }
  if (!words[3]) {
    return fail(error, CWBC_ERROR_INPUT,
                "%s:1: the header of an .align file is missing\nThe first line names a corpus, its "
                "structure, the other corpus and its structure.",
                line_reader_name(encoder->lines));
  }
  encoder->names[SOURCE] = g_strdup(words[encoder->options->reverse ? 2 : 0]);
  encoder->names[TARGET] = g_strdup(words[encoder->options->reverse ? 0 : 2]);
  return position_table_report(encoder->options->report, encoder->options->data, error,
                               "Encoding alignment for [%s, %s] from file %s\n",
                               encoder->names[SOURCE], encoder->names[TARGET],
                               encoder->options->input);
}

static RegistryEntry *find_entry(const char *registry, const char *name, GError **error) {
  g_autoptr(RegistryEntry) entry = registry_lookup(registry, name, error);
  return entry && registry_check_not_moved(entry, error) ? g_steal_pointer(&entry) : NULL;
}

static bool find_corpora(AlignmentEncoder *encoder, GError **error) {
  const char *registry = encoder->options->registry;
  encoder->source = find_entry(registry, encoder->names[SOURCE], error);
  if (!encoder->source) return false;
  g_autoptr(RegistryEntry) target = find_entry(registry, encoder->names[TARGET], error);
  if (!target || !position_table_corpus_size(encoder->source, &encoder->tokens[SOURCE], error))
    return false;
  g_autoptr(CwbcColumn) words = open_words(target, error);
  if (!words) return false;
  encoder->tokens[TARGET] = cwbc_column_tokens(words);
  encoder->target = word_sample_of(target, words, encoder->tokens[TARGET]);
  return true;
}

static const char *declared_folder(const RegistryEntry *entry, const char *name, GError **error) {
  const RegistryAttribute *attribute = registry_entry_attribute(entry, CWBC_ALIGNMENT, name);
  if (attribute) return attribute->folder;
  error_set(error, CWBC_ERROR_NOT_FOUND,
            "%s: the alignment to '%s' is not declared\nAdd the line 'ALIGNED %s' to this file.",
            entry->path, name, name);
  return NULL;
}

static Output *create(const AlignmentEncoder *encoder, const char *path, GError **error) {
  const bool said = position_table_report(encoder->options->report, encoder->options->data, error,
                                          "Writing file %s ...\n", path);
  return said ? transaction_create(encoder->transaction, path, error) : NULL;
}

static bool create_files(AlignmentEncoder *encoder, GError **error) {
  const char *given = encoder->options->folder;
  g_autofree char *name = g_ascii_strdown(encoder->names[TARGET], -1);
  if (!given && !registry_check_not_copied(encoder->source, error)) return false;
  const char *folder = given ? given : declared_folder(encoder->source, name, error);
  if (!folder) return false;
  encoder->transaction =
      seal_begin_change(encoder->context, NULL, folder, &encoder->manifest, error);
  if (!encoder->transaction) return false;
  /* CWB prints a slash after a folder that the user gave, even if that ends in one. */
  g_autofree char *stem = g_strconcat(folder, given ? "/" : "", NULL);
  encoder->paths = component_paths(stem, name, CWBC_ALIGNMENT);
  encoder->beads = create(encoder, encoder->paths.of[COMPONENT_XALIGN], error);
  if (!encoder->beads) return false;
  transaction_remove(encoder->transaction, encoder->paths.of[COMPONENT_ALIGN]);
  if (!encoder->options->old_format_too) return true;
  encoder->old_beads = create(encoder, encoder->paths.of[COMPONENT_ALIGN], error);
  return encoder->old_beads != NULL;
}

static bool parse_bead(const char *line, BeadSide given[SIDES]) {
  int32_t *numbers[] = {&given[0].first, &given[0].last, &given[1].first, &given[1].last};
  for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
    line += strspn(line, " \t");
    if (!position_table_read_number(&line, numbers[i])) return false;
  }
  return true;
}

static void warn_if_outside(AlignmentEncoder *encoder, const BeadSide bead[SIDES]) {
  for (size_t side = 0; side < SIDES && !encoder->warned; side++) {
    if (bead[side].first >= 0 && (uint32_t)bead[side].last < encoder->tokens[side]) continue;
    context_warn(encoder->context,
                 "%s:%" PRIu64
                 ": positions %d to %d are not within the %u tokens of %s\n"
                 "Check that the file was made for these corpora.",
                 line_reader_name(encoder->lines), line_reader_number(encoder->lines),
                 bead[side].first, bead[side].last, encoder->tokens[side], encoder->names[side]);
    encoder->warned = true;
  }
}

static bool write_bead(AlignmentEncoder *encoder, const BeadSide bead[SIDES], GError **error) {
  if (bead[SOURCE].first <= encoder->last) {
    return line_reader_fail(encoder->lines, error,
                            "the bead starts at %d in %s, which is not after %d\nSort the beads by "
                            "their place in that corpus, and remove overlaps.",
                            bead[SOURCE].first, encoder->names[SOURCE], encoder->last);
  }
  encoder->last = bead[SOURCE].last;
  warn_if_outside(encoder, bead);
  const uint32_t ints[] = {(uint32_t)bead[SOURCE].first, (uint32_t)bead[SOURCE].last,
                           (uint32_t)bead[TARGET].first, (uint32_t)bead[TARGET].last};
  if (!output_append_ints(encoder->beads, ints, G_N_ELEMENTS(ints), error)) return false;
  /* The old format has no room for beads that cross. */
  if (!encoder->old_beads || bead[TARGET].first <= encoder->old_target) return true;
  encoder->old_target = bead[TARGET].first;
  return output_append_ints(encoder->old_beads, (const uint32_t[]){ints[0], ints[2]}, SIDES, error);
}

static bool copy_beads(AlignmentEncoder *encoder, GError **error) {
  const bool reverse = encoder->options->reverse;
  char *line = NULL;
  size_t length = 0;
  while (line_reader_next(encoder->lines, &line, &length, error)) {
    if (!line) return true;
    BeadSide given[SIDES];
    if (!parse_bead(line, given)) {
      g_autofree char *shown = position_table_show_line(line);
      return line_reader_fail(encoder->lines, error,
                              "%s is not a bead\nEach line starts with the first and the last "
                              "position in one corpus, and those in the other.",
                              shown);
    }
    if (given[0].last < given[0].first) {
      encoder->skipped[0]++;
    } else if (given[1].last < given[1].first) {
      encoder->skipped[1]++;
    } else if (!write_bead(encoder, (const BeadSide[]){given[reverse], given[!reverse]}, error)) {
      break;
    }
  }
  return false;
}

static bool commit_alignment(const AlignmentEncoder *encoder, GError **error) {
  if (encoder->manifest) {
    if (!manifest_note_changes(encoder->manifest, encoder->transaction, error)) return false;
    word_sample_record(encoder->target, &encoder->paths, transaction_folder(encoder->transaction),
                       encoder->manifest);
  }
  return manifest_commit(encoder->manifest, encoder->transaction, error);
}

bool cwbc_encode_alignment(CwbcContext *context, const CwbcAlignmentOptions *options,
                           GError **error) {
  if (!options->input) return fail(error, CWBC_ERROR_USAGE, "no input\nName the .align file.");
  g_auto(AlignmentEncoder) encoder = {
      .context = context, .options = options, .last = -1, .old_target = -1};
  encoder.lines =
      line_reader_open(context, options->input, &(TextStreamOptions){.commands = true}, error);
  return encoder.lines && read_header(&encoder, error) && find_corpora(&encoder, error) &&
         create_files(&encoder, error) && copy_beads(&encoder, error) &&
         (!encoder.old_beads ||
          output_append_ints(encoder.old_beads, encoder.tokens, SIDES, error)) &&
         commit_alignment(&encoder, error) &&
         position_table_report(options->report, options->data, error,
                               "I skipped %" PRIu64 " 0:1 alignments and %" PRIu64
                               " 1:0 alignments.\n",
                               encoder.skipped[0], encoder.skipped[1]);
}

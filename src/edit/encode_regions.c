/* cwb-s-encode: makes a structural attribute from a table whose lines have a first position, a last
 * position and perhaps a value, with tabs between. */
#include <inttypes.h>

#include "corpus/corpus.h"
#include "edit/overlaps.h"
#include "edit/position_table.h"
#include "encode/region_writer.h"
#include "encode/string_set.h"
#include "io/lines.h"
#include "text/value.h"
#include "verify/examine.h"

/* ---- Reading the table ---- */

typedef enum { SETS_UNSEEN, SETS_WITH_BARS, SETS_WITH_BLANKS } SetSyntax;

/* Start with the first three members set. */
typedef struct {
  CwbcContext *context;
  const CwbcRegionOptions *options;
  const Charset *charset;

  LineReader *lines;
  NfcCache *cache;
  SetSyntax syntax; /* of the first value */
  bool warned_of_values, warned_of_blanks, warned_of_syntax;
  Buffer scratch;

  bool ended;
  CwbcRange range;
  Buffer value; /* without a NUL */
} RegionTable;

static bool region_table_open(RegionTable *table, GError **error) {
  const TextStreamOptions source = {.to = table->charset->iconv_name, .commands = true};
  const char *input = table->options->input ? table->options->input : "-";
  table->cache = g_new0(NfcCache, 1);
  table->lines = line_reader_open(table->context, input, &source, error);
  return table->lines && (buffer_reserve(&table->value, 0) || fail_memory(error));
}

static void region_table_clear(RegionTable *table) {
  line_reader_free(table->lines);
  g_free(table->cache);
  buffer_clear(&table->scratch);
  buffer_clear(&table->value);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RegionTable, region_table_clear)

static void warn_once(const RegionTable *table, bool *warned, const char *message) {
  if (*warned) return;
  *warned = true;
  context_warn(table->context, "%s:%" PRIu64 ": %s", line_reader_name(table->lines),
               line_reader_number(table->lines), message);
}

/* Writes "b a" as "|b|a|". */
static void put_bars_for_blanks(const char *text, Buffer *set) {
  set->size = 0;
  buffer_append_byte(set, '|');
  while (*(text += strspn(text, " "))) {
    const size_t length = strcspn(text, " ");
    buffer_append(set, text, length);
    buffer_append_byte(set, '|');
    text += length;
  }
}

/* Makes `text` a set with bars. Under -s the first value decides how all are read. */
static bool read_set(RegionTable *table, const char **text, size_t *length, GError **error) {
  const SetSyntax own = **text == '|' ? SETS_WITH_BARS : SETS_WITH_BLANKS;
  if (table->syntax == SETS_UNSEEN || !table->options->strict_sets) table->syntax = own;
  if (table->syntax == SETS_WITH_BARS) {
    if (own != SETS_WITH_BARS && strchr(*text, ' ')) {
      warn_once(table, &table->warned_of_syntax,
                "this set has no bars, unlike the first, so its blanks divide nothing");
    }
    return true;
  }
  if (strchr(*text, '|')) {
    return line_reader_fail(table->lines, error, "%s",
                            own == SETS_WITH_BARS
                                ? "this set has bars, but the first had none\nWrite all alike, or "
                                  "leave out -s."
                                : "this set has a bar, but none at its start\nWrite it as |a|b|, "
                                  "or with blanks between its members.");
  }
  put_bars_for_blanks(*text, &table->scratch);
  *text = table->scratch.data;
  *length = table->scratch.size;
  return buffer_check(&table->scratch, error);
}

static bool read_value(RegionTable *table, const char *text, size_t length, GError **error) {
  const bool sets = table->options->sets;
  if (table->options->warn_of_blanks && !sets && length > 0 &&
      (text[0] == ' ' || text[length - 1] == ' ')) {
    warn_once(
        table, &table->warned_of_blanks,
        "blanks around values are kept in spite of -B, as in CWB\nRemove them from the table.");
  }
  if (sets && !read_set(table, &text, &length, error)) return false;
  const ValueRules rules = {.charset = table->charset, .feature_set = sets};
  const unsigned faults = value_append(&rules, table->cache, text, length, &table->value);
  if (faults & VALUE_REFUSED) {
    return line_reader_fail(table->lines, error,
                            "the value is not valid %s\nGive the table's charset with -c, as in "
                            "'-c utf8'. With -C it must be that of the corpus.",
                            table->charset->name);
  }
  if (faults & VALUE_BAD_SET) {
    return line_reader_fail(table->lines, error,
                            "this set has a bar at one end only\nWrite it as |a|b|.");
  }
  if (faults & VALUE_CUT) {
    return line_reader_fail(table->lines, error, "the value is longer than %d bytes\nShorten it.",
                            LIMIT_VALUE);
  }
  return buffer_check(&table->value, error);
}

static bool refuse_line(const RegionTable *table, const char *line, GError **error) {
  g_autofree char *shown = position_table_show_line(line);
  return line_reader_fail(table->lines, error,
                          "%s is not a region\nEach line needs the first and the last position, "
                          "counted from 0%s, with single tabs between.",
                          shown, table->options->valued ? ", and a value" : "");
}

/* Sets `range` and `value`, or `ended`. */
static bool region_table_next(RegionTable *table, GError **error) {
  char *line = NULL;
  size_t length = 0;
  if (!line_reader_next(table->lines, &line, &length, error)) return false;
  table->ended = !line;
  if (!line) return true;
  const char *at = line;
  int32_t first = 0;
  int32_t last = 0;
  if (!position_table_read_number(&at, &first) || *at++ != '\t' ||
      !position_table_read_number(&at, &last) || first < 0 || last < 0 ||
      (*at ? *at != '\t' || strchr(at + 1, '\t') : table->options->valued)) {
    return refuse_line(table, line, error);
  }
  if (first > last) {
    return line_reader_fail(
        table->lines, error,
        "the region ends at %d, before its start at %d\nGive the first position first.", last,
        first);
  }
  table->range = (CwbcRange){(uint32_t)first, (uint32_t)last};
  table->value.size = 0;
  if (table->options->valued)
    return read_value(table, at + 1, length - (size_t)(at + 1 - line), error);
  if (*at) {
    warn_once(table, &table->warned_of_values, "values are dropped under -S\nUse -V to keep them.");
  }
  return true;
}

/* ---- Writing the regions ---- */

typedef struct {
  CwbcContext *context;
  const CwbcRegionOptions *options;
  RegistryEntry *corpus; /* or NULL */
  Transaction *transaction;
  Manifest *manifest; /* of the folder that is written to, or NULL */
  ComponentPaths paths;
  RegionWriter *writer;
  uint32_t end; /* of the regions written: their last position plus 1 */
  /* While sorting. */
  Buffer regions;
  StringSet *values;
} RegionEncoder;

static void region_encoder_clear(RegionEncoder *encoder) {
  string_set_free(encoder->values);
  buffer_clear(&encoder->regions);
  region_writer_free(encoder->writer);
  component_paths_clear(&encoder->paths);
  manifest_free(encoder->manifest);
  transaction_free(encoder->transaction);
  registry_entry_free(encoder->corpus);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RegionEncoder, region_encoder_clear)

#define REPORT(encoder, error, ...) \
  position_table_report((encoder)->options->report, (encoder)->options->data, error, __VA_ARGS__)

static bool write_region(RegionEncoder *encoder, CwbcRange range, const char *value, size_t length,
                         GError **error) {
  const CwbcRegionOptions *options = encoder->options;
  encoder->end = range.last + 1;
  if (options->trace &&
      !position_table_report(options->trace, options->data, error, "[%u, %u]%s%.*s%s\n",
                             range.first, range.last, options->valued ? " <" : "", (int)length,
                             value, options->valued ? ">" : "")) {
    return false;
  }
  return region_writer_add(encoder->writer, range, value, length, error);
}

static bool copy_in_order(RegionEncoder *encoder, RegionTable *table, GError **error) {
  while (region_table_next(table, error)) {
    if (table->ended) return true;
    if (table->range.first < encoder->end) {
      return line_reader_fail(table->lines, error,
                              "the region starts at %u, but the one before ends at %u\nSort the "
                              "table and remove overlaps, or have -M do so.",
                              table->range.first, encoder->end - 1);
    }
    if (!write_region(encoder, table->range, table->value.data, table->value.size, error)) break;
  }
  return false;
}

/* ---- Sorting ---- */

static bool collect(RegionEncoder *encoder, CwbcRange range, const char *value, size_t length,
                    GError **error) {
  GivenRegion region = {.range = range};
  if (!string_set_add(encoder->values, value, length, &region.value, error)) return false;
  BUFFER_PUSH(&encoder->regions, region);
  return buffer_check(&encoder->regions, error);
}

static bool collect_structure(RegionEncoder *encoder, const CwbcStructure *structure,
                              GError **error) {
  const CwbcRegionOptions *options = encoder->options;
  if (cwbc_structure_has_values(structure) != options->valued) {
    return fail(error, CWBC_ERROR_USAGE,
                "%s: the regions that are there have %s\nAdd to them with %s, or leave out -a to "
                "replace them.",
                options->name, options->valued ? "no values" : "values",
                options->valued ? "-S" : "-V");
  }
  if (!REPORT(encoder, error, "[Loading previous <%s> regions]\n", options->name)) return false;
  for (uint32_t number = 0; number < cwbc_structure_regions(structure); number++) {
    CwbcRange range;
    const char *value = options->valued ? cwbc_structure_value(structure, number, error) : "";
    if (!value || !cwbc_structure_region(structure, number, &range, error) ||
        !collect(encoder, range, value, strlen(value), error)) {
      return false;
    }
  }
  return true;
}

static bool collect_previous(RegionEncoder *encoder, GError **error) {
  const char *name = encoder->options->name;
  const RegistryAttribute *attribute =
      registry_entry_attribute(encoder->corpus, CWBC_STRUCTURE, name);
  if (attribute) {
    if (!seal_verify_attribute(encoder->context, encoder->corpus, attribute, COMPONENTS_ALL,
                               error) ||
        !verify_structure_source(encoder->context, encoder->corpus, attribute, error)) {
      return false;
    }
    g_autoptr(GError) cause = NULL;
    g_autoptr(CwbcStructure) structure =
        structure_open(name, &attribute->paths, COMPONENTS_ALL, &cause);
    if (!structure && cause->code != CWBC_ERROR_NOT_FOUND) {
      return fail(error, (CwbcError)cause->code, "%s", cause->message);
    }
    if (structure && cwbc_structure_regions(structure) > 0)
      return collect_structure(encoder, structure, error);
  } else if (g_file_test(encoder->paths.of[COMPONENT_STRUC], G_FILE_TEST_EXISTS)) {
    context_warn(encoder->context,
                 "%s: this file is replaced, not added to, as %s does not list it\nTo add to a "
                 "structure, first put 'STRUCTURE %s' there.",
                 encoder->paths.of[COMPONENT_STRUC], encoder->corpus->path, name);
  }
  return REPORT(encoder, error, "[No <%s> regions defined (skipped)]\n", name);
}

static bool copy_sorted(RegionEncoder *encoder, RegionTable *table, GError **error) {
  encoder->values = string_set_new();
  if (encoder->options->add && !collect_previous(encoder, error)) return false;
  if (!REPORT(encoder, error, "[Reading input data]\n")) return false;
  for (;;) {
    if (!region_table_next(table, error)) return false;
    if (table->ended) break;
    if (!collect(encoder, table->range, table->value.data, table->value.size, error)) return false;
  }
  if (!overlaps_resolve(encoder->context, &encoder->regions, error) ||
      !REPORT(encoder, error, "[Creating encoded disk file(s)]\n")) {
    return false;
  }
  for (size_t i = 0; i < BUFFER_COUNT(&encoder->regions, GivenRegion); i++) {
    const GivenRegion *region = &BUFFER_ITEMS(&encoder->regions, GivenRegion)[i];
    size_t length = 0;
    const char *value = string_set_string(encoder->values, region->value, &length);
    if (!write_region(encoder, region->range, value, length, error)) return false;
  }
  return true;
}

/* ---- The run ---- */

static const Charset *prepare(RegionEncoder *encoder, GError **error) {
  const CwbcRegionOptions *options = encoder->options;
  if (options->add && !options->corpus) {
    error_set(error, CWBC_ERROR_USAGE, "-a needs the corpus to add to\nName it with -C.");
    return NULL;
  }
  if (!registry_check_attribute_name(options->name ? options->name : "", error)) return NULL;
  const Charset *charset = charset_find(options->charset ? options->charset : "ascii", error);
  if (!charset || !options->corpus) return charset;
  encoder->corpus = corpus_find_entry(
      &(CorpusQuery){.registry = options->registry, .given = options->corpus}, error);
  if (!encoder->corpus) return NULL;
  const char *property = registry_entry_charset(encoder->corpus);
  /* The user knows better than a guess. */
  if (encoder->corpus->charset_guessed && (options->charset || !charset_named(property)))
    return charset;
  return charset_find(property, error);
}

static void warn_if_outside(const RegionEncoder *encoder) {
  uint32_t tokens = 0;
  if (encoder->corpus && position_table_corpus_size(encoder->corpus, &tokens, NULL) &&
      encoder->end > tokens) {
    context_warn(encoder->context,
                 "%s: the last region ends at %u, but %s has only %u tokens\nCheck that the table "
                 "was made for this corpus.",
                 encoder->options->name, encoder->end - 1, encoder->options->corpus, tokens);
  }
}

bool cwbc_encode_regions(CwbcContext *context, const CwbcRegionOptions *options, GError **error) {
  g_auto(RegionEncoder) encoder = {.context = context, .options = options};
  g_auto(RegionTable) table = {.context = context, .options = options};
  table.charset = prepare(&encoder, error);
  if (!table.charset || !region_table_open(&table, error)) return false;
  const char *folder = options->folder ? options->folder : ".";
  encoder.transaction = seal_begin_change(context, NULL, folder, &encoder.manifest, error);
  if (!encoder.transaction) return false;
  encoder.paths = component_paths(folder, options->name, CWBC_STRUCTURE);
  encoder.writer = region_writer_new(context, encoder.transaction, options->name, &encoder.paths,
                                     options->valued, error);
  const bool sort = options->sort || options->add;
  if (!encoder.writer || !(sort ? copy_sorted : copy_in_order)(&encoder, &table, error))
    return false;
  warn_if_outside(&encoder);
  /* CWB writes no file for an empty table. An old one must not stay, though. */
  if (encoder.end == 0 && !g_file_test(encoder.paths.of[COMPONENT_STRUC], G_FILE_TEST_EXISTS)) {
    context_warn(context, "%s: there are no regions, so '%s' is not written",
                 line_reader_name(table.lines), options->name);
    return true;
  }
  if (encoder.manifest) manifest_note_edited(encoder.manifest, options->name);
  return region_writer_finish(encoder.writer, error) &&
         manifest_commit(encoder.manifest, encoder.transaction, error);
}

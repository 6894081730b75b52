/* Reads a corpus for the figures that describe it. */
#include "describe/profile.h"

#include <math.h>
#include <stdlib.h>

#include "corpus/attributes.h"
#include "corpus/stored_schema.h"
#include "encode/string_set.h"
#include "index/index.h"
#include "text/charset.h"

enum { BATCH = 1 << 15 /* tokens or regions between two tests for cancellation */ };

typedef struct {
  CwbcContext *context;
  ProfileDepth depth;
  Profile *profile;
  const Charset *charset; /* may be NULL */
} Profiler;

/* Hands a string over to the profile, which frees it with all the others. */
static const char *keep(const Profiler *profiler, char *string) {
  g_ptr_array_add(profiler->profile->strings, string);
  return string;
}

/* Fills `best` with the numbers of the highest `weights`, the earlier first among equals. */
static size_t find_commonest(const uint32_t *weights, uint32_t count, uint32_t *best) {
  size_t found = 0;
  for (uint32_t number = 0; number < count; number++) {
    if (found == COMMON_VALUES && weights[number] <= weights[best[found - 1]]) continue;
    if (found < COMMON_VALUES) found++;
    size_t place = found - 1;
    for (; place > 0 && weights[best[place - 1]] < weights[number]; place--) {
      best[place] = best[place - 1];
    }
    best[place] = number;
  }
  return found;
}

static void add_point(Curve *curve, uint32_t x, uint32_t y) {
  curve->points[curve->count].x = x;
  curve->points[curve->count++].y = y;
}

/* ---- Columns ---- */

static uint32_t *load_frequencies(CwbcContext *context, const CwbcColumn *column, GError **error) {
  const uint32_t types = cwbc_column_types(column);
  if (!column_file(column, COMPONENT_FREQS)) {
    const TokenStream tokens = column_token_stream(column);
    return count_tokens(context, &tokens, types, error);
  }
  auto_array uint32_t *frequencies = column_copy_table(column, COMPONENT_FREQS, error);
  if (!frequencies) return NULL;
  uint64_t sum = 0;
  for (uint32_t id = 0; id < types; id++) sum += frequencies[id];
  if (sum == cwbc_column_tokens(column)) return g_steal_pointer(&frequencies);
  stored_set_damaged(&column->stored, COMPONENT_FREQS, error, "its counts do not add up");
  return NULL;
}

static int compare_falling(const void *a, const void *b) {
  const uint32_t one = *(const uint32_t *)a;
  const uint32_t other = *(const uint32_t *)b;
  return (one < other) - (one > other);
}

/* Sorts `frequencies`, and samples them at ranks that are evenly spaced on a logarithmic axis. */
static void trace_ranks(uint32_t *frequencies, uint32_t types, Curve *curve) {
  qsort(frequencies, types, sizeof *frequencies, compare_falling);
  while (types > 0 && frequencies[types - 1] == 0) types--;
  uint32_t last = 0;
  for (size_t point = 0; types > 0 && point < CURVE_POINTS; point++) {
    const uint32_t rank = (uint32_t)lround(pow(types, (double)point / (CURVE_POINTS - 1)));
    if (rank > last) add_point(curve, rank, frequencies[rank - 1]);
    last = rank;
  }
}

static bool trace_growth(const CwbcContext *context, const CwbcColumn *column, Curve *curve,
                         GError **error) {
  const TokenStream tokens = column_token_stream(column);
  auto_array bool *seen = array_new(cwbc_column_types(column), sizeof *seen, error);
  auto_array uint32_t *ids = array_new(BATCH, sizeof *ids, error);
  if (!seen || !ids) return false;
  uint32_t position = 0;
  uint32_t types = 0;
  add_point(curve, 0, 0);
  for (uint64_t point = 1; point < CURVE_POINTS; point++) {
    const uint32_t end = (uint32_t)(point * tokens.size / (CURVE_POINTS - 1));
    if (end == position) continue;
    while (position < end) {
      const uint32_t count = MIN(BATCH, end - position);
      if (!context_continue(context, error)) return false;
      if (!tokens.read(tokens.data, position, count, ids, error)) return false;
      for (size_t i = 0; i < count; i++) {
        types += !seen[ids[i]];
        seen[ids[i]] = true;
      }
      position += count;
    }
    add_point(curve, position, types);
  }
  return true;
}

static bool measure_column(const Profiler *profiler, const CwbcColumn *column,
                           AttributeProfile *profile, GError **error) {
  const bool plain_index = has_all(profile->files, COMPONENTS_PLAIN_INDEX);
  const bool golomb = has_all(profile->files, COMPONENTS_GOLOMB);
  profile->indexed = has_all(profile->files, COMPONENTS_TABLES) && (plain_index || golomb);
  profile->compressed = has_all(profile->files, COMPONENTS_HUFFMAN) && (golomb || !plain_index);
  profile->tokens = cwbc_column_tokens(column);
  profile->items = cwbc_column_types(column);
  if (profiler->depth == PROFILE_SIZES || profile->tokens == 0) return true;
  auto_array uint32_t *frequencies = load_frequencies(profiler->context, column, error);
  if (!frequencies) return false;
  for (uint32_t id = 0; id < profile->items; id++) profile->hapaxes += frequencies[id] == 1;
  uint32_t best[COMMON_VALUES];
  profile->common_count = find_commonest(frequencies, profile->items, best);
  for (size_t i = 0; i < profile->common_count; i++) {
    const char *string = lexicon_string(column_lexicon(column), best[i]);
    profile->common[i] =
        (CommonValue){keep(profiler, to_utf8(profiler->charset, string)), frequencies[best[i]], 0};
  }
  if (profiler->depth < PROFILE_CURVES) return true;
  trace_ranks(frequencies, profile->items, &profile->ranks);
  return trace_growth(profiler->context, column, &profile->growth, error);
}

/* ---- Structures ---- */

/* The distinct values, and for each its tokens and its regions. */
typedef struct {
  StringSet *strings;
  Buffer tokens, regions;
} ValueCounts;

static void value_counts_clear(ValueCounts *counts) {
  string_set_free(counts->strings);
  buffer_clear(&counts->tokens);
  buffer_clear(&counts->regions);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ValueCounts, value_counts_clear)

/* Adds to sum number `id`. Ids come in order, so a new one starts a sum at the end. */
static bool add_to(Buffer *sums, uint32_t id, uint32_t amount, GError **error) {
  if (sums->data && id < BUFFER_COUNT(sums, uint32_t)) {
    BUFFER_ITEMS(sums, uint32_t)[id] += amount;
  } else {
    BUFFER_PUSH(sums, amount);
  }
  return buffer_check(sums, error);
}

static bool count_value(ValueCounts *counts, const CwbcStructure *structure, uint32_t number,
                        uint32_t length, GError **error) {
  const char *value = cwbc_structure_value(structure, number, error);
  uint32_t id = 0;
  if (!value || !string_set_add(counts->strings, value, strlen(value), &id, error)) return false;
  return add_to(&counts->tokens, id, length, error) && add_to(&counts->regions, id, 1, error);
}

static void note_commonest(const Profiler *profiler, const ValueCounts *counts,
                           AttributeProfile *profile) {
  const uint32_t *tokens = BUFFER_ITEMS(&counts->tokens, uint32_t);
  const uint32_t *regions = BUFFER_ITEMS(&counts->regions, uint32_t);
  uint32_t best[COMMON_VALUES];
  profile->values = (uint32_t)BUFFER_COUNT(&counts->tokens, uint32_t);
  profile->common_count = find_commonest(tokens, profile->values, best);
  for (size_t i = 0; i < profile->common_count; i++) {
    size_t length = 0;
    const char *value = string_set_string(counts->strings, best[i], &length);
    profile->common[i] = (CommonValue){keep(profiler, to_utf8(profiler->charset, value)),
                                       tokens[best[i]], regions[best[i]]};
  }
}

/* The bins reach to four times the mean, so that a few long regions do not squeeze the others. */
static bool bin_lengths(const CwbcStructure *structure, AttributeProfile *profile, GError **error) {
  Histogram *histogram = &profile->lengths;
  const uint32_t reach = (uint32_t)MIN(profile->longest, ceil(4 * mean_length(profile)));
  histogram->width = (reach + LENGTH_BINS - 1) / LENGTH_BINS;
  histogram->count = (reach + histogram->width - 1) / histogram->width;
  for (uint32_t number = 0; number < profile->items; number++) {
    CwbcRange range;
    if (!cwbc_structure_region(structure, number, &range, error)) return false;
    histogram->bins[MIN((range.last - range.first) / histogram->width, histogram->count - 1)]++;
  }
  return true;
}

static bool measure_structure(const Profiler *profiler, const CwbcStructure *structure,
                              AttributeProfile *profile, GError **error) {
  profile->items = cwbc_structure_regions(structure);
  profile->valued = cwbc_structure_has_values(structure);
  if (profiler->depth == PROFILE_SIZES || profile->items == 0) return true;
  g_auto(ValueCounts) counts = {.strings = string_set_new()};
  profile->shortest = UINT32_MAX;
  for (uint32_t number = 0; number < profile->items; number++) {
    CwbcRange range;
    if (number % BATCH == 0 && !context_continue(profiler->context, error)) return false;
    if (!cwbc_structure_region(structure, number, &range, error)) return false;
    const uint32_t length = range.last - range.first + 1;
    profile->tokens += length;
    profile->shortest = MIN(profile->shortest, length);
    profile->longest = MAX(profile->longest, length);
    if (profile->valued && !count_value(&counts, structure, number, length, error)) return false;
  }
  note_commonest(profiler, &counts, profile);
  return profiler->depth < PROFILE_CURVES || bin_lengths(structure, profile, error);
}

/* ---- The whole corpus ---- */

void profile_clear(Profile *profile) {
  g_clear_pointer(&profile->strings, g_ptr_array_unref);
  g_clear_error(&profile->manifest_fault);
  g_free(profile->attributes);
  *profile = (Profile){0};
}

static bool list_files(const RegistryAttribute *attribute, AttributeProfile *profile,
                       GError **error) {
  g_auto(Stored) stored = {0};
  if (!stored_list(&stored, attribute->name, &attribute->paths, COMPONENTS_ALL, error))
    return false;
  profile->files = stored.present;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    profile->bytes += stored.listed_sizes[component];
  }
  return true;
}

static bool profile_attribute(const Profiler *profiler, const RegistryAttribute *attribute,
                              AttributeProfile *profile, GError **error) {
  const char *name = attribute->name;
  profile->name = keep(profiler, title_to_utf8(profiler->charset, name));
  profile->kind = attribute->kind;
  if (!list_files(attribute, profile, error)) return false;
  if (!profile->files) return true;
  if (attribute->kind == CWBC_COLUMN) {
    g_autoptr(CwbcColumn) column = column_open(name, &attribute->paths, profile->files, error);
    return column && measure_column(profiler, column, profile, error);
  }
  if (attribute->kind == CWBC_STRUCTURE) {
    g_autoptr(CwbcStructure) regions =
        structure_open(name, &attribute->paths, profile->files, error);
    return regions && measure_structure(profiler, regions, profile, error);
  }
  g_autoptr(CwbcAlignment) beads = alignment_open(name, &attribute->paths, profile->files, error);
  if (beads) profile->items = cwbc_alignment_beads(beads);
  return beads != NULL;
}

static void copy_entry(const Profiler *profiler, const RegistryEntry *entry) {
  Profile *profile = profiler->profile;
  const char *charset = entry->charset_guessed ? "unknown" : registry_entry_charset(entry);
  const char *language = g_hash_table_lookup(entry->properties, "language");
  profile->strings = g_ptr_array_new_with_free_func(g_free);
  profile->name = keep(profiler, g_utf8_make_valid(entry->name, -1));
  profile->title = keep(profiler, title_to_utf8(profiler->charset, entry->title));
  if (entry->text) profile->entry_path = keep(profiler, g_utf8_make_valid(entry->path, -1));
  profile->home = keep(profiler, g_utf8_make_valid(entry->home, -1));
  profile->charset = keep(profiler, g_utf8_make_valid(charset, -1));
  if (language && strcmp(language, "??") != 0) {
    profile->language = keep(profiler, to_utf8(profiler->charset, language));
  }
  profile->count = entry->attributes->len;
  profile->attributes = g_new0(AttributeProfile, profile->count + 1);
}

static void copy_item(const Profiler *profiler, AttributeProfile *profile, const SchemaItem *item) {
  if (g_strcmp0(item->source_name, item->name) != 0) {
    profile->source_name = keep(profiler, g_strdup(item->source_name));
  }
  profile->holds_sets = item->holds_sets;
}

/* `attributes` are the entry's, in the order of the profile. */
static bool copy_schema(const Profiler *profiler, const CwbcCorpus *corpus,
                        const GPtrArray *attributes, GError **error) {
  g_autoptr(Schema) schema = corpus_schema(corpus, &profiler->profile->manifest_fault, error);
  if (!schema) return false;
  g_autoptr(GArray) structures = schema_structures(schema);
  for (guint i = 0; i < attributes->len; i++) {
    const RegistryAttribute *listed = attributes->pdata[i];
    AttributeProfile *attribute = &profiler->profile->attributes[i];
    if (listed->kind == CWBC_COLUMN)
      copy_item(profiler, attribute, schema_item_find(schema->columns, listed->name));
    for (guint k = 0; listed->kind == CWBC_STRUCTURE && k < structures->len; k++) {
      const StoredStructure *stored = &g_array_index(structures, StoredStructure, k);
      if (strcmp(stored->name, listed->name) != 0) continue;
      copy_item(profiler, attribute, stored->attribute ? stored->attribute : &stored->element->tag);
      attribute->element =
          keep(profiler, title_to_utf8(profiler->charset, stored->element->tag.name));
      if (stored->attribute)
        attribute->tag_attribute =
            keep(profiler, title_to_utf8(profiler->charset, stored->attribute->name));
      attribute->level = stored->level;
      break;
    }
  }
  return true;
}

static bool profile_corpus(const CwbcCorpus *corpus, void *data, GError **error) {
  Profiler *profiler = data;
  Profile *profile = profiler->profile;
  const RegistryEntry *entry = corpus_entry(corpus);
  profile_clear(profile);
  profiler->charset = entry_charset(entry);
  copy_entry(profiler, entry);
  g_autoptr(GPtrArray) attributes = g_ptr_array_new();
  for (CwbcAttributeKind kind = CWBC_COLUMN; kind <= CWBC_ALIGNMENT; kind++) {
    g_ptr_array_extend_and_steal(attributes, registry_entry_attributes(entry, kind));
  }
  ComponentSet files = 0;
  for (size_t i = 0; i < profile->count; i++) {
    AttributeProfile *attribute = &profile->attributes[i];
    if (!profile_attribute(profiler, attributes->pdata[i], attribute, error)) return false;
    if (attribute->kind == CWBC_COLUMN && !files) profile->tokens = attribute->tokens;
    profile->bytes += attribute->bytes;
    files |= attribute->files;
  }
  if (profiler->depth > PROFILE_SIZES && !copy_schema(profiler, corpus, attributes, error))
    return false;
  return files || g_file_test(entry->home, G_FILE_TEST_IS_DIR) ||
         fail(error, CWBC_ERROR_NOT_FOUND,
              "%s: the data folder %s is missing\nCorrect HOME in that entry.", entry->path,
              entry->home);
}

bool profile_measure(Profile *profile, CwbcContext *context, const char *registry,
                     const char *corpus, ProfileDepth depth, GError **error) {
  Profiler profiler = {context, depth, .profile = profile};
  return corpus_read(&(CorpusQuery){.registry = registry, .given = corpus}, profile_corpus,
                     &profiler, error);
}

/* ---- Figures that follow from the others ---- */

size_t profile_count(const Profile *profile, CwbcAttributeKind kind) {
  size_t count = 0;
  for (size_t i = 0; i < profile->count; i++) count += profile->attributes[i].kind == kind;
  return count;
}

double mean_length(const AttributeProfile *structure) {
  return structure->items ? (double)structure->tokens / structure->items : 0;
}

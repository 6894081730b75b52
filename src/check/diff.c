/* Compares two corpora: pairs their attributes, and compares what they hold or else their files. */
#include "base/parallel.h"
#include "base/text.h"
#include "corpus/corpus.h"
#include "corpus/stored.h"
#include "text/charset.h"
#include "text/wording.h"

enum {
  BATCH = 1 << 15, /* tokens or regions between two tests for cancellation */
  LEAD_IN = 24,    /* characters shown before the place where two long strings part */
};

enum { USUALLY_SHOWN = 3, FILE_BATCH = 1 << 20 };
enum { HERE, THERE, SIDES };

static const char *const SIDE_NAMES[SIDES] = {"here", "there"};
static const char *const KIND_NAMES[] = {
    [CWBC_COLUMN] = "column", [CWBC_STRUCTURE] = "structure", [CWBC_ALIGNMENT] = "alignment"};

typedef struct {
  const CwbcContext *context;
  const char *name;
  const RegistryAttribute *attributes[SIDES]; /* one may be NULL */
  const Charset *charsets[SIDES];             /* may be NULL */
  bool bytes;                                 /* compare the files, not what they hold */
  uint32_t shown;                             /* differences to explain */
  uint64_t differences;                       /* among its tokens, regions or beads */
  GString *text;                              /* stays empty if there are none */
} AttributePair;

/* Adds a line about the attribute. */
G_GNUC_PRINTF(2, 3)
static void pair_tell(AttributePair *pair, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_string_append_printf(pair->text, "%s: ", pair->name);
  g_string_append_vprintf(pair->text, format, arguments);
  g_string_append_c(pair->text, '\n');
  va_end(arguments);
}

static char *show_from(const Charset *charset, const char *text, size_t start) {
  g_autofree char *converted = charset ? to_utf8(charset, text + start) : g_strdup(text + start);
  g_autofree char *whole = g_strconcat(start ? "..." : "", converted, NULL);
  return backquoted(whole);
}

/* "`Haus` here and `Hause` there" */
static char *contrast(const AttributePair *pair, const char *here, const char *there) {
  size_t common = 0;
  while (here[common] && here[common] == there[common]) common++;
  size_t start = common > 2 * LEAD_IN - 8 ? common - LEAD_IN : 0;
  while (start > 0 && start < common && (here[start] & 0xC0) == 0x80) start++;
  g_autofree char *one = show_from(pair->charsets[HERE], here, start);
  g_autofree char *other = show_from(pair->charsets[THERE], there, start);
  return g_strdup_printf("%s here and %s there", one, other);
}

/* Counts a difference, and tells whether it is among those to explain. */
static bool note_difference(AttributePair *pair) { return pair->differences++ < pair->shown; }

/* Tells how many differences were not explained, and the two sizes unless they are equal. */
static void tell_totals(AttributePair *pair, const char *place, const char *thing, uint32_t here,
                        uint32_t there) {
  const uint64_t rest = pair->differences - MIN(pair->differences, pair->shown);
  if (rest > 0) {
    pair_tell(pair, "%" G_GUINT64_FORMAT " more %s%s", rest, place,
              rest == 1 ? " differs" : "s differ");
  }
  if (here != there) pair_tell(pair, "%u %s%s here and %u there", here, thing, plural(here), there);
}

/* ---- Columns ---- */

typedef struct {
  AttributePair *pair;
  const Lexicon *lexicons[SIDES];
  uint32_t *partners; /* by id here: the id of the same string there, plus one, once it is seen */
} TokenComparison;

static void compare_batch(TokenComparison *comparison, uint32_t first, size_t count,
                          const uint32_t *here, const uint32_t *there) {
  for (size_t i = 0; i < count; i++) {
    if (G_LIKELY(comparison->partners[here[i]] == there[i] + 1)) continue;
    const char *one = lexicon_string(comparison->lexicons[HERE], here[i]);
    const char *other = lexicon_string(comparison->lexicons[THERE], there[i]);
    if (strcmp(one, other) == 0) {
      comparison->partners[here[i]] = there[i] + 1;
    } else if (note_difference(comparison->pair)) {
      g_autofree char *words = contrast(comparison->pair, one, other);
      pair_tell(comparison->pair, "position %zu is %s", first + i, words);
    }
  }
}

static bool diff_columns(AttributePair *pair, GError **error) {
  g_autoptr(CwbcColumn) here =
      column_open(pair->name, &pair->attributes[HERE]->paths, COMPONENTS_ALL, error);
  if (!here) return false;
  g_autoptr(CwbcColumn) there =
      column_open(pair->name, &pair->attributes[THERE]->paths, COMPONENTS_ALL, error);
  if (!there) return false;
  const TokenStream one = column_token_stream(here);
  const TokenStream other = column_token_stream(there);
  auto_array uint32_t *partners = array_new(cwbc_column_types(here), sizeof *partners, error);
  auto_array uint32_t *ids = array_new(SIDES * BATCH, sizeof *ids, error);
  if (!partners || !ids) return false;
  TokenComparison comparison = {pair, {column_lexicon(here), column_lexicon(there)}, partners};
  const uint32_t common = MIN(one.size, other.size);
  for (uint32_t first = 0; first < common; first += BATCH) {
    const size_t count = MIN(BATCH, common - first);
    if (!context_continue(pair->context, error) || !one.read(one.data, first, count, ids, error) ||
        !other.read(other.data, first, count, ids + BATCH, error)) {
      return false;
    }
    compare_batch(&comparison, first, count, ids, ids + BATCH);
  }
  tell_totals(pair, "position", "token", one.size, other.size);
  return true;
}

/* ---- Structures ---- */

static bool same_range(CwbcRange one, CwbcRange other) {
  return one.first == other.first && one.last == other.last;
}

static bool compare_region(AttributePair *pair, const CwbcStructure *here,
                           const CwbcStructure *there, uint32_t number, GError **error) {
  CwbcRange one;
  CwbcRange other;
  if (!cwbc_structure_region(here, number, &one, error) ||
      !cwbc_structure_region(there, number, &other, error)) {
    return false;
  }
  if (!same_range(one, other)) {
    if (!note_difference(pair)) return true;
    pair_tell(pair, "region %u is %u-%u here and %u-%u there", number, one.first, one.last,
              other.first, other.last);
    return true;
  }
  if (!cwbc_structure_has_values(here) || !cwbc_structure_has_values(there)) return true;
  const char *value = cwbc_structure_value(here, number, error);
  const char *other_value = value ? cwbc_structure_value(there, number, error) : NULL;
  if (!other_value) return false;
  if (strcmp(value, other_value) == 0 || !note_difference(pair)) return true;
  g_autofree char *words = contrast(pair, value, other_value);
  pair_tell(pair, "the value of region %u (%u-%u) is %s", number, one.first, one.last, words);
  return true;
}

static bool diff_structures(AttributePair *pair, GError **error) {
  g_autoptr(CwbcStructure) here =
      structure_open(pair->name, &pair->attributes[HERE]->paths, COMPONENTS_ALL, error);
  if (!here) return false;
  g_autoptr(CwbcStructure) there =
      structure_open(pair->name, &pair->attributes[THERE]->paths, COMPONENTS_ALL, error);
  if (!there) return false;
  if (cwbc_structure_has_values(here) != cwbc_structure_has_values(there)) {
    pair_tell(pair, "has values only %s", cwbc_structure_has_values(here) ? "here" : "there");
  }
  const uint32_t common = MIN(cwbc_structure_regions(here), cwbc_structure_regions(there));
  for (uint32_t number = 0; number < common; number++) {
    if (number % BATCH == 0 && !context_continue(pair->context, error)) return false;
    if (!compare_region(pair, here, there, number, error)) return false;
  }
  tell_totals(pair, "region", "region", cwbc_structure_regions(here),
              cwbc_structure_regions(there));
  return true;
}

/* ---- Alignments ---- */

static bool diff_alignments(AttributePair *pair, GError **error) {
  g_autoptr(CwbcAlignment) here =
      alignment_open(pair->name, &pair->attributes[HERE]->paths, COMPONENTS_ALL, error);
  if (!here) return false;
  g_autoptr(CwbcAlignment) there =
      alignment_open(pair->name, &pair->attributes[THERE]->paths, COMPONENTS_ALL, error);
  if (!there) return false;
  const uint32_t common = MIN(cwbc_alignment_beads(here), cwbc_alignment_beads(there));
  for (uint32_t number = 0; number < common; number++) {
    CwbcRange one[2];
    CwbcRange other[2];
    if (!cwbc_alignment_bead(here, number, &one[0], &one[1], error) ||
        !cwbc_alignment_bead(there, number, &other[0], &other[1], error)) {
      return false;
    }
    if (same_range(one[0], other[0]) && same_range(one[1], other[1])) continue;
    if (!note_difference(pair)) continue;
    pair_tell(pair, "bead %u joins %u-%u with %u-%u here, and %u-%u with %u-%u there", number,
              one[0].first, one[0].last, one[1].first, one[1].last, other[0].first, other[0].last,
              other[1].first, other[1].last);
  }
  tell_totals(pair, "bead", "bead", cwbc_alignment_beads(here), cwbc_alignment_beads(there));
  return true;
}

/* Compares tokens, regions or beads, however they are stored. */
static bool diff_content(AttributePair *pair, GError **error) {
  const CwbcAttributeKind kind = pair->attributes[HERE]->kind;
  if (kind == CWBC_COLUMN) return diff_columns(pair, error);
  return kind == CWBC_STRUCTURE ? diff_structures(pair, error) : diff_alignments(pair, error);
}

/* ---- The files of one attribute ---- */

/* Sets `at` to the offset of the first byte that differs, or else to the size of the shorter. */
static bool find_mismatch(const CwbcContext *context, const MappedFile *one,
                          const MappedFile *other, size_t *at, GError **error) {
  const size_t common = MIN(one->size, other->size);
  for (*at = 0; *at < common;) {
    const size_t size = MIN(FILE_BATCH, common - *at);
    if (!context_continue(context, error)) return false;
    if (memcmp(one->data + *at, other->data + *at, size) != 0) break;
    mapped_file_release(one, *at, size);
    mapped_file_release(other, *at, size);
    *at += size;
  }
  while (*at < common && one->data[*at] == other->data[*at]) ++*at;
  return true;
}

static bool diff_file(AttributePair *pair, const Stored *here, const Stored *there,
                      Component component, GError **error) {
  const MappedFile *one = &here->files[component];
  const MappedFile *other = &there->files[component];
  const char *name = stored_file_name(here, component);
  if ((here->present ^ there->present) & COMPONENT_BIT(component)) {
    pair_tell(pair, "%s exists only %s", name,
              SIDE_NAMES[stored_has(there, COMPONENT_BIT(component))]);
    return true;
  }
  size_t at = 0;
  if (!find_mismatch(pair->context, one, other, &at, error)) return false;
  if (one->size != other->size) {
    pair_tell(pair, "%s has %zu bytes here and %zu there, and differs from byte %zu on", name,
              one->size, other->size, at);
  } else if (at < one->size) {
    pair_tell(pair, "%s differs at byte %zu: %02X here and %02X there", name, at, one->data[at],
              other->data[at]);
  }
  return true;
}

/* Where the files differ, their content is compared too, as that explains the difference best. */
static bool diff_files(AttributePair *pair, const Stored *here, const Stored *there,
                       GError **error) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!((here->present | there->present) & COMPONENT_BIT(component))) continue;
    if (!diff_file(pair, here, there, component, error)) return false;
  }
  g_autoptr(GError) unreadable = NULL;
  return pair->text->len == 0 || diff_content(pair, &unreadable) ||
         context_continue(pair->context, error);
}

/* `attribute` may be NULL, and then has no files. */
static bool map_files(Stored *stored, const RegistryAttribute *attribute, GError **error) {
  return !attribute ||
         stored_open(stored, attribute->name, &attribute->paths, COMPONENTS_ALL, error);
}

/* An attribute without files counts as absent, as it does when a folder is given. */
static bool diff_pair(void *data, size_t index, G_GNUC_UNUSED size_t worker, GError **error) {
  AttributePair *pair = &((AttributePair *)data)[index];
  g_auto(Stored) here = {0};
  g_auto(Stored) there = {0};
  if (!map_files(&here, pair->attributes[HERE], error) ||
      !map_files(&there, pair->attributes[THERE], error))
    return false;
  if (here.present && there.present) {
    return pair->bytes ? diff_files(pair, &here, &there, error) : diff_content(pair, error);
  }
  if (!here.present && !there.present) return true;
  const size_t side = here.present ? HERE : THERE;
  pair_tell(pair, "this %s exists only %s", KIND_NAMES[pair->attributes[side]->kind],
            SIDE_NAMES[side]);
  return true;
}

/* ---- The corpora ---- */

typedef struct {
  const CwbcContext *context;
  const CwbcDiffOptions *options;
  CorpusQuery queries[SIDES];
  const RegistryEntry *entries[SIDES];
  GString *text;
} CorpusDiff;

static void pair_clear(void *pair) { g_string_free(((AttributePair *)pair)->text, TRUE); }

static GArray *pair_attributes(const AttributePair *model, const RegistryEntry *const *entries) {
  GArray *pairs = g_array_new(FALSE, FALSE, sizeof(AttributePair));
  g_array_set_clear_func(pairs, pair_clear);
  for (size_t side = HERE; side < SIDES; side++) {
    for (guint i = 0; i < entries[side]->attributes->len; i++) {
      const RegistryAttribute *attribute = entries[side]->attributes->pdata[i];
      AttributePair pair = *model;
      pair.name = attribute->name;
      pair.attributes[HERE] = registry_entry_attribute(entries[HERE], attribute->kind, pair.name);
      pair.attributes[THERE] = registry_entry_attribute(entries[THERE], attribute->kind, pair.name);
      if (side == THERE && pair.attributes[HERE]) continue;
      pair.text = g_string_new(NULL);
      g_array_append_val(pairs, pair);
    }
  }
  return pairs;
}

static bool diff_entries(const CorpusDiff *diff, GError **error) {
  const Charset *here = entry_charset(diff->entries[HERE]);
  const Charset *there = entry_charset(diff->entries[THERE]);
  if (here && there && strcmp(here->iconv_name, there->iconv_name) != 0) {
    g_string_append_printf(diff->text, "the charset is %s here and %s there\n", here->name,
                           there->name);
  }
  const AttributePair model = {
      .context = diff->context,
      .charsets = {here ? here : there, there ? there : here},
      .bytes = diff->options->bytes,
      .shown = diff->options->shown ? diff->options->shown : USUALLY_SHOWN};
  g_autoptr(GArray) pairs = pair_attributes(&model, diff->entries);
  if (!parallel_for(diff->context, pairs->len, diff_pair, pairs->data, error)) return false;
  for (guint i = 0; i < pairs->len; i++) {
    g_string_append(diff->text, g_array_index(pairs, AttributePair, i).text->str);
  }
  return true;
}

/* Refuses a corpus without any files, or two corpora whose data is lost would count as equal. */
static bool require_files(const RegistryEntry *entry, GError **error) {
  for (guint i = 0; i < entry->attributes->len; i++) {
    const RegistryAttribute *attribute = entry->attributes->pdata[i];
    g_auto(Stored) stored = {0};
    if (!stored_list(&stored, attribute->name, &attribute->paths, COMPONENTS_ALL, error))
      return false;
    if (stored.present) return true;
  }
  return fail(error, CWBC_ERROR_NOT_FOUND,
              "%s: there are no files of this corpus in %s\nCorrect HOME in that entry.",
              entry->path, entry->home);
}

static bool read_there(const CwbcCorpus *corpus, void *data, GError **error) {
  CorpusDiff *diff = data;
  diff->entries[THERE] = corpus_entry(corpus);
  g_string_truncate(diff->text, 0);
  return require_files(diff->entries[HERE], error) && require_files(diff->entries[THERE], error) &&
         diff_entries(diff, error);
}

/* One reading runs within the other, so a change to either corpus repeats the comparison. */
static bool read_here(const CwbcCorpus *corpus, void *data, GError **error) {
  CorpusDiff *diff = data;
  diff->entries[HERE] = corpus_entry(corpus);
  return corpus_read(&diff->queries[THERE], read_there, diff, error);
}

bool cwbc_diff(CwbcContext *context, const char *here, const char *there,
               const CwbcDiffOptions *options, CwbcWriteFunc write, void *data, bool *differ,
               GError **error) {
  g_autoptr(GString) text = g_string_new(NULL);
  CorpusDiff diff = {context, options,
                     .queries = {{options->registry, here, .files_only = true},
                                 {options->registry, there, .files_only = true}},
                     .text = text};
  if (!corpus_read(&diff.queries[HERE], read_here, &diff, error)) return false;
  *differ = text->len > 0;
  if (!*differ) return true;
  g_string_append_printf(text, "%s (here) and %s (there) differ\n", here, there);
  return write(text->str, text->len, data, error);
}

/* Compares tokens, regions and beads, however they are stored. */
#include "base/memory.h"
#include "base/text.h"
#include "check/diff.h"
#include "corpus/corpus.h"
#include "text/converter.h"
#include "verify/examined_attribute.h"

enum {
  STRETCH = 1 << 15, /* tokens or records between two looks at the context */
  LEAD_IN = 24,      /* characters shown before the place where two long strings part */
};

static char *show_from(const Charset *charset, const char *text, size_t start) {
  g_autofree char *converted = charset ? to_utf8(charset, text + start) : g_strdup(text + start);
  g_autofree char *whole = g_strconcat(start ? "..." : "", converted, NULL);
  return backquoted(whole);
}

/* "`Haus` here and `Hause` there" */
static char *contrast(const Pair *pair, const char *here, const char *there) {
  size_t common = 0;
  while (here[common] && here[common] == there[common]) common++;
  size_t start = common > 2 * LEAD_IN - 8 ? common - LEAD_IN : 0;
  while (start > 0 && start < common && (here[start] & 0xC0) == 0x80) start++;
  g_autofree char *one = show_from(pair->charsets[HERE], here, start);
  g_autofree char *other = show_from(pair->charsets[THERE], there, start);
  return g_strdup_printf("%s here and %s there", one, other);
}

static void tell_sizes(Pair *pair, const char *thing, uint32_t here, uint32_t there) {
  if (here != there) pair_tell(pair, "%u %s%s here and %u there", here, thing, plural(here), there);
}

static void tell_rest(Pair *pair, const char *thing, uint64_t differences) {
  if (differences <= pair->shown) return;
  const uint64_t rest = differences - pair->shown;
  pair_tell(pair, "%" G_GUINT64_FORMAT " more %s%s", rest, thing,
            rest == 1 ? " differs" : "s differ");
}

/* ---- Columns ---- */

typedef struct {
  Pair *pair;
  const Lexicon *lexicons[SIDES];
  uint32_t *partners; /* by id here: the id of the same string there, plus one, once it is seen */
  uint64_t differences;
} TokenComparison;

static void compare_stretch(TokenComparison *comparison, uint32_t first, size_t count,
                            const uint32_t *here, const uint32_t *there) {
  for (size_t i = 0; i < count; i++) {
    if (G_LIKELY(comparison->partners[here[i]] == there[i] + 1)) continue;
    const char *one = lexicon_string(comparison->lexicons[HERE], here[i]);
    const char *other = lexicon_string(comparison->lexicons[THERE], there[i]);
    if (strcmp(one, other) == 0) {
      comparison->partners[here[i]] = there[i] + 1;
    } else if (comparison->differences++ < comparison->pair->shown) {
      g_autofree char *words = contrast(comparison->pair, one, other);
      pair_tell(comparison->pair, "position %zu is %s", first + i, words);
    }
  }
}

static bool compare_tokens(Pair *pair, const CwbcColumn *here, const CwbcColumn *there,
                           GError **error) {
  const TokenStream one = column_token_stream(here);
  const TokenStream other = column_token_stream(there);
  auto_array uint32_t *partners = array_new(cwbc_column_types(here), sizeof *partners, error);
  auto_array uint32_t *ids = array_new(SIDES * STRETCH, sizeof *ids, error);
  if (!partners || !ids) return false;
  TokenComparison comparison = {pair, {column_lexicon(here), column_lexicon(there)}, partners, 0};
  const uint32_t common = MIN(one.size, other.size);
  for (uint32_t first = 0; first < common; first += STRETCH) {
    const size_t count = MIN(STRETCH, common - first);
    if (!context_continue(pair->context, error) || !one.read(one.data, first, count, ids, error) ||
        !other.read(other.data, first, count, ids + STRETCH, error)) {
      return false;
    }
    compare_stretch(&comparison, first, count, ids, ids + STRETCH);
  }
  tell_rest(pair, "position", comparison.differences);
  tell_sizes(pair, "token", one.size, other.size);
  return true;
}

static bool diff_columns(Pair *pair, GError **error) {
  g_autoptr(CwbcColumn) here =
      column_open(pair->name, &pair->attributes[HERE]->paths, COMPONENTS_ALL, error);
  g_autoptr(CwbcColumn) there =
      here ? column_open(pair->name, &pair->attributes[THERE]->paths, COMPONENTS_ALL, error) : NULL;
  return there && compare_tokens(pair, here, there, error);
}

/* ---- Structures ---- */

static bool same_range(CwbcRange one, CwbcRange other) {
  return one.first == other.first && one.last == other.last;
}

static bool compare_region(Pair *pair, const CwbcStructure *here, const CwbcStructure *there,
                           uint32_t number, uint64_t *differences, GError **error) {
  CwbcRange one;
  CwbcRange other;
  if (!cwbc_structure_region(here, number, &one, error) ||
      !cwbc_structure_region(there, number, &other, error)) {
    return false;
  }
  if (!same_range(one, other)) {
    if ((*differences)++ >= pair->shown) return true;
    pair_tell(pair, "region %u is %u-%u here and %u-%u there", number, one.first, one.last,
              other.first, other.last);
    return true;
  }
  if (!cwbc_structure_has_values(here) || !cwbc_structure_has_values(there)) return true;
  const char *value = cwbc_structure_value(here, number, error);
  const char *other_value = value ? cwbc_structure_value(there, number, error) : NULL;
  if (!other_value) return false;
  if (strcmp(value, other_value) == 0 || (*differences)++ >= pair->shown) return true;
  g_autofree char *words = contrast(pair, value, other_value);
  pair_tell(pair, "the value of region %u (%u-%u) is %s", number, one.first, one.last, words);
  return true;
}

static bool diff_structures(Pair *pair, GError **error) {
  g_autoptr(CwbcStructure) here =
      structure_open(pair->name, &pair->attributes[HERE]->paths, COMPONENTS_ALL, error);
  g_autoptr(CwbcStructure) there =
      here ? structure_open(pair->name, &pair->attributes[THERE]->paths, COMPONENTS_ALL, error)
           : NULL;
  if (!there) return false;
  if (cwbc_structure_has_values(here) != cwbc_structure_has_values(there)) {
    pair_tell(pair, "has values only %s", cwbc_structure_has_values(here) ? "here" : "there");
  }
  const uint32_t common = MIN(cwbc_structure_regions(here), cwbc_structure_regions(there));
  uint64_t differences = 0;
  for (uint32_t number = 0; number < common; number++) {
    if (number % STRETCH == 0 && !context_continue(pair->context, error)) return false;
    if (!compare_region(pair, here, there, number, &differences, error)) return false;
  }
  tell_rest(pair, "region", differences);
  tell_sizes(pair, "region", cwbc_structure_regions(here), cwbc_structure_regions(there));
  return true;
}

/* ---- Alignments ---- */

static bool diff_alignments(Pair *pair, GError **error) {
  g_autoptr(CwbcAlignment) here =
      alignment_open(pair->name, &pair->attributes[HERE]->paths, COMPONENTS_ALL, error);
  g_autoptr(CwbcAlignment) there =
      here ? alignment_open(pair->name, &pair->attributes[THERE]->paths, COMPONENTS_ALL, error)
           : NULL;
  if (!there) return false;
  const uint32_t common = MIN(cwbc_alignment_beads(here), cwbc_alignment_beads(there));
  uint64_t differences = 0;
  for (uint32_t number = 0; number < common; number++) {
    CwbcRange one[2];
    CwbcRange other[2];
    if (!cwbc_alignment_bead(here, number, &one[0], &one[1], error) ||
        !cwbc_alignment_bead(there, number, &other[0], &other[1], error)) {
      return false;
    }
    if (same_range(one[0], other[0]) && same_range(one[1], other[1])) continue;
    if (differences++ >= pair->shown) continue;
    pair_tell(pair, "bead %u joins %u-%u with %u-%u here, and %u-%u with %u-%u there", number,
              one[0].first, one[0].last, one[1].first, one[1].last, other[0].first, other[0].last,
              other[1].first, other[1].last);
  }
  tell_rest(pair, "bead", differences);
  tell_sizes(pair, "bead", cwbc_alignment_beads(here), cwbc_alignment_beads(there));
  return true;
}

bool diff_content(Pair *pair, GError **error) {
  const CwbcAttributeKind kind = pair->attributes[HERE]->kind;
  if (kind == CWBC_COLUMN) return diff_columns(pair, error);
  return kind == CWBC_STRUCTURE ? diff_structures(pair, error) : diff_alignments(pair, error);
}

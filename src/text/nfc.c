/* Composes text into Unicode's normal form C (NFC).
 *
 * One letter can be written in several ways. Vietnamese ệ is U+1EC7, or ê with a dot below, or e
 * with both marks in either order. NFC makes them the same in three steps:
 *
 *   given                                    U+00EA U+0323
 *   1 decompose                              e U+0302 U+0323
 *   2 sort the marks by combining class      e U+0323 U+0302   (below is 220, above is 230)
 *   3 join each mark to the base, if a       U+1EB9 U+0302, and then U+1EC7
 *     character exists for the pair
 *
 * The code calls a combining class a rank; a base character has rank 0. A mark cannot join the base
 * past another mark of the same rank.
 *
 * Nearly all text is composed already. So nfc_is_certain() first looks, without allocating, for
 * anything that the steps might change. Only then are they run, on one cluster at a time: a base
 * character and what may join it. Only sorting the marks of one cluster takes more than linear
 * time. */
#include "text/nfc.h"

typedef enum {
  CLASS_UNKNOWN,
  CLASS_BASE,     /* joins nothing before it */
  CLASS_COMPOSED, /* likewise, but has parts between which a later mark may belong */
  CLASS_JOINING,  /* may join or swap with what is before it */
  CLASS_UNSTABLE, /* is left to the full algorithm */
} NfcClass;

enum { FIRST_JAMO_VOWEL = 0x1160, LAST_JAMO = 0x11FF, LAST_CACHED = 0xFFFF };

static NfcClass classify(gunichar character) {
  if (character >= FIRST_JAMO_VOWEL && character <= LAST_JAMO) return CLASS_UNSTABLE;
  /* In the basic plane only marks and jamo join. Beyond it, new scripts have letters that do. */
  const bool joins = character > LAST_CACHED || g_unichar_ismark(character) ||
                     g_unichar_combining_class(character) != 0;
  gunichar first = 0;
  gunichar second = 0;
  gunichar again = 0;
  if (!g_unichar_decompose(character, &first, &second)) return joins ? CLASS_JOINING : CLASS_BASE;
  const bool returns = g_unichar_compose(first, second, &again) && again == character;
  return returns && !joins ? CLASS_COMPOSED : CLASS_UNSTABLE;
}

static inline NfcClass class_of(NfcCache *cache, gunichar character) {
  if (character < 0x80) return CLASS_BASE;
  if (!cache || character > LAST_CACHED) return classify(character);
  uint8_t *known = &cache->classes[character];
  if (*known == CLASS_UNKNOWN) *known = (uint8_t)classify(character);
  return (NfcClass)*known;
}

static inline gunichar next_character(const char *text, size_t *at) {
  const uint8_t *bytes = (const uint8_t *)text + *at;
  const gunichar lead = bytes[0];
  const size_t length = lead < 0x80 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  gunichar character = length == 1 ? lead : lead & (0x7FU >> length);
  for (size_t i = 1; i < length; i++) character = character << 6 | (bytes[i] & 0x3FU);
  *at += length;
  return character;
}

bool nfc_is_certain(NfcCache *cache, const char *text, size_t length) {
  gunichar base = 0;
  bool base_has_parts = false;
  int last_rank = 0;
  for (size_t at = 0; at < length;) {
    const gunichar character = next_character(text, &at);
    const NfcClass class = class_of(cache, character);
    int rank = 0;
    if (G_UNLIKELY(class >= CLASS_JOINING)) {
      gunichar joined = 0;
      rank = g_unichar_combining_class(character);
      if (class == CLASS_UNSTABLE || g_unichar_compose(base, character, &joined)) return false;
      if (rank != 0 && (rank < last_rank || base_has_parts)) return false;
    }
    if (rank == 0) {
      base = character;
      base_has_parts = class == CLASS_COMPOSED;
    }
    last_rank = rank;
  }
  return true;
}

/* ---- The full algorithm, for one base character and what follows it ---- */

static int compare_ranks(const void *a, const void *b, G_GNUC_UNUSED void *data) {
  return g_unichar_combining_class(*(const gunichar *)a) -
         g_unichar_combining_class(*(const gunichar *)b);
}

static void order_marks(gunichar *parts, size_t count) {
  for (size_t first = 0; first < count; first++) {
    size_t end = first;
    while (end < count && g_unichar_combining_class(parts[end]) != 0) end++;
    /* GLib's sort is stable, as it has to be here. */
    if (end - first > 1) {
      g_qsort_with_data(parts + first, (int)(end - first), sizeof *parts, compare_ranks, NULL);
    }
    first = end;
  }
}

static size_t join_parts(gunichar *parts, size_t count) {
  size_t kept = 0;
  size_t base = 0;
  int last_rank = 0;
  for (size_t i = 0; i < count; i++) {
    const int rank = g_unichar_combining_class(parts[i]);
    const bool reaches_base = kept > 0 && (last_rank == 0 || last_rank < rank);
    gunichar joined = 0;
    if (reaches_base && g_unichar_compose(parts[base], parts[i], &joined)) {
      parts[base] = joined;
      continue;
    }
    if (rank == 0) base = kept;
    parts[kept++] = parts[i];
    last_rank = rank;
  }
  return kept;
}

static void flush_cluster(Buffer *cluster, Buffer *result) {
  gunichar *parts = BUFFER_ITEMS(cluster, gunichar);
  order_marks(parts, BUFFER_COUNT(cluster, gunichar));
  const size_t count = join_parts(parts, BUFFER_COUNT(cluster, gunichar));
  for (size_t i = 0; i < count; i++) {
    char bytes[6];
    buffer_append(result, bytes, (size_t)g_unichar_to_utf8(parts[i], bytes));
  }
  cluster->size = 0;
}

void nfc_compose(NfcCache *cache, Buffer *text, size_t from) {
  if (text->failed || from == text->size) return;
  if (nfc_is_certain(cache, text->data + from, text->size - from)) return;
  g_auto(Buffer) cluster = {0};
  g_auto(Buffer) result = {0};
  for (size_t at = from; at < text->size;) {
    const gunichar character = next_character(text->data, &at);
    if (class_of(cache, character) < CLASS_JOINING) flush_cluster(&cluster, &result);
    gunichar parts[G_UNICHAR_MAX_DECOMPOSITION_LENGTH];
    const size_t count = g_unichar_fully_decompose(character, FALSE, parts, G_N_ELEMENTS(parts));
    buffer_append(&cluster, parts, count * sizeof *parts);
  }
  flush_cluster(&cluster, &result);
  text->size = from;
  buffer_append(text, result.data, result.size);
  text->failed |= cluster.failed || result.failed;
}

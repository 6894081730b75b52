/* Finds out whether the corpus that an alignment points into has changed since it was aligned.
 *
 * A sample of its words in the manifest settles that. Without one there is only evidence:
 *
 *     content   the .alg ends with another size, which appending does not explain; or the beads lie
 *               on the boundaries of a structure here, but not on those of its namesake there
 *     time      the other corpus was encoded after the alignment
 *
 * Beads may have been made so on purpose, and any copy has new times. So each kind alone is a note,
 * and the two together are a fault. A wrong size is always a fault, but without the evidence of
 * time it counts as damage to the .alg, which the .alx can repair. */
#include "corpus/attributes.h"
#include "io/paths.h"
#include "verify/examine.h"
#include "verify/word_sample.h"

/* ---- Opening it ---- */

/* Where to look for aligned corpora: also beside an entry that was given by its path. */
static char *registries_of_targets(const char *registry, const RegistryEntry *entry) {
  g_auto(GStrv) folders = registry_folders(registry);
  g_autofree char *usual = g_strjoinv(":", folders);
  g_autofree char *own = registry_folder_of(registry, entry);
  const bool is_elsewhere = entry->text && !g_strv_contains((const char *const *)folders, own);
  return is_elsewhere ? g_strjoin(":", own, usual, NULL) : g_steal_pointer(&usual);
}

AlignedCorpus aligned_corpus_open(const Examination *examination, const char *name) {
  g_autofree char *registries = registries_of_targets(examination->registry, examination->entry);
  /* An alignment is called by its target's name, which must not be taken for a path. */
  g_autoptr(RegistryEntry) entry = registry_lookup(registries, name, NULL);
  CwbcCorpus *corpus = entry ? cwbc_corpus_open(NULL, entry->path, NULL) : NULL;
  CwbcColumn *words = corpus ? open_words(corpus_entry(corpus), NULL) : NULL;
  return (AlignedCorpus){corpus, words, words ? cwbc_column_tokens(words) : CWBC_NONE};
}

void aligned_corpus_clear(AlignedCorpus *target) {
  attribute_close(target->words);
  cwbc_corpus_close(target->corpus);
}

/* ---- The boundaries of structures ---- */

static CwbcStructure *open_regions(const RegistryAttribute *attribute) {
  if (!attribute || attribute->kind != CWBC_STRUCTURE) return NULL;
  return structure_open(attribute->name, &attribute->paths, COMPONENT_BIT(COMPONENT_STRUC), NULL);
}

/* The region that holds a position; else one that starts and ends nowhere. */
static CwbcRange region_around(const CwbcStructure *structure, uint32_t position) {
  const uint32_t number = cwbc_structure_at(structure, position);
  CwbcRange region;
  const bool found = number != CWBC_NONE && cwbc_structure_region(structure, number, &region, NULL);
  return found ? region : (CwbcRange){CWBC_NONE, CWBC_NONE};
}

/* The first of a sample of beads that does not start and end with regions, or CWBC_NONE. */
static uint32_t find_stray_bead(const CwbcAlignment *alignment, const CwbcStructure *structure,
                                bool in_target) {
  const uint32_t beads = cwbc_alignment_beads(alignment);
  for (uint32_t i = 0; i < MIN(beads, SAMPLE_SIZE); i++) {
    const uint32_t number = sampled_number(i, beads);
    CwbcRange sides[2];
    if (!cwbc_alignment_bead(alignment, number, &sides[0], &sides[1], NULL)) continue;
    const CwbcRange range = sides[in_target];
    if (region_around(structure, range.first).first != range.first ||
        region_around(structure, range.last).last != range.last) {
      return number;
    }
  }
  return CWBC_NONE;
}

/* NULL if the beads follow some structure in both corpora, or none in this one. A structure with a
 * region for each token proves nothing. */
static char *describe_stray_beads(const Examination *examination, const ExaminedAttribute *examined,
                                  const AlignedCorpus *target) {
  const char *name = examined->attribute->name;
  g_autoptr(CwbcAlignment) alignment =
      alignment_open(name, &examined->attribute->paths, examined->stored.present, NULL);
  g_autofree char *finding = NULL;
  for (guint i = 0; alignment && i < examination->entry->attributes->len; i++) {
    const RegistryAttribute *own = examination->entry->attributes->pdata[i];
    g_autoptr(CwbcStructure) there = open_regions(
        registry_entry_attribute(corpus_entry(target->corpus), CWBC_STRUCTURE, own->name));
    g_autoptr(CwbcStructure) here = there ? open_regions(own) : NULL;
    if (!here || cwbc_structure_regions(there) >= target->tokens ||
        find_stray_bead(alignment, here, false) != CWBC_NONE) {
      continue;
    }
    const uint32_t stray = find_stray_bead(alignment, there, true);
    if (stray == CWBC_NONE) return NULL;
    if (finding) continue;
    finding = g_strdup_printf("bead %u lies on the boundaries of '%s' here, but not in %s", stray,
                              own->name, name);
  }
  return g_steal_pointer(&finding);
}

/* Appending continues no region. */
static bool may_have_grown_from(const AlignedCorpus *target, uint32_t tokens) {
  const GPtrArray *attributes = corpus_entry(target->corpus)->attributes;
  if (tokens >= target->tokens) return false;
  for (guint i = 0; i < attributes->len; i++) {
    g_autoptr(CwbcStructure) structure = open_regions(attributes->pdata[i]);
    if (structure && region_around(structure, tokens).first < tokens) return false;
  }
  return true;
}

/* ---- The verdict ---- */

static Component file_of_beads(const ExaminedAttribute *examined) {
  return examined_has(examined, COMPONENT_XALIGN) ? COMPONENT_XALIGN : COMPONENT_ALIGN;
}

/* Takes over `evidence`. */
static void blame_stale(ExaminedAttribute *examined, char *evidence) {
  examined_blame(examined, file_of_beads(examined), "is stale: %s", evidence);
  g_free(evidence);
  examined->remedy = g_strdup("Align the corpora again, and give the result to cwb-align-encode.");
  examined->may_be_intended = true;
}

static WordSample recorded_sample(const Examination *examination,
                                  const ExaminedAttribute *examined) {
  const Component file = file_of_beads(examined);
  if (!(examined->coverage.vouched & COMPONENT_BIT(file))) return (WordSample){0};
  const char *name = name_in_folder(examined->attribute->paths.of[file], examination->seal.folder);
  return manifest_file(examination->seal.manifest, name)->target;
}

static void compare_with_sample(ExaminedAttribute *examined, const AlignedCorpus *target,
                                WordSample recorded) {
  const char *name = examined->attribute->name;
  if (target->tokens < recorded.tokens) {
    blame_stale(examined, g_strdup_printf("%s has %u tokens, but had %u when it was aligned", name,
                                          target->tokens, recorded.tokens));
    return;
  }
  examined->target = word_sample_of(corpus_entry(target->corpus), target->words, recorded.tokens);
  if (examined->target.tokens == 0) {
    examined->note = g_strdup("was not held against the corpus of that name, which is damaged");
  } else if (examined->target.crc != recorded.crc) {
    blame_stale(examined, g_strdup_printf("%s has other words than when it was aligned", name));
  }
}

static bool was_encoded_since(const ExaminedAttribute *examined, const AlignedCorpus *target) {
  return target->words->stored.modified[COMPONENT_LEXICON] >
         examined->stored.modified[file_of_beads(examined)];
}

static void weigh_beads(const Examination *examination, ExaminedAttribute *examined,
                        const AlignedCorpus *target) {
  const char *name = examined->attribute->name;
  const bool is_later = was_encoded_since(examined, target);
  g_autofree char *stray = describe_stray_beads(examination, examined, target);
  if (stray && is_later && !examination->trusts_owner) {
    blame_stale(examined, g_strdup_printf("%s, which has been encoded since", stray));
  } else if (stray) {
    examined->note = g_strdup_printf("may not fit the corpus of that name: %s", stray);
  } else if (is_later) {
    examined->note = g_strdup_printf(
        "is older than the corpus of that name; align them again if the text of %s was changed",
        name);
  }
}

/* Returns the size that the target had when it was aligned. */
static uint32_t weigh_evidence(const Examination *examination, ExaminedAttribute *examined,
                               const AlignedCorpus *target, uint32_t stated) {
  const bool fits = stated == target->tokens || may_have_grown_from(target, stated) ||
                    (examination->trusts_owner && stated < target->tokens);
  const bool is_believed = examined->coverage.vouched & COMPONENT_BIT(COMPONENT_ALIGN) ||
                           (was_encoded_since(examined, target) && !examination->trusts_owner);
  const bool stands_alone = file_of_beads(examined) == COMPONENT_ALIGN;
  if (stated == CWBC_NONE || fits || !(is_believed || stands_alone)) {
    weigh_beads(examination, examined, target);
    return fits ? stated : target->tokens;
  }
  blame_stale(examined, g_strdup_printf("%s has %u tokens, but had %u according to %s",
                                        examined->attribute->name, target->tokens, stated,
                                        stored_file_name(&examined->stored, COMPONENT_ALIGN)));
  /* The last bead of an .alg reaches to the stated size, and none may pass the end. */
  examined->may_be_intended = !stands_alone || stated < target->tokens;
  return stated;
}

uint32_t examine_target(const Examination *examination, ExaminedAttribute *examined,
                        const AlignedCorpus *target, uint32_t stated) {
  const WordSample recorded = recorded_sample(examination, examined);
  if (recorded.tokens > 0) {
    compare_with_sample(examined, target, recorded);
    return recorded.tokens;
  }
  const uint32_t tokens = weigh_evidence(examination, examined, target, stated);
  examined->target = word_sample_of(corpus_entry(target->corpus), target->words, tokens);
  return tokens;
}

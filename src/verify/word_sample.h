/* A cheap way to recognise the corpus that an alignment points into: a CRC of its words at evenly
 * spread positions. A token that comes or goes moves all later ones, and the last is always among
 * them. The sample depends neither on ids, compression and charset, nor on what is appended later.
 * Manifests store it, so the method is fixed; cwbc-manifest(5) gives it. */
#ifndef CWBC_VERIFY_WORD_SAMPLE_H
#define CWBC_VERIFY_WORD_SAMPLE_H

#include "corpus/corpus.h"

enum { SAMPLE_SIZE = 4096 };

/* Of `count` things, the one that is number `index` in a sample of at most SAMPLE_SIZE. */
static inline uint32_t sampled_number(uint32_t index, uint32_t count) {
  if (count <= SAMPLE_SIZE) return index;
  return (uint32_t)((uint64_t)index * (count - 1) / (SAMPLE_SIZE - 1));
}

/* Opens the column "word", or else the first. */
CHECKED CwbcColumn *open_words(const RegistryEntry *entry, GError **error);

/* Samples the first `tokens` of the entry's `words`. The result is {0} if they cannot be read. */
WordSample word_sample_of(const RegistryEntry *entry, const CwbcColumn *words, uint32_t tokens);

/* Puts the sample into the records that those of an alignment's files in `folder` have. */
void word_sample_record(WordSample sample, const ComponentPaths *paths, const char *folder,
                        Manifest *manifest);

#endif

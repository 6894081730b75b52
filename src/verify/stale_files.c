/* Tells by times and sizes whether derived files are left from an earlier encoding. */
#include "verify/stale_files.h"

#include "format/huffman.h"

/* An encoder finishes its three files together, but damage gives one file a new time, and a copy
 * mixes them with the others. A copy in the order of the names is given away by .lexicon.srt, which
 * therefore has to exist. */
bool was_encoded_after(const Stored *column, ComponentSet files) {
  if (!stored_has(column, COMPONENTS_ENCODED | COMPONENT_BIT(COMPONENT_LEXSRT))) return false;
  const int64_t *modified = column->modified;
  const int64_t first =
      MIN(modified[COMPONENT_CORPUS], MIN(modified[COMPONENT_LEXICON], modified[COMPONENT_LEXIDX]));
  const int64_t last =
      MAX(modified[COMPONENT_CORPUS], MAX(modified[COMPONENT_LEXICON], modified[COMPONENT_LEXIDX]));
  const int64_t seconds_taken = last / SECOND - first / SECOND;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(column->present & ~(ComponentSet)COMPONENTS_ENCODED & COMPONENT_BIT(component))) continue;
    const int64_t time = modified[component];
    const bool before = time < first && first / SECOND - time / SECOND + 1 >= seconds_taken;
    if (!before && (files & COMPONENT_BIT(component) || time <= last)) return false;
  }
  return true;
}

bool has_tables_of_other_lexicon(const Stored *column, uint32_t types) {
  static const Component TABLES[] = {COMPONENT_LEXSRT, COMPONENT_FREQS, COMPONENT_REVCIDX,
                                     COMPONENT_CRCIDX, COMPONENT_CISCODE};
  uint64_t other_size = 0;
  size_t count = 0;
  for (size_t i = 0; i < G_N_ELEMENTS(TABLES); i++) {
    if (!stored_has(column, COMPONENT_BIT(TABLES[i]))) continue;
    const size_t head = TABLES[i] == COMPONENT_CISCODE ? sizeof(HuffmanLayout) : 0;
    const uint64_t size = column->listed_sizes[TABLES[i]] - head;
    if (size == 4 * (uint64_t)types) continue;
    if (size == 0 || size % 4 != 0 || (count > 0 && size != other_size)) return false;
    other_size = size;
    count++;
  }
  return count > 1;
}

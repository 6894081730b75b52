#include "index/count.h"

#include "base/burst.h"
#include "base/memory.h"
#include "index/chunks.h"

enum { INTS_PER_CACHE_LINE = 16 };

/* Each worker counts in a table of its own; the first one's becomes the result. */
typedef struct {
  uint32_t *result, *others;
  size_t stride;
} Tables;

ALWAYS_INLINE void count_ids(const uint32_t *ids, uint32_t *counts, size_t i, size_t size) {
  uint32_t burst[BURST];
  FOR_BURST(k, size) burst[k] = ids[i + k];
  FOR_BURST(k, size) counts[burst[k]]++;
}

static bool count_chunk(void *data, const Chunk *chunk, GError **error G_GNUC_UNUSED) {
  const Tables *tables = data;
  uint32_t *counts =
      chunk->worker == 0 ? tables->result : tables->others + (chunk->worker - 1) * tables->stride;
  const uint32_t *ids = chunk->ids;
  IN_BURSTS(chunk->size, count_ids, ids, counts);
  return true;
}

uint32_t *count_tokens_in(Crew *crew, const TokenStream *tokens, uint32_t types, GError **error) {
  const size_t stride = (size_t)types + INTS_PER_CACHE_LINE;
  const size_t worker_ints = stride + chunk_tokens(crew->context);
  const size_t worker_memory = crew_memory(crew->context) / crew->lanes / sizeof(uint32_t);
  /* A further table must fit, and count more tokens than it has entries to add up. */
  const CwbcContext team = crew_team(crew, MIN(worker_memory, tokens->size) / worker_ints);

  auto_array uint32_t *result = array_new(types, sizeof *result, error);
  auto_array uint32_t *others = array_new((team.threads - 1) * stride, sizeof *others, error);
  Tables tables = {result, others, stride};
  if (!result || !others ||
      !for_each_chunk(crew, &team, tokens, 0, tokens->size, count_chunk, &tables, error)) {
    return NULL;
  }
  for (size_t table = 0; table + 1 < team.threads; table++) {
    for (uint32_t id = 0; id < types; id++) result[id] += others[table * stride + id];
  }
  return g_steal_pointer(&result);
}

uint32_t *count_tokens(CwbcContext *context, const TokenStream *tokens, uint32_t types,
                       GError **error) {
  Crew crew = {context, "counting", tokens->size, .work = tokens->size, .lanes = 1};
  return count_tokens_in(&crew, tokens, types, error);
}

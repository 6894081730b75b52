/* Computes digests, which show whether a column's tokens and its index say the same.
 *
 * The tokens give the id at each position, and the index the positions of each id. To compare
 * them directly, one would have to be inverted in memory. Instead each is reduced to a sum that
 * has a term for each token: a hash h of its position, times the weight 2 * id + 1, modulo 2^64.
 * The order of the terms does not matter, so each file is read from front to back, in parts on
 * several threads:
 *
 *     tokens   1 0 1                    h(0) * 3  +  h(1) * 1  +  h(2) * 3
 *     index    id 0: 1;  id 1: 0 2      h(1) * 1  +  (h(0) + h(2)) * 3
 *
 * The hash is a bijection and the weights are odd, so changing one position in an index always
 * changes the sum. The hash also has a random key: whatever the damage, two different columns
 * share a digest with a chance of about one in 2^32 at most.
 *
 * An index must list each position once. That is tested without a second file: its hashes,
 * unweighted, must add up to h(0) + ... + h(tokens - 1). */
#include "verify/digest.h"

#include "base/parallel.h"

enum {
  CHUNK_TOKENS = 1 << 16,   /* tokens that are read at once; they stay in the L2 cache */
  TASK_POSITIONS = 1 << 19, /* positions in one task, unless a type has more */
  POSITIONS_AT_ONCE = 2048, /* positions that are read at once */
  /* Each task counts in an array of its own. If these would exceed this many bytes together,
   * there are fewer tasks. */
  COUNTING_MEMORY = 256 << 20,
};

Digester digester_new(const CwbcContext *context) {
  return (Digester){.context = context, .key = (uint64_t)g_random_int() << 32 | g_random_int()};
}

/* A bijection, made of the two rounds of SplitMix64. */
ALWAYS_INLINE uint64_t position_hash(uint64_t key, uint64_t position) {
  uint64_t hash = (position + key) * UINT64_C(0xBF58476D1CE4E5B9);
  hash = (hash ^ hash >> 31) * UINT64_C(0x94D049BB133111EB);
  return hash ^ hash >> 29;
}

ALWAYS_INLINE uint64_t weight(uint32_t id) { return 2 * (uint64_t)id + 1; }

/* ---- Tokens ---- */

/* What a chunk says about whether the types first occur in the order of their ids. In 0 1 5 2 6,
 * the id 5 is in order only if 0 to 4 have occurred in earlier chunks: `assumed` is 5, `reached`
 * 7. */
typedef struct {
  uint32_t assumed; /* so many types must have occurred before it */
  uint32_t reached; /* its highest id, plus one */
} FirstOccurrences;

typedef struct {
  const Digester *digester;
  const TokenView *view;
  size_t chunks, tasks;
  uint32_t *counts[LIMIT_THREADS];
  FirstOccurrences *firsts;
  _Atomic uint64_t digest;
} TokenPass;

static void digest_chunk(TokenPass *pass, size_t chunk, const uint32_t *ids, size_t count,
                         uint32_t *restrict counts) {
  const uint64_t key = pass->digester->key + chunk * CHUNK_TOKENS;
  uint64_t digest = 0;
  FirstOccurrences first = {0};
  for (size_t i = 0; i < count; i++) {
    const uint32_t id = ids[i];
    digest += position_hash(key, i) * weight(id);
    counts[id]++;
    if (G_LIKELY(id < first.reached)) continue;
    if (id > first.reached) first.assumed = id;
    first.reached = id + 1;
  }
  pass->firsts[chunk] = first;
  pass->digest += digest;
}

/* A task takes successive chunks, so that the fault which is reported is the first in the file. */
static bool digest_chunks(void *data, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  TokenPass *pass = data;
  auto_array uint32_t *ids = array_new(MIN(CHUNK_TOKENS, pass->view->tokens), sizeof *ids, error);
  pass->counts[task] = array_new(pass->view->types, sizeof(uint32_t), error);
  if (!ids || !pass->counts[task]) return false;
  const size_t end = (task + 1) * pass->chunks / pass->tasks;
  for (size_t chunk = task * pass->chunks / pass->tasks; chunk < end; chunk++) {
    const uint32_t first = (uint32_t)(chunk * CHUNK_TOKENS);
    const size_t count = MIN(CHUNK_TOKENS, pass->view->tokens - first);
    if (!context_continue(pass->digester->context, error) ||
        !view_read_tokens(pass->view, first, count, ids, error)) {
      return false;
    }
    digest_chunk(pass, chunk, ids, count, pass->counts[task]);
  }
  return true;
}

static bool is_regular(const TokenPass *pass) {
  uint32_t seen = 0;
  for (size_t chunk = 0; chunk < pass->chunks; chunk++) {
    if (pass->firsts[chunk].assumed > seen) return false;
    seen = MAX(seen, pass->firsts[chunk].reached);
  }
  return seen == pass->view->types;
}

bool digest_tokens(const Digester *digester, const TokenView *view, TokenSummary *summary,
                   GError **error) {
  const size_t chunks = ((size_t)view->tokens + CHUNK_TOKENS - 1) / CHUNK_TOKENS;
  const size_t affordable = COUNTING_MEMORY / (sizeof(uint32_t) * view->types + 1);
  const size_t tasks = MAX(1, MIN(digester->context->threads, MIN(chunks, affordable)));
  auto_array FirstOccurrences *firsts = array_new(chunks, sizeof *firsts, error);
  TokenPass pass = {digester, view, chunks, tasks, .firsts = firsts};
  const bool done = firsts && parallel_for(digester->context, tasks, digest_chunks, &pass, error);
  if (done) {
    uint32_t *total = g_steal_pointer(&pass.counts[0]);
    for (size_t task = 1; task < tasks; task++) {
      for (uint32_t id = 0; id < view->types; id++) total[id] += pass.counts[task][id];
    }
    *summary = (TokenSummary){pass.digest, total, is_regular(&pass)};
  }
  for (size_t task = 0; task < tasks; task++) array_free(pass.counts[task]);
  return done;
}

/* ---- Indexes ---- */

typedef struct {
  const Digester *digester;
  const TokenView *view;
  const uint32_t *first_ids; /* of each task, and then the number of types */
  _Atomic uint64_t digest;
  _Atomic uint64_t hashes; /* the digest, if all weights were 1 */
  _Atomic bool irregular;
} IndexPass;

static size_t run_offset(const TokenView *view, const RunCursor *run) {
  return (size_t)(run->at.bytes - view->data->data) + (size_t)(run->at.bit / 8);
}

/* Takes the data from `*kept` up to the cursor out of the resident memory. */
static bool release_behind(const IndexPass *pass, const RunCursor *run, size_t *kept,
                           GError **error) {
  const size_t reached = run_offset(pass->view, run);
  mapped_file_release(pass->view->data, *kept, reached - *kept);
  *kept = reached;
  return context_continue(pass->digester->context, error);
}

/* `first` receives the run's first position, if it has one. */
static bool hash_run(const IndexPass *pass, RunCursor *run, size_t *kept, uint64_t *hashes,
                     int64_t *first, GError **error) {
  const uint64_t key = pass->digester->key;
  uint64_t sum = 0;
  for (size_t reads = 1; run->left > 0; reads++) {
    uint32_t positions[POSITIONS_AT_ONCE];
    const size_t count = MIN(POSITIONS_AT_ONCE, run->left);
    if (!view_read_run(pass->view, run, count, positions, error)) return false;
    if (reads == 1) *first = positions[0];
    for (size_t i = 0; i < count; i++) sum += position_hash(key, positions[i]);
    if (reads % (TASK_POSITIONS / POSITIONS_AT_ONCE) == 0 &&
        !release_behind(pass, run, kept, error))
      return false;
  }
  *hashes = sum;
  return true;
}

/* The first position of the type before `id`, or -1. A fault is left to that type's own task. */
static int64_t first_before(const TokenView *view, GolombCache *codes, uint32_t id) {
  RunCursor run;
  uint32_t position = 0;
  const bool found = id > 0 && view_start_run(view, codes, id - 1, &run, NULL) && run.left > 0 &&
                     view_read_run(view, &run, 1, &position, NULL);
  return found ? (int64_t)position : -1;
}

static bool digest_types(void *data, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  IndexPass *pass = data;
  GolombCache codes = {.tokens = pass->view->tokens};
  uint64_t digest = 0;
  uint64_t hashes = 0;
  size_t kept = 0;
  int64_t previous = first_before(pass->view, &codes, pass->first_ids[task]);
  for (uint32_t id = pass->first_ids[task]; id < pass->first_ids[task + 1]; id++) {
    RunCursor run;
    uint64_t sum = 0;
    int64_t first = -1;
    if (!view_start_run(pass->view, &codes, id, &run, error)) return false;
    if (id == pass->first_ids[task]) kept = run_offset(pass->view, &run);
    if (!hash_run(pass, &run, &kept, &sum, &first, error)) return false;
    if (first <= previous) pass->irregular = true;
    previous = first;
    if (id + 1 == pass->first_ids[task + 1] && !release_behind(pass, &run, &kept, error))
      return false;
    hashes += sum;
    digest += sum * weight(id);
  }
  pass->digest += digest;
  pass->hashes += hashes;
  return true;
}

/* Cuts the ids into ranges of about TASK_POSITIONS positions, and lists where each starts. */
static GArray *split_types(const TokenView *view) {
  GArray *first_ids = g_array_new(FALSE, FALSE, sizeof(uint32_t));
  uint64_t load = TASK_POSITIONS;
  for (uint32_t id = 0; id < view->types; id++) {
    if (load >= TASK_POSITIONS) {
      g_array_append_val(first_ids, id);
      load = 0;
    }
    load += view->frequencies[id];
  }
  return g_array_append_vals(first_ids, &view->types, 1);
}

/* The sum of the hashes of all positions. The columns of a corpus have one size, so it is kept. */
static uint64_t all_hashes(Digester *digester, uint32_t tokens) {
  if (digester->summed != tokens) {
    uint64_t sum = 0;
    for (uint32_t position = 0; position < tokens; position++) {
      sum += position_hash(digester->key, position);
    }
    digester->summed = tokens;
    digester->sum = sum;
  }
  return digester->sum;
}

bool digest_runs(Digester *digester, const TokenView *view, TokenSummary *summary, GError **error) {
  g_autoptr(GArray) first_ids = split_types(view);
  IndexPass pass = {digester, view, .first_ids = &g_array_index(first_ids, uint32_t, 0)};
  if (!parallel_for(digester->context, first_ids->len - 1, digest_types, &pass, error))
    return false;
  *summary = (TokenSummary){pass.digest, .regular = !pass.irregular};
  return pass.hashes == all_hashes(digester, view->tokens) ||
         file_fault(error, "is damaged: it lists some positions twice, and others not at all");
}

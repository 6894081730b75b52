#include "verify/digest.h"

#include "base/parallel.h"

enum {
  STRETCH = 1 << 16, /* tokens that are read at once; they stay in the L2 cache */
  SHARE = 1 << 19,   /* positions in one task, unless a type has more */
  PIECE = 2048,      /* positions that are read at once */
  /* Each lane counts in an array of its own. Beyond this many bytes there are fewer lanes. */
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

/* What a stretch of tokens says about the order in which types first occur. */
typedef struct {
  uint32_t assumed; /* so many types must have occurred before it */
  uint32_t reached; /* its highest id, plus one */
} Novelty;

typedef struct {
  const Digester *digester;
  const TokenView *view;
  size_t stretches, lanes;
  uint32_t *counts[LIMIT_THREADS];
  Novelty *novelties;
  _Atomic uint64_t digest;
} TokenJob;

static void tally_stretch(TokenJob *job, size_t stretch, const uint32_t *ids, size_t count,
                          uint32_t *restrict counts) {
  const uint64_t key = job->digester->key + stretch * STRETCH;
  uint64_t digest = 0;
  Novelty novelty = {0};
  for (size_t i = 0; i < count; i++) {
    const uint32_t id = ids[i];
    digest += position_hash(key, i) * weight(id);
    counts[id]++;
    if (G_LIKELY(id < novelty.reached)) continue;
    if (id > novelty.reached) novelty.assumed = id;
    novelty.reached = id + 1;
  }
  job->novelties[stretch] = novelty;
  job->digest += digest;
}

/* A lane takes stretches that follow one another, so the first finding is that of the lowest. */
static bool tally_lane(void *data, size_t lane, G_GNUC_UNUSED size_t worker, GError **error) {
  TokenJob *job = data;
  auto_array uint32_t *ids = array_new(MIN(STRETCH, job->view->tokens), sizeof *ids, error);
  job->counts[lane] = array_new(job->view->types, sizeof(uint32_t), error);
  if (!ids || !job->counts[lane]) return false;
  const size_t end = (lane + 1) * job->stretches / job->lanes;
  for (size_t stretch = lane * job->stretches / job->lanes; stretch < end; stretch++) {
    const uint32_t first = (uint32_t)(stretch * STRETCH);
    const size_t count = MIN(STRETCH, job->view->tokens - first);
    if (!context_continue(job->digester->context, error) ||
        !view_read_tokens(job->view, first, count, ids, error)) {
      return false;
    }
    tally_stretch(job, stretch, ids, count, job->counts[lane]);
  }
  return true;
}

static bool is_regular(const TokenJob *job) {
  uint32_t seen = 0;
  for (size_t stretch = 0; stretch < job->stretches; stretch++) {
    if (job->novelties[stretch].assumed > seen) return false;
    seen = MAX(seen, job->novelties[stretch].reached);
  }
  return seen == job->view->types;
}

bool digest_tokens(const Digester *digester, const TokenView *view, Tally *tally, GError **error) {
  const size_t stretches = ((size_t)view->tokens + STRETCH - 1) / STRETCH;
  const size_t affordable = COUNTING_MEMORY / (sizeof(uint32_t) * view->types + 1);
  const size_t lanes = MAX(1, MIN(digester->context->threads, MIN(stretches, affordable)));
  auto_array Novelty *novelties = array_new(stretches, sizeof *novelties, error);
  TokenJob job = {digester, view, stretches, lanes, .novelties = novelties};
  const bool done = novelties && parallel_for(digester->context, lanes, tally_lane, &job, error);
  if (done) {
    uint32_t *total = g_steal_pointer(&job.counts[0]);
    for (size_t lane = 1; lane < lanes; lane++) {
      for (uint32_t id = 0; id < view->types; id++) total[id] += job.counts[lane][id];
    }
    *tally = (Tally){job.digest, total, is_regular(&job)};
  }
  for (size_t lane = 0; lane < lanes; lane++) array_free(job.counts[lane]);
  return done;
}

/* ---- Runs ---- */

typedef struct {
  const Digester *digester;
  const TokenView *view;
  const uint32_t *first_ids; /* of each task, and then the number of types */
  _Atomic uint64_t digest;
  _Atomic uint64_t hashes; /* the digest, if all weights were 1 */
} RunJob;

static size_t run_offset(const TokenView *view, const Run *run) {
  return (size_t)(run->at.bytes - view->data->data) + (size_t)(run->at.bit / 8);
}

/* Lets go of the data from `*kept` up to the run's place. */
static bool release_behind(const RunJob *job, const Run *run, size_t *kept, GError **error) {
  const size_t reached = run_offset(job->view, run);
  mapped_file_release(job->view->data, *kept, reached - *kept);
  *kept = reached;
  return context_continue(job->digester->context, error);
}

static bool hash_run(const RunJob *job, Run *run, size_t *kept, uint64_t *hashes, GError **error) {
  const uint64_t key = job->digester->key;
  uint64_t sum = 0;
  for (size_t pieces = 1; run->left > 0; pieces++) {
    uint32_t positions[PIECE];
    const size_t count = MIN(PIECE, run->left);
    if (!view_read_run(job->view, run, count, positions, error)) return false;
    for (size_t i = 0; i < count; i++) sum += position_hash(key, positions[i]);
    if (pieces % (SHARE / PIECE) == 0 && !release_behind(job, run, kept, error)) return false;
  }
  *hashes = sum;
  return true;
}

static bool digest_share(void *data, size_t task, G_GNUC_UNUSED size_t worker, GError **error) {
  RunJob *job = data;
  GolombCache codes = {.tokens = job->view->tokens};
  uint64_t digest = 0;
  uint64_t hashes = 0;
  size_t kept = 0;
  for (uint32_t id = job->first_ids[task]; id < job->first_ids[task + 1]; id++) {
    Run run;
    uint64_t sum = 0;
    if (!view_start_run(job->view, &codes, id, &run, error)) return false;
    if (id == job->first_ids[task]) kept = run_offset(job->view, &run);
    if (!hash_run(job, &run, &kept, &sum, error)) return false;
    if (id + 1 == job->first_ids[task + 1] && !release_behind(job, &run, &kept, error))
      return false;
    hashes += sum;
    digest += sum * weight(id);
  }
  job->digest += digest;
  job->hashes += hashes;
  return true;
}

static GArray *share_out_types(const TokenView *view) {
  GArray *first_ids = g_array_new(FALSE, FALSE, sizeof(uint32_t));
  uint64_t load = SHARE;
  for (uint32_t id = 0; id < view->types; id++) {
    if (load >= SHARE) {
      g_array_append_val(first_ids, id);
      load = 0;
    }
    load += view->frequencies[id];
  }
  return g_array_append_vals(first_ids, &view->types, 1);
}

/* The columns of a corpus have one size, so this is mostly calculated once. */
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

bool digest_runs(Digester *digester, const TokenView *view, uint64_t *digest, GError **error) {
  g_autoptr(GArray) first_ids = share_out_types(view);
  RunJob job = {digester, view, .first_ids = &g_array_index(first_ids, uint32_t, 0)};
  if (!parallel_for(digester->context, first_ids->len - 1, digest_share, &job, error)) return false;
  *digest = job.digest;
  return job.hashes == all_hashes(digester, view->tokens) ||
         finding(error, "is damaged: it lists some positions twice, and others not at all");
}

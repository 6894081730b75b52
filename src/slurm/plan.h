/* The plan of a build on a cluster. Its work folder holds:
 *
 *   tasks.sh, task-N.sh, task-N.log    the job array; N counts the shards from 1
 *   merge.sh, merge.log                the job that follows it
 *   parts/SHARD_01, parts/registry     the parts, as corpora
 *   parts/SHARD.messages               what a task has printed on standard error
 *   parts/SHARD.done                   the same, renamed once the part is complete */
#ifndef CWBC_SLURM_PLAN_H
#define CWBC_SLURM_PLAN_H

#include "slurm/shards.h"
#include "write/location.h"

#define SLURM_PARTS "parts"
#define SLURM_MESSAGES ".messages"
#define SLURM_DONE ".done"

/* Start with the first three members set. */
typedef struct {
  CwbcContext *context;
  const CwbcBuildOptions *options;
  const CwbcSlurmOptions *slurm;

  CorpusLocation location;
  char *work;     /* absolute */
  char *flags;    /* those of build that decide how the text is read, quoted */
  GArray *files;  /* of ShardFile */
  GArray *shards; /* of Shard */
} SlurmPlan;

/* Looks at the inputs and at the parts of earlier runs, and writes nothing. */
CHECKED bool slurm_plan_make(SlurmPlan *plan, const char *const *inputs, GError **error);
void slurm_plan_clear(SlurmPlan *plan);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SlurmPlan, slurm_plan_clear)

static inline char *slurm_path(const SlurmPlan *plan, const char *name) {
  return g_build_filename(plan->work, name, NULL);
}

static inline const Shard *slurm_shard(const SlurmPlan *plan, size_t index) {
  return &g_array_index(plan->shards, Shard, index);
}

#endif

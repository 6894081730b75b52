/* The shell scripts of a build on a cluster. */
#ifndef CWBC_SLURM_SCRIPTS_H
#define CWBC_SLURM_SCRIPTS_H

#include "slurm/plan.h"

char *slurm_array_script(const SlurmPlan *plan);
char *slurm_task_script(const SlurmPlan *plan, const Shard *shard);
char *slurm_merge_script(const SlurmPlan *plan);

#endif

/* The flags of build that run it on a Slurm cluster. */
#ifndef CWBC_UTILS_SLURM_OPTIONS_H
#define CWBC_UTILS_SLURM_OPTIONS_H

#include "output_options.h"

enum {
  SLURM_ON = OUTPUT_KEYS_END,
  SLURM_TASKS,
  SLURM_SBATCH,
  SLURM_MERGE_SBATCH,
  SLURM_WORK,
  SLURM_WAIT,
  SLURM_KEYS_END,
};

/* clang-format off */
#define SLURM_OPTIONS                                                                              \
  {SLURM_ON, "slurm", NULL, "build on a Slurm cluster; --dry-run prints the scripts"},             \
  {SLURM_TASKS, "tasks", "N", "with --slurm: share the files among N tasks"},                      \
  {SLURM_SBATCH, "sbatch", "OPTIONS", "with --slurm: pass these on to sbatch"},                    \
  {SLURM_MERGE_SBATCH, "merge-sbatch", "OPTIONS", "with --slurm: and these, for the merge alone"}, \
  {SLURM_WORK, "work", "DIR", "with --slurm: keep parts and logs in DIR/NAME.slurm"},              \
  {SLURM_WAIT, "wait", NULL, "with --slurm: return when the corpus is there"}
/* clang-format on */

/* Start from {0}. */
typedef struct {
  bool given; /* any of the flags */
  bool on;
  GStrv sbatch, merge_sbatch;
  CwbcSlurmOptions options;
} SlurmFlags;

void slurm_flags_clear(SlurmFlags *flags);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SlurmFlags, slurm_flags_clear)

/* Applies the option `key`; false if it is none of those above. */
bool slurm_option(Cli *cli, int key, const char *argument, SlurmFlags *flags);

/* cwbc_build_on_slurm(), with this very program on the nodes. */
char *slurm_build(Cli *cli, const char *const *inputs, const CwbcBuildOptions *options,
                  const SlurmFlags *flags, GError **error);

#endif

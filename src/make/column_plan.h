/* What one of the indexing commands has to do for a column, judged by its files' sizes and times.
 */
#ifndef CWBC_MAKE_COLUMN_PLAN_H
#define CWBC_MAKE_COLUMN_PLAN_H

#include "format/registry.h"

enum {
  COMPONENTS_PLAIN = 1 << COMPONENT_CORPUS | COMPONENTS_PLAIN_INDEX,
};

typedef struct {
  const RegistryAttribute *attribute;
  ComponentPaths paths; /* the attribute's, except where -f names other files */
  ComponentSet present; /* none if the column has not been encoded yet */
  ComponentSet current; /* those of them that are to stay as they are */
  ComponentSet wanted;
  ComponentSet obsolete; /* plain files to remove, once the compressed ones are there */
  size_t lexicon_bytes;
  ComponentSet written; /* set by derive_columns() */
} ColumnPlan;

/* Refuses options that contradict one another. */
CHECKED bool check_index_options(const CwbcIndexOptions *options, size_t columns, GError **error);

/* Plans for plan->attribute, in place of any earlier plan. */
CHECKED bool plan_column(ColumnPlan *plan, const CwbcIndexOptions *options, GError **error);

static inline bool has_all(ComponentSet set, ComponentSet components) {
  return (set & components) == components;
}

/* The files that a compressor writes; none for any other goal. */
ComponentSet goal_compressed_files(CwbcIndexGoal goal);
/* The files to read the tokens from: the plain one, as the original, if it exists. */
ComponentSet column_plan_token_source(const ColumnPlan *plan);

#endif

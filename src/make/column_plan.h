/* What one of the indexing commands has to do for a column, judged by its files' sizes and
 * times. */
#ifndef CWBC_MAKE_COLUMN_PLAN_H
#define CWBC_MAKE_COLUMN_PLAN_H

#include "corpus/stored.h"
#include "format/registry.h"

/* ComponentSets that each hold one file. */
enum {
  CORPUS = 1 << COMPONENT_CORPUS,
  LEXSRT = 1 << COMPONENT_LEXSRT,
  FREQS = 1 << COMPONENT_FREQS
};

typedef struct {
  const RegistryAttribute *attribute;
  /* Listed, and not mapped. None is present if the column has not been encoded yet. The paths
   * are the attribute's, except where -f names other files. */
  Stored files;
  ComponentSet current; /* those of the files that are to stay as they are */
  ComponentSet wanted;
  ComponentSet obsolete; /* plain files to remove, once the compressed ones are there */
  ComponentSet written;  /* set once the plan has been carried out */
} ColumnPlan;

/* Refuses options that contradict one another. */
CHECKED bool check_index_options(const CwbcIndexOptions *options, size_t columns, GError **error);

/* Plans for plan->attribute, in place of any earlier plan. */
CHECKED bool plan_column(ColumnPlan *plan, const CwbcIndexOptions *options, GError **error);

/* The files that a compressor writes; none for any other goal. */
ComponentSet goal_compressed_files(CwbcIndexGoal goal);
/* The files to read the tokens from: the plain one, as the original, if it exists. */
ComponentSet column_plan_token_source(const ColumnPlan *plan);

#endif

/* cwbc build: survey the text, then stage its regions and columns in the target. */
#include "build/build.h"

#include "build/append.h"
#include "build/build_columns.h"
#include "build/build_cuts.h"
#include "build/findings.h"
#include "encode/store.h"

static void list_attributes(const Survey *survey, RegistryEntry *entry) {
  store_list_columns(survey->draft, entry);
  store_list_structures(survey->schema, entry);
}

static GArray *choose_stretches(const Survey *survey, const Target *target, GError **error) {
  const Draft *draft = survey->draft;
  const uint64_t size = MIN(survey->options->output.split_at, survey->context->limits.tokens);
  if (size > 0) {
    return build_choose_cuts(draft, target_first(target)->transaction, (uint32_t)size, error);
  }
  const Stretch whole = {0, draft->tokens};
  return g_array_append_vals(g_array_new(FALSE, FALSE, sizeof whole), &whole, 1);
}

static bool stage(const Survey *survey, Target *target, GError **error) {
  g_autoptr(GArray) stretches = choose_stretches(survey, target, error);
  if (!stretches) return false;
  g_autofree DraftPart *parts = g_new0(DraftPart, stretches->len);
  for (size_t i = 0; i < stretches->len; i++) {
    const Stretch stretch = g_array_index(stretches, Stretch, i);
    const TargetPart *part = target_part(target, i, error);
    if (!part) return false;
    list_attributes(survey, part->entry);
    if (!target_check_prefixes(target, part, error)) return false;
    parts[i] = (DraftPart){part->transaction, part->entry, stretch.first, stretch.end, false};
  }
  if (!store_files(survey->draft, parts, stretches->len, false, error)) return false;
  draft_drop_tag_values(survey->draft);
  for (size_t i = 0; i < stretches->len; i++) {
    if (!build_stage_columns(survey->draft, parts[i].first, parts[i].end, target,
                             target_part(target, i, error), error)) {
      return false;
    }
  }
  return true;
}

/* The survey ends here, since its scratch files must go before their transaction is committed. */
static bool fill_target(CwbcContext *context, const GPtrArray *files,
                        const CwbcBuildOptions *options, Target *target, GString *summary,
                        GError **error) {
  const TargetPart *first = target_first(target);
  g_autoptr(Survey) survey = survey_new(context, files, options, NULL, error);
  if (!survey || !survey_run(survey, first->transaction, error)) return false;
  findings_describe(survey, summary);
  if (!options->dry_run) return stage(survey, target, error);
  list_attributes(survey, first->entry);
  findings_show_commands(survey, first->entry, summary);
  return target_check_prefixes(target, first, error);
}

char *cwbc_build(CwbcContext *context, const char *const *inputs, const CwbcBuildOptions *options,
                 GError **error) {
  const CwbcBuildOptions defaults = {0};
  if (!options) options = &defaults;
  if (options->append) return append_to_corpus(context, inputs, options, error);
  g_autoptr(GPtrArray) files = build_list_inputs(context, inputs, error);
  if (!files) return NULL;
  g_autoptr(Target) target =
      target_open(context, &options->output, *inputs, options->dry_run, error);
  g_autoptr(GString) summary = g_string_new(NULL);
  if (!target || !fill_target(context, files, options, target, summary, error)) return NULL;
  if (!options->dry_run && !target_commit(target, summary, error)) return NULL;
  return g_string_free(g_steal_pointer(&summary), FALSE);
}

RegistryEntry *build_scratch_part(CwbcContext *context, Transaction *transaction,
                                  const char *const *inputs, const CwbcBuildOptions *options,
                                  const RegistryEntry *existing, GString *findings,
                                  GError **error) {
  g_autoptr(GPtrArray) files = build_list_inputs(context, inputs, error);
  g_autoptr(Survey) survey = files ? survey_new(context, files, options, existing, error) : NULL;
  if (!survey || !survey_run(survey, transaction, error)) return NULL;
  findings_describe(survey, findings);
  const Draft *draft = survey->draft;
  g_autoptr(RegistryEntry) entry =
      registry_entry_new(existing->path, existing->home, draft->tag_rules.charset->name);
  list_attributes(survey, entry);
  if (!transaction) return g_steal_pointer(&entry);
  /* The new text has none of the stored corpus's files but those written here. */
  for (size_t i = 0; i < draft->column_count; i++) {
    ComponentPaths *paths = &((RegistryAttribute *)entry->attributes->pdata[i])->paths;
    for (Component component = 0; component < COMPONENT_COUNT; component++) {
      if (paths->of[component]) *paths->of[component] = '\0';
    }
    g_free(paths->of[COMPONENT_CORPUS]);
    paths->of[COMPONENT_CORPUS] = g_strdup(output_staged_path(draft->columns[i].output));
  }
  const DraftPart part = {transaction, entry, 0, draft->tokens, true};
  return store_files(draft, &part, 1, true, error) ? g_steal_pointer(&entry) : NULL;
}

/* cwbc build: survey the text, then stage its regions and columns in the target. */
#include "build/build.h"

#include "build/append.h"
#include "build/build_columns.h"
#include "build/build_cuts.h"
#include "build/findings.h"
#include "encode/store.h"

static void list_attributes(const Inference *inference, RegistryEntry *entry) {
  store_list_columns(inference->encoded, entry);
  store_list_structures(inference->tags, entry);
}

static GArray *choose_stretches(const Inference *inference, const CorpusWriter *target,
                                GError **error) {
  const EncodedText *encoded = inference->encoded;
  const uint64_t size = MIN(inference->options->output.split_at, inference->context->limits.tokens);
  if (size > 0) {
    return build_choose_cuts(encoded, corpus_writer_first(target)->transaction, (uint32_t)size,
                             error);
  }
  const Stretch whole = {0, encoded->tokens};
  return g_array_append_vals(g_array_new(FALSE, FALSE, sizeof whole), &whole, 1);
}

static bool stage(const Inference *inference, CorpusWriter *target, GError **error) {
  g_autoptr(GArray) stretches = choose_stretches(inference, target, error);
  if (!stretches) return false;
  g_autofree DraftPart *parts = g_new0(DraftPart, stretches->len);
  for (size_t i = 0; i < stretches->len; i++) {
    const Stretch stretch = g_array_index(stretches, Stretch, i);
    const CorpusWriterPart *part = corpus_writer_part(target, i, error);
    if (!part) return false;
    list_attributes(inference, part->entry);
    if (!corpus_writer_check_prefixes(target, part, error)) return false;
    parts[i] = (DraftPart){part->transaction, part->entry, stretch.first, stretch.end, false};
  }
  if (!store_files(inference->encoded, parts, stretches->len, false, error)) return false;
  encoded_text_drop_tag_values(inference->encoded);
  for (size_t i = 0; i < stretches->len; i++) {
    if (!build_stage_columns(inference->encoded, parts[i].first, parts[i].end, target,
                             corpus_writer_part(target, i, error), error)) {
      return false;
    }
  }
  return true;
}

/* The survey ends here, since its scratch files must go before their transaction is committed. */
static bool fill_target(CwbcContext *context, const GPtrArray *files,
                        const CwbcBuildOptions *options, CorpusWriter *target, GString *summary,
                        GError **error) {
  const CorpusWriterPart *first = corpus_writer_first(target);
  g_autoptr(Inference) inference = inference_new(context, files, options, NULL, error);
  if (!inference || !inference_run(inference, first->transaction, error)) return false;
  findings_describe(inference, summary);
  if (!options->dry_run) return stage(inference, target, error);
  list_attributes(inference, first->entry);
  findings_show_commands(inference, first->entry, summary);
  return corpus_writer_check_prefixes(target, first, error);
}

char *cwbc_build(CwbcContext *context, const char *const *inputs, const CwbcBuildOptions *options,
                 GError **error) {
  const CwbcBuildOptions defaults = {0};
  if (!options) options = &defaults;
  if (options->append) return append_to_corpus(context, inputs, options, error);
  g_autoptr(GPtrArray) files = build_list_inputs(context, inputs, error);
  if (!files) return NULL;
  g_autoptr(CorpusWriter) target =
      corpus_writer_open(context, &options->output, *inputs, options->dry_run, error);
  g_autoptr(GString) summary = g_string_new(NULL);
  if (!target || !fill_target(context, files, options, target, summary, error)) return NULL;
  if (!options->dry_run && !corpus_writer_commit(target, summary, error)) return NULL;
  return g_string_free(g_steal_pointer(&summary), FALSE);
}

RegistryEntry *build_scratch_part(CwbcContext *context, Transaction *transaction,
                                  const char *const *inputs, const CwbcBuildOptions *options,
                                  const RegistryEntry *existing, GString *findings,
                                  GError **error) {
  g_autoptr(GPtrArray) files = build_list_inputs(context, inputs, error);
  g_autoptr(Inference) inference =
      files ? inference_new(context, files, options, existing, error) : NULL;
  if (!inference || !inference_run(inference, transaction, error)) return NULL;
  findings_describe(inference, findings);
  const EncodedText *encoded = inference->encoded;
  g_autoptr(RegistryEntry) entry =
      registry_entry_new(existing->path, existing->home, encoded->tag_rules.charset->name);
  list_attributes(inference, entry);
  if (!transaction) return g_steal_pointer(&entry);
  /* The new text has none of the stored corpus's files but those written here. */
  for (size_t i = 0; i < encoded->column_count; i++) {
    ComponentPaths *paths = &((RegistryAttribute *)entry->attributes->pdata[i])->paths;
    for (Component component = 0; component < COMPONENT_COUNT; component++) {
      if (paths->of[component]) *paths->of[component] = '\0';
    }
    g_free(paths->of[COMPONENT_CORPUS]);
    paths->of[COMPONENT_CORPUS] = g_strdup(output_staged_path(encoded->columns[i].output));
  }
  const DraftPart part = {transaction, entry, 0, encoded->tokens, true};
  return store_files(encoded, &part, 1, true, error) ? g_steal_pointer(&entry) : NULL;
}

/* cwbc merge: stored corpora in a row, written as one corpus or as the parts of a split. */
#include "io/paths.h"
#include "write/input_names.h"
#include "write/location.h"
#include "write/summary.h"
#include "write/writer.h"

static void warn_of_alignments(CwbcContext *context, const CwbcCorpus *corpus, const char *label) {
  g_autoptr(GPtrArray) alignments = registry_entry_attributes(corpus_entry(corpus), CWBC_ALIGNMENT);
  for (guint i = 0; i < alignments->len; i++) {
    context_warn(context,
                 "%s: the alignment to '%s' cannot be carried over\nAlign the merged corpus anew, "
                 "and add that with cwb-align-encode.",
                 label, ((const RegistryAttribute *)alignments->pdata[i])->name);
  }
}

static const char *common_language(const GPtrArray *corpora) {
  const char *language = cwbc_corpus_property(corpora->pdata[0], "language");
  for (guint i = 1; i < corpora->len; i++) {
    if (g_strcmp0(cwbc_corpus_property(corpora->pdata[i], "language"), language) != 0) return NULL;
  }
  return g_strcmp0(language, "??") == 0 ? NULL : language;
}

/* The parts of a build on a cluster are deleted after the merge, and have other names each time.
 * So their own inputs stand for them. */
static void add_input(GPtrArray *inputs, const CwbcCorpus *corpus) {
  const char *home = corpus_entry(corpus)->home;
  g_autofree char *parent = g_path_get_dirname(home);
  const Manifest *manifest = NULL;
  if (!g_str_has_suffix(parent, SLURM_SUFFIX "/" SLURM_PARTS) ||
      !corpus_manifest(corpus, &manifest, NULL) || !manifest) {
    g_ptr_array_add(inputs, absolute_path(home));
    return;
  }
  for (guint i = 0; i < manifest->inputs->len; i++)
    g_ptr_array_add(inputs, input_name_path(home, manifest->inputs->pdata[i]));
}

static bool stage_merged(CorpusWriter *writer, const GPtrArray *corpora, Source *whole,
                         GError **error) {
  g_autoptr(GPtrArray) inputs = g_ptr_array_new_with_free_func(g_free);
  for (guint i = 0; i < corpora->len; i++) add_input(inputs, corpora->pdata[i]);
  g_ptr_array_add(inputs, NULL);
  return corpus_writer_stage(writer, whole, (const char *const *)inputs->pdata, error);
}

static CwbcOutput choose_output(const CwbcContext *context, const CwbcMergeOptions *options,
                                const GPtrArray *corpora, uint64_t tokens) {
  CwbcOutput output = options->output;
  if (!output.language) output.language = common_language(corpora);
  if (options->split_if_needed) {
    const uint64_t size = output.split_at ? output.split_at : context->limits.tokens;
    output.split_at = tokens > size ? (uint32_t)size : 0;
  }
  return output;
}

static char *write_merged(CwbcContext *context, const char *const *labels, const GPtrArray *corpora,
                          Source *whole, const CwbcMergeOptions *options, GError **error) {
  const CwbcOutput output = choose_output(context, options, corpora, whole->tokens);
  g_autoptr(CorpusWriter) writer = corpus_writer_create(context, &output, false, error);
  if (!writer || !concat_warn_of_entities(whole, error) || !concat_warn_of_seams(whole, error))
    return NULL;
  for (guint i = 0; i < corpora->len; i++)
    warn_of_alignments(context, corpora->pdata[i], labels[i]);
  if (!stage_merged(writer, corpora, whole, error)) return NULL;
  /* The inputs are not locked, and one of them may be what the result replaces. */
  for (guint i = 0; i < corpora->len; i++) {
    if (!corpus_check_unchanged(corpora->pdata[i], error)) return NULL;
  }
  g_autoptr(GString) summary = g_string_new(NULL);
  g_string_printf(summary, "Merged %u %s.\n", corpora->len,
                  corpora->len == 1 ? "corpus" : "corpora");
  summary_add_renamed(summary, whole->schema);
  if (!corpus_writer_commit(writer, summary, error)) return NULL;
  return g_string_free(g_steal_pointer(&summary), FALSE);
}

char *cwbc_merge(CwbcContext *context, const char *const *corpora, const CwbcMergeOptions *options,
                 GError **error) {
  if (!corpora[0]) {
    error_set(error, CWBC_ERROR_USAGE, "there is nothing to merge\nName the corpora, in order.");
    return NULL;
  }
  g_autoptr(GPtrArray) opened = g_ptr_array_new_with_free_func((GDestroyNotify)cwbc_corpus_close);
  g_autoptr(GPtrArray) sources = g_ptr_array_new_with_free_func((GDestroyNotify)source_free);
  for (const char *const *name = corpora; *name; name++) {
    CwbcCorpus *corpus = cwbc_corpus_open(options->registry, *name, error);
    if (!corpus) return NULL;
    g_ptr_array_add(opened, corpus);
    Source *source = source_from_corpus(context, corpus, *name, error);
    if (!source) return NULL;
    g_ptr_array_add(sources, source);
  }
  g_autoptr(Source) whole =
      source_concat(context, (Source *const *)sources->pdata, sources->len, error);
  return whole ? write_merged(context, corpora, opened, whole, options, error) : NULL;
}

/* cwbc build: reads the text, works out its schema on the way, and hands both to the writer. */
#include "build/build.h"

#include "build/findings.h"
#include "write/location.h"
#include "write/writer.h"

/* The encoded text ends here, since its scratch files must go before the commit. */
static bool stage_text(CwbcContext *context, const BuildInputs *inputs,
                       const CwbcBuildOptions *options, CorpusWriter *writer, GString *summary,
                       GError **error) {
  g_autoptr(Inference) inference = inference_new(context, inputs->files, options, NULL, error);
  if (!inference || !inference_run(inference, corpus_writer_transaction(writer), error))
    return false;
  const char *label = g_array_index(inference->encoded->inputs, Input, 0).name;
  g_autoptr(Source) text = source_from_text(inference->encoded, inference->schema, label);
  if (!corpus_writer_stage(writer, text, inputs->named, error)) return false;
  findings_describe(inference, summary);
  if (!options->dry_run) return true;
  corpus_writer_preview(writer, summary);
  dry_run_show_commands(inference, corpus_writer_entry(writer), summary);
  return true;
}

static bool build_corpus(CwbcContext *context, const char *name, const BuildInputs *inputs,
                         const CwbcBuildOptions *options, GString *summary, GError **error) {
  CwbcOutput output = options->output;
  output.name = name;
  g_autoptr(CorpusWriter) writer = corpus_writer_create(context, &output, options->dry_run, error);
  return writer && stage_text(context, inputs, options, writer, summary, error) &&
         (options->dry_run || corpus_writer_commit(writer, summary, error));
}

char *cwbc_build(CwbcContext *context, const char *const *inputs, const CwbcBuildOptions *options,
                 GError **error) {
  const CwbcBuildOptions defaults = {0};
  if (!options) options = &defaults;
  g_autoptr(GPtrArray) files = build_list_inputs(context, inputs, error);
  if (!files) return NULL;
  const BuildInputs listed = {inputs, files};
  g_autofree char *name = location_name(&options->output, inputs[0]);
  g_autoptr(GString) summary = g_string_new(NULL);
  const bool done = options->append
                        ? append_to_corpus(context, name, &listed, options, summary, error)
                        : build_corpus(context, name, &listed, options, summary, error);
  return done ? g_string_free(g_steal_pointer(&summary), FALSE) : NULL;
}

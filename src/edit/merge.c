#include <string.h>

#include "write/join.h"

typedef struct {
  GPtrArray *corpora; /* they remember which files were there */
  GPtrArray *entries;
} Inputs;

static void inputs_clear(Inputs *inputs) {
  g_ptr_array_unref(inputs->entries);
  g_ptr_array_unref(inputs->corpora);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Inputs, inputs_clear)

static void close_corpus(void *corpus) { cwbc_corpus_close(corpus); }

static CwbcCorpus *open_input(const char *registry, const char *name, GError **error) {
  if (!strchr(name, '/')) return cwbc_corpus_open(registry, name, error);
  g_autofree char *folder = g_path_get_dirname(name);
  g_autofree char *file = g_path_get_basename(name);
  if (!g_file_test(name, G_FILE_TEST_IS_DIR)) return cwbc_corpus_open(folder, file, error);
  error_set(error, CWBC_ERROR_USAGE,
            "%s: this is a folder\nGive the name of the corpus, or the path of its registry file.",
            name);
  return NULL;
}

static void warn_of_alignments(CwbcContext *context, const Layout *layout) {
  for (size_t i = 0; i < layout->count; i++) {
    const Volume *volume = &layout->volumes[i];
    for (size_t k = 0; k < volume->entry->attributes->len; k++) {
      const RegistryAttribute *attribute = volume->entry->attributes->pdata[k];
      if (attribute->kind != CWBC_ALIGNMENT) continue;
      context_warn(context,
                   "%s: the alignment to '%s' cannot be carried over\nAlign the merged corpus "
                   "anew, and add that with cwb-align-encode.",
                   volume->label, attribute->name);
    }
  }
}

static const char *common_language(const Layout *layout) {
  const char *language = g_hash_table_lookup(layout->volumes[0].entry->properties, "language");
  for (size_t i = 1; i < layout->count; i++) {
    const char *own = g_hash_table_lookup(layout->volumes[i].entry->properties, "language");
    if (g_strcmp0(own, language) != 0) return NULL;
  }
  return language;
}

static char *merge_layout(CwbcContext *context, const Inputs *inputs, const Layout *layout,
                          const CwbcMergeOptions *options, GError **error) {
  CwbcOutput output = options->output;
  if (!output.language) output.language = common_language(layout);
  if (options->split_if_needed) {
    const uint64_t size = output.split_at ? output.split_at : context->limits.tokens;
    output.split_at = layout->tokens > size ? (uint32_t)size : 0;
  }
  g_autoptr(CorpusWriter) target = corpus_writer_open(context, &output, NULL, false, error);
  if (!target || !layout_warn(context, layout, error)) return NULL;
  warn_of_alignments(context, layout);
  if (!join_to_target(context, layout, output.split_at, target, error)) return NULL;
  for (size_t i = 0; i < inputs->corpora->len; i++) {
    if (!corpus_check_unchanged(inputs->corpora->pdata[i], error)) return NULL;
  }
  g_autoptr(GString) summary = g_string_new(NULL);
  g_string_printf(summary, "Merged %zu %s.\n", layout->count,
                  layout->count == 1 ? "corpus" : "corpora");
  if (!corpus_writer_commit(target, summary, error)) return NULL;
  return g_string_free(g_steal_pointer(&summary), FALSE);
}

char *cwbc_merge(CwbcContext *context, const char *const *corpora, const CwbcMergeOptions *options,
                 GError **error) {
  if (!corpora[0]) {
    error_set(error, CWBC_ERROR_USAGE, "there is nothing to merge\nName the corpora, in order.");
    return NULL;
  }
  g_auto(Inputs) inputs = {g_ptr_array_new_with_free_func(close_corpus), g_ptr_array_new()};
  for (const char *const *name = corpora; *name; name++) {
    CwbcCorpus *corpus = open_input(options->registry, *name, error);
    if (!corpus) return NULL;
    g_ptr_array_add(inputs.corpora, corpus);
    g_ptr_array_add(inputs.entries, (void *)corpus_entry(corpus));
  }
  g_autoptr(Layout) layout = layout_new((const RegistryEntry *const *)inputs.entries->pdata,
                                        corpora, inputs.entries->len, error);
  if (!layout || !layout_measure(layout, error)) return NULL;
  return merge_layout(context, &inputs, layout, options, error);
}

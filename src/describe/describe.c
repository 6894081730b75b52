/* Describes a corpus, or lists a registry. */
#include "describe/describe.h"

#include "commit/transaction.h"

static bool write_report(const Profile *profile, const char *path, GError **error) {
  g_autoptr(GString) page = g_string_new(NULL);
  describe_as_html(profile, page);
  return file_replace(path, page->str, page->len, error);
}

static bool describe_corpus(CwbcContext *context, const char *corpus,
                            const CwbcDescribeOptions *options, GString *text, GError **error) {
  if (options->format == CWBC_DESCRIBE_CWB) return describe_as_cwb(corpus, options, text, error);
  if (options->report && !check_output_kind(options->report, &REPORT_KIND, error)) return false;
  g_auto(Profile) profile = {0};
  const ProfileDepth depth = options->report ? PROFILE_CURVES : PROFILE_FIGURES;
  if (!profile_measure(&profile, context, options->registry, corpus, depth, error)) return false;
  if (profile.manifest_fault) context_warn(context, "%s", profile.manifest_fault->message);
  if (options->report && !write_report(&profile, options->report, error)) return false;
  if (options->format == CWBC_DESCRIBE_JSON) return describe_as_json(&profile, text, error);
  describe_as_text(&profile, text);
  return true;
}

static void listed_corpus_clear(void *item) {
  ListedCorpus *listed = item;
  profile_clear(&listed->profile);
  g_free(listed->problem);
}

/* A corpus that cannot be read is listed with the reason, and does not hide the others. */
static bool list_registry(CwbcContext *context, const CwbcDescribeOptions *options, GString *text,
                          GError **error) {
  g_auto(GStrv) names = registry_names(options->registry);
  g_autoptr(GArray) corpora = g_array_new(TRUE, TRUE, sizeof(ListedCorpus));
  g_array_set_clear_func(corpora, listed_corpus_clear);
  for (char **name = names; *name; name++) {
    ListedCorpus listed = {.name = *name};
    g_autoptr(GError) problem = NULL;
    if (!context_continue(context, error)) return false;
    if (!profile_measure(&listed.profile, context, options->registry, *name, PROFILE_SIZES,
                         &problem)) {
      listed.problem = g_utf8_make_valid(problem->message, (gssize)strcspn(problem->message, "\n"));
    }
    g_array_append_val(corpora, listed);
  }
  if (options->format == CWBC_DESCRIBE_JSON) return list_as_json(corpora, text, error);
  list_as_text(corpora, options->registry, text);
  return true;
}

bool cwbc_describe(CwbcContext *context, const char *corpus, const CwbcDescribeOptions *options,
                   CwbcWriteFunc write, void *data, GError **error) {
  const bool as_cwb = options->format == CWBC_DESCRIBE_CWB;
  if (!corpus && (as_cwb || options->report)) {
    return fail(error, CWBC_ERROR_USAGE, "no corpus is named\nName the corpus to describe.");
  }
  if (as_cwb && options->report) {
    return fail(error, CWBC_ERROR_USAGE, "CWB's format has no report\nChoose another format.");
  }
  g_autoptr(GString) text = g_string_new(NULL);
  const bool described = corpus ? describe_corpus(context, corpus, options, text, error)
                                : list_registry(context, options, text, error);
  if (described) return write(text->str, text->len, data, error);
  if (as_cwb) (void)write(text->str, text->len, data, NULL); /* the first error counts */
  return false;
}

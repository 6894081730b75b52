/* Works out which files of a column cwb-makeall, cwb-huffcode, cwb-compress-rdx or cwb-make has
 * to write or remove. It looks only at sizes and times, and opens no file. */
#include "make/column_plan.h"

#include <string.h>
#include <sys/stat.h>

#include "format/huffman.h"

/* What makeall can create. */
enum { INDEXED = COMPONENTS_TABLES | COMPONENTS_PLAIN_INDEX };

/* ---- The files as they are ---- */

static bool list_files(Stored *files, const RegistryAttribute *attribute, GError **error) {
  if (!stored_list(files, attribute->name, &attribute->paths, ~(ComponentSet)COMPONENTS_OURS,
                   error)) {
    return false;
  }
  return files->present || g_file_test(attribute->folder, G_FILE_TEST_IS_DIR) ||
         fail(error, CWBC_ERROR_NOT_FOUND,
              "%s: the data folder does not exist\nIf the corpus has moved, correct HOME in its "
              "registry entry.",
              attribute->folder);
}

/* Whether a derived file has the size that the lexicon and the tokens imply. */
static bool has_fitting_size(const Stored *files, Component component) {
  const uint64_t *sizes = files->listed_sizes;
  const bool plain = files->present & CORPUS;
  const uint64_t size = sizes[component];
  switch (component) {
    case COMPONENT_LEXSRT:
    case COMPONENT_FREQS:
    case COMPONENT_REVCIDX:
    case COMPONENT_CRCIDX:
      return size == sizes[COMPONENT_LEXIDX];
    case COMPONENT_CISCODE:
      return size == sizeof(HuffmanLayout) + sizes[COMPONENT_LEXIDX];
    case COMPONENT_CISSYNC:
      return !plain || size == 4 * huffman_blocks(sizes[COMPONENT_CORPUS] / 4);
    case COMPONENT_REVCORP:
      return plain ? size == sizes[COMPONENT_CORPUS]
                   : 4 * huffman_blocks(size / 4) == sizes[COMPONENT_CISSYNC];
    case COMPONENT_CIS:
    case COMPONENT_CRC:
      return size > 0;
    default:
      return true;
  }
}

static bool is_outdated(const Stored *files, Component component) {
  const ComponentSet sources = component_info(component)->sources & files->present;
  for (Component source = 0; source < COMPONENT_COUNT; source++) {
    if (!(sources & COMPONENT_BIT(source))) continue;
    if (files->modified[component] < files->modified[source]) return true;
  }
  return !has_fitting_size(files, component);
}

/* ---- What stands in the way ---- */

static bool require(const Stored *files, ComponentSet needed, const char *remedy, GError **error) {
  const ComponentSet missing = needed & ~files->present;
  if (!missing) return true;
  const Component component = (Component)__builtin_ctz(missing);
  return fail(error, CWBC_ERROR_NOT_FOUND, "%s: the %s component of '%s' is missing\n%s",
              files->paths.of[component], component_info(component)->name, files->name, remedy);
}

static bool require_sources(const Stored *files, bool tokens, GError **error) {
  const bool plain = tokens && !stored_has(files, COMPONENTS_HUFFMAN);
  if (!require(files, COMPONENTS_LEXICON | (plain ? CORPUS : 0),
               "Encode the attribute again, with cwb-encode.", error)) {
    return false;
  }
  const Component measure = files->present & CORPUS ? COMPONENT_CORPUS : COMPONENT_LEXIDX;
  return files->listed_sizes[measure] > 0 ||
         fail(error, CWBC_ERROR_INPUT,
              "%s: the corpus is empty, and CWB has no index for no tokens\nCheck the input, and "
              "encode it again.",
              files->paths.of[measure]);
}

static bool require_fitting(const Stored *files, ComponentSet used, GError **error) {
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (!(used & files->present & COMPONENT_BIT(component))) continue;
    if (has_fitting_size(files, component)) continue;
    return fail(error, CWBC_ERROR_DAMAGED,
                "%s: its size does not fit the lexicon and the tokens: a file is cut short, or "
                "left from an earlier encoding\nRun 'cwbc check --repair' on the corpus.",
                files->paths.of[component]);
  }
  return true;
}

/* ---- The commands ---- */

static bool plan_makeall(ColumnPlan *plan, const Stored *files, GError **error) {
  const bool compressed = stored_has(files, COMPONENTS_GOLOMB);
  plan->wanted =
      INDEXED & ~files->present & ~(compressed ? (ComponentSet)COMPONENTS_PLAIN_INDEX : 0);
  return require_sources(files, true, error) && require_fitting(files, files->present, error);
}

static bool plan_component(ColumnPlan *plan, const Stored *files, Component component,
                           GError **error) {
  const ComponentSet chosen = COMPONENT_BIT(component);
  const ComponentSet needed = chosen | (chosen & COMPONENTS_PLAIN_INDEX ? FREQS : 0);
  plan->wanted = files->present & chosen ? 0 : needed & ~files->present;
  const char *remedy = chosen & COMPONENTS_HUFFMAN  ? "It is cwb-huffcode that creates it."
                       : chosen & COMPONENTS_GOLOMB ? "It is cwb-compress-rdx that creates it."
                                                    : "It is cwb-encode that creates it.";
  return require_sources(files, chosen & ~(LEXSRT | (ComponentSet)COMPONENTS_LEXICON), error) &&
         require(files, chosen & ~(ComponentSet)INDEXED, remedy, error) &&
         require_fitting(files, needed, error);
}

static bool plan_compressor(ColumnPlan *plan, const Stored *files, const CwbcIndexOptions *options,
                            GError **error) {
  const ComponentSet compressed = goal_compressed_files(options->goal);
  const ComponentSet plain = compressed == COMPONENTS_HUFFMAN ? CORPUS : COMPONENTS_PLAIN_INDEX;
  if (!require_sources(files, true, error)) return false;
  const bool done = stored_has(files, compressed) && !stored_has(files, plain);
  if (done && !options->file_prefix) return require_fitting(files, compressed, error);

  const ComponentSet needed = FREQS | (done ? 0 : plain);
  plan->wanted = compressed;
  for (Component component = 0; options->file_prefix && component < COMPONENT_COUNT; component++) {
    if (!(compressed & COMPONENT_BIT(component))) continue;
    char **path = &plan->files.paths.of[component];
    g_free(*path);
    *path = g_strconcat(options->file_prefix, component_info(component)->suffix, NULL);
  }
  return require(files, needed, "Run cwb-makeall first, or cwb-make for all steps at once.",
                 error) &&
         require_fitting(files, needed, error);
}

static bool plan_make(ColumnPlan *plan, const Stored *files, GError **error) {
  static const ComponentSet GROUPS[] = {LEXSRT, FREQS, COMPONENTS_HUFFMAN, COMPONENTS_GOLOMB};
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (is_outdated(files, component)) plan->current &= ~COMPONENT_BIT(component);
  }
  for (size_t i = 0; i < G_N_ELEMENTS(GROUPS); i++) {
    if (!has_all(plan->current, GROUPS[i])) plan->wanted |= GROUPS[i];
  }
  plan->obsolete = files->present & (CORPUS | COMPONENTS_PLAIN_INDEX);
  return require_sources(files, true, error) &&
         require_fitting(files, column_plan_token_source(plan), error);
}

static bool plan_goal(ColumnPlan *plan, const Stored *files, const CwbcIndexOptions *options,
                      GError **error) {
  if (options->goal == CWBC_INDEX_COMPLETE) return plan_make(plan, files, error);
  if (options->goal != CWBC_INDEX_PLAIN) return plan_compressor(plan, files, options, error);
  if (!options->component) return plan_makeall(plan, files, error);
  return plan_component(plan, files, component_named(options->component), error);
}

bool plan_column(ColumnPlan *plan, const CwbcIndexOptions *options, GError **error) {
  Stored *files = &plan->files;
  stored_clear(files);
  *plan = (ColumnPlan){.attribute = plan->attribute};
  if (!list_files(files, plan->attribute, error)) return false;
  plan->current = files->present;
  /* A column without files is skipped, unless a compressor was given its name. */
  if (!files->present && !(options->columns && goal_compressed_files(options->goal))) return true;
  if (!plan_goal(plan, files, options, error)) return false;
  plan->current &= ~plan->wanted;
  return true;
}

ComponentSet goal_compressed_files(CwbcIndexGoal goal) {
  if (goal == CWBC_INDEX_TOKENS) return COMPONENTS_HUFFMAN;
  return goal == CWBC_INDEX_POSITIONS ? COMPONENTS_GOLOMB : 0;
}

ComponentSet column_plan_token_source(const ColumnPlan *plan) {
  return plan->files.present & CORPUS ? CORPUS : COMPONENTS_HUFFMAN;
}

static bool check_component(const char *name, GError **error) {
  const Component component = component_named(name);
  if (component < COMPONENT_COUNT && component_info(component)->kind == CWBC_COLUMN &&
      !(COMPONENTS_OURS & COMPONENT_BIT(component))) {
    return true;
  }
  g_autofree char *shown = excerpt(name, strlen(name));
  return fail(error, CWBC_ERROR_USAGE,
              "'%s' is no component of a positional attribute\nThose that can be created are "
              "LEXSRT, FREQS, REVCIDX and REVCORP.",
              shown);
}

bool check_index_options(const CwbcIndexOptions *options, size_t columns, GError **error) {
  if (options->goal > CWBC_INDEX_COMPLETE || options->mode > ALLPERMS ||
      (options->component && options->goal != CWBC_INDEX_PLAIN) ||
      (options->file_prefix && !goal_compressed_files(options->goal))) {
    return fail(
        error, CWBC_ERROR_USAGE,
        "the options for indexing do not fit together\ncwbc.h says which goal takes which.");
  }
  if (options->file_prefix && columns > 1) {
    return fail(error, CWBC_ERROR_USAGE,
                "%s: each attribute would overwrite the files of the one before\nWith -f, compress "
                "one attribute at a time (-P).",
                options->file_prefix);
  }
  return !options->component || check_component(options->component, error);
}

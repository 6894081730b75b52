/* cwbc_index(), which is behind cwb-makeall, cwb-huffcode, cwb-compress-rdx and cwb-make. It
 * plans each column, and then works folder by folder: it opens the columns, verifies the files that
 * are to stay, has the indexer stage the others, and validates the result if that was asked for.
 * Lastly it commits all folders, and prints CWB's messages. */
#include <errno.h>
#include <grp.h>
#include <stdlib.h>
#include <string.h>

#include "corpus/corpus.h"
#include "index/index.h"
#include "index/scheduler.h"
#include "make/cwb_messages.h"
#include "verify/examine.h"
#include "verify/stale_files.h"

enum { OPEN_COLUMN_BYTES = 512 << 10 }; /* of its tokens, which may stay resident */

/* A column that is open. */
typedef struct {
  ColumnPlan *plan;
  CwbcColumn *column;
  uint32_t *frequencies;
  StagedFiles staged;
} OpenColumn;

/* The columns in one folder, which one transaction covers. */
typedef struct {
  char *canonical;
  GPtrArray *plans;
  Transaction *transaction; /* NULL if nothing is to change */
  Manifest *manifest;       /* NULL without a transaction, or if the folder has none */
} DataFolder;

typedef struct {
  CwbcContext *context;
  const CwbcIndexOptions *options;
  int64_t group; /* or -1 */
  GPtrArray *plans, *folders;
  const RegistryEntry *entry;
} MakeRun;

static void column_plan_free(void *item) {
  ColumnPlan *plan = item;
  stored_clear(&plan->files);
  g_free(plan);
}

static void folder_free(void *item) {
  DataFolder *folder = item;
  manifest_free(folder->manifest);
  transaction_free(folder->transaction);
  g_ptr_array_unref(folder->plans);
  free(folder->canonical);
  g_free(folder);
}

static bool find_group(const char *name, int64_t *id, GError **error) {
  struct group group;
  struct group *found = NULL;
  for (size_t size = 4096; size <= 64 << 20; size *= 4) {
    g_autofree char *space = g_malloc(size);
    if (getgrnam_r(name, &group, space, size, &found) != ERANGE) break;
  }
  guint64 number = found ? group.gr_gid : 0;
  if (!found && !g_ascii_string_to_unsigned(name, 10, 0, UINT32_MAX - 1, &number, NULL)) {
    g_autofree char *shown = excerpt(name, strlen(name));
    return fail(error, CWBC_ERROR_USAGE,
                "there is no group '%s'\n'id' lists the groups you are in.", shown);
  }
  *id = (int64_t)number;
  return true;
}

/* ---- Planning ---- */

static void choose(MakeRun *run, const RegistryAttribute *attribute) {
  for (guint i = 0; i < run->plans->len; i++) {
    if (((ColumnPlan *)run->plans->pdata[i])->attribute == attribute) return;
  }
  ColumnPlan *plan = g_new0(ColumnPlan, 1);
  plan->attribute = attribute;
  g_ptr_array_add(run->plans, plan);
}

static bool choose_columns(MakeRun *run, const RegistryEntry *entry, GError **error) {
  const char *const *names = run->options->columns;
  for (guint i = 0; !names && i < entry->attributes->len; i++) {
    const RegistryAttribute *attribute = entry->attributes->pdata[i];
    if (attribute->kind == CWBC_COLUMN) choose(run, attribute);
  }
  for (; names && *names; names++) {
    const RegistryAttribute *attribute = registry_entry_find(entry, CWBC_COLUMN, *names, error);
    if (!attribute) return false;
    choose(run, attribute);
  }
  return true;
}

static bool add_to_folder(MakeRun *run, ColumnPlan *plan, GError **error) {
  char *canonical = realpath(plan->attribute->folder, NULL);
  if (!canonical) return fail_system(error, errno, "open the data folder", plan->attribute->folder);
  for (guint i = 0; i < run->folders->len; i++) {
    const DataFolder *folder = run->folders->pdata[i];
    if (strcmp(folder->canonical, canonical) != 0) continue;
    g_ptr_array_add(folder->plans, plan);
    free(canonical);
    return true;
  }
  DataFolder *folder = g_new(DataFolder, 1);
  *folder = (DataFolder){canonical, .plans = g_ptr_array_new()};
  g_ptr_array_add(folder->plans, plan);
  g_ptr_array_add(run->folders, folder);
  return true;
}

static bool plan_columns(MakeRun *run, GError **error) {
  for (guint i = 0; i < run->plans->len; i++) {
    ColumnPlan *plan = run->plans->pdata[i];
    if (!plan_column(plan, run->options, error)) return false;
    if (plan->files.present && !add_to_folder(run, plan, error)) return false;
  }
  return true;
}

/* ---- Before indexing: files that look current, but may not be ---- */

static void renew(ColumnPlan *plan, ComponentSet files) {
  plan->wanted |= files;
  plan->current &= ~files;
}

/* Whether the run would replace or remove a file that may be the last good copy, or the only
 * evidence of damage. So it would if it made new counts for an old index. A file that is older than
 * the encoding is neither. */
static bool endangers_evidence(const MakeRun *run, const ColumnPlan *plan) {
  const ComponentSet derived = plan->files.present & ~(ComponentSet)(CORPUS | COMPONENTS_LEXICON);
  if (!derived || run->options->file_prefix || was_encoded_after(&plan->files, derived))
    return false;
  if (run->options->goal == CWBC_INDEX_COMPLETE) return plan->wanted || plan->obsolete;
  return plan->wanted & derived || (plan->wanted & FREQS && derived & COMPONENTS_OF_TOKENS);
}

/* Times say little once a corpus has been copied. So cwb-make also renews the files that look
 * current, and turn out not to fit. */
static bool verify_sources(const MakeRun *run, ColumnPlan *plan, GError **error) {
  static const ComponentSet GROUPS[] = {LEXSRT, FREQS, COMPONENTS_HUFFMAN, COMPONENTS_GOLOMB};
  ComponentSet faulty = 0;
  if (!verify_column_sources(run->context, plan->attribute, column_plan_token_source(plan), &faulty,
                             error)) {
    return false;
  }
  if (run->options->goal != CWBC_INDEX_COMPLETE) return true;
  for (size_t i = 0; i < G_N_ELEMENTS(GROUPS); i++) {
    if (faulty & GROUPS[i]) renew(plan, GROUPS[i]);
  }
  if (faulty & COMPONENTS_PLAIN_INDEX) plan->current &= ~(ComponentSet)COMPONENTS_PLAIN_INDEX;
  return true;
}

/* Readers use the stored frequencies to read either index, so new files must agree with them. */
static bool count_and_compare(const MakeRun *run, OpenColumn *opened, GError **error) {
  const TokenStream tokens = column_token_stream(opened->column);
  const uint32_t types = cwbc_column_types(opened->column);
  const MappedFile *stored = column_file(opened->column, COMPONENT_FREQS);
  opened->frequencies = count_tokens(run->context, &tokens, types, error);
  if (!opened->frequencies) return false;
  return !stored || expect_frequencies(stored, opened->frequencies, types, NULL) ||
         fail(error, CWBC_ERROR_DAMAGED,
              "%s: these are not the frequencies of the tokens: a file is damaged, or left from an "
              "earlier encoding\nRun 'cwbc check --repair' on the corpus.",
              opened->plan->files.paths.of[COMPONENT_FREQS]);
}

static bool prepare(const MakeRun *run, OpenColumn *opened, GError **error) {
  ColumnPlan *plan = opened->plan;
  const RegistryAttribute *attribute = plan->attribute;
  if (endangers_evidence(run, plan) && !verify_sources(run, plan, error)) return false;
  const ComponentSet usable =
      COMPONENTS_LEXICON | column_plan_token_source(plan) | (plan->current & FREQS);
  opened->column = column_open(attribute->name, &attribute->paths, usable, error);
  if (!opened->column) return false;
  const bool uses_tokens = plan->wanted & ~(ComponentSet)LEXSRT;
  return !uses_tokens || count_and_compare(run, opened, error);
}

/* ---- After indexing ---- */

/* Notes what was written, and removes the plain files that are no longer needed. They stay where
 * the compressed ones would have overflowed their offsets. */
static void note_outcome(Transaction *transaction, const OpenColumn *opened) {
  ColumnPlan *plan = opened->plan;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    if (opened->staged.of[component]) plan->written |= COMPONENT_BIT(component);
  }
  const ComponentSet sound = plan->current | plan->written;
  if (!has_all(sound, COMPONENTS_HUFFMAN)) plan->obsolete &= ~(ComponentSet)CORPUS;
  if (!has_all(sound, COMPONENTS_GOLOMB)) plan->obsolete &= ~(ComponentSet)COMPONENTS_PLAIN_INDEX;
  remove_components(transaction, &plan->files.paths, plan->obsolete);
}

/* The compressed index is made from the tokens, but the user will delete the plain index for it. So
 * it is held against that instead. If they differ, the tokens must be shown to be right. */
static bool compare_indexes(const MakeRun *run, ColumnPlan *plan, const ComponentPaths *paths,
                            bool *agree, GError **error) {
  const ComponentSet files = COMPONENTS_PLAIN_INDEX | COMPONENTS_GOLOMB | FREQS;
  if (!has_all(plan->current | plan->written, files)) return true;
  return column_files_agree(run->context, plan->attribute->name, paths, files, agree, error) &&
         (*agree || verify_sources(run, plan, error));
}

/* A compressor validates its own files. The other commands validate all that the column will
 * have. */
static bool validate(const MakeRun *run, const OpenColumn *opened, GError **error) {
  ColumnPlan *plan = opened->plan;
  const ComponentSet compressed = goal_compressed_files(run->options->goal);
  const ComponentSet kept = plan->current & (FREQS | (compressed ? compressed : ~plan->obsolete));
  const ComponentSet files = plan->written | column_plan_token_source(plan) | kept;
  ComponentPaths paths = plan->attribute->paths;
  for (Component component = 0; component < COMPONENT_COUNT; component++) {
    const Output *staged = opened->staged.of[component];
    if (staged) paths.of[component] = (char *)output_staged_path(staged);
  }
  bool valid = false;
  if (compressed == COMPONENTS_GOLOMB && !compare_indexes(run, plan, &paths, &valid, error))
    return false;
  return valid || validate_column(run->context, plan->attribute->name, &paths, files, error);
}

/* ---- Rounds of columns that are open at once ---- */

static bool stage_round(const MakeRun *run, Transaction *transaction, OpenColumn *columns,
                        size_t count, GError **error) {
  g_autofree IndexJob *jobs = g_new(IndexJob, count);
  for (size_t i = 0; i < count; i++) {
    if (!prepare(run, &columns[i], error)) return false;
    const ColumnPlan *plan = columns[i].plan;
    jobs[i] = (IndexJob){.name = plan->attribute->name,
                         .paths = &plan->files.paths,
                         .lexicon = *column_lexicon(columns[i].column),
                         .tokens = column_token_stream(columns[i].column),
                         .frequencies = columns[i].frequencies,
                         .wanted = plan->wanted,
                         .kept = plan->current,
                         .staged = &columns[i].staged};
  }
  return index_columns(run->context, transaction, jobs, count, error);
}

static bool run_round(const MakeRun *run, const DataFolder *folder, size_t first, size_t count,
                      GError **error) {
  g_autofree OpenColumn *columns = g_new0(OpenColumn, count);
  for (size_t i = 0; i < count; i++) columns[i].plan = folder->plans->pdata[first + i];
  bool done = stage_round(run, folder->transaction, columns, count, error);
  for (size_t i = 0; i < count; i++) {
    attribute_close(columns[i].column);
    array_free(columns[i].frequencies);
  }
  for (size_t i = 0; done && i < count; i++) {
    note_outcome(folder->transaction, &columns[i]);
    done = !run->options->validate || validate(run, &columns[i], error);
  }
  return done;
}

/* Stages what the folder's plans want. An open column keeps its lexicon resident, so a round takes
 * only as many columns as fit a quarter of the memory. */
static bool stage_folder(const MakeRun *run, const DataFolder *folder, GError **error) {
  const size_t room = indexing_memory(run->context) / 4;
  for (size_t first = 0, end = 0; first < folder->plans->len; first = end) {
    for (uint64_t used = 0; end < folder->plans->len; end++) {
      const ColumnPlan *plan = folder->plans->pdata[end];
      const uint64_t *sizes = plan->files.listed_sizes;
      used += sizes[COMPONENT_LEXICON] + sizes[COMPONENT_LEXIDX] + OPEN_COLUMN_BYTES;
      if (used > room && end > first) break;
    }
    if (!run_round(run, folder, first, end - first, error)) return false;
  }
  return true;
}

/* ---- Folders ---- */

static bool changes_anything(const DataFolder *folder) {
  for (guint i = 0; i < folder->plans->len; i++) {
    const ColumnPlan *plan = folder->plans->pdata[i];
    if (plan->wanted || plan->obsolete) return true;
  }
  return false;
}

/* What is derived from a damaged file would be sealed as sound, and might replace the last good
 * copy. A file that is only going to be replaced may be damaged. */
static bool verify_checksums(const MakeRun *run, const ColumnPlan *plan, GError **error) {
  const ComponentSet kept = plan->current | column_plan_token_source(plan);
  return !(plan->wanted | plan->obsolete) ||
         seal_verify_attribute(run->context, run->entry, plan->attribute, kept | plan->obsolete,
                               error);
}

/* A run with nothing to do takes no lock, and so needs no right to write. Any other plans again
 * under the lock, since the files may have changed meanwhile. */
static bool lock_folder(const MakeRun *run, DataFolder *folder, GError **error) {
  if (!changes_anything(folder)) return true;
  if (!registry_check_not_copied(run->entry, error)) return false;
  const ColumnPlan *first = folder->plans->pdata[0];
  folder->transaction = seal_begin_change(run->context, run->entry, first->attribute->folder,
                                          &folder->manifest, error);
  if (!folder->transaction) return false;
  const uint32_t mode = run->options->mode;
  transaction_set_access(folder->transaction, mode ? (int32_t)mode : -1, run->group);
  for (guint i = 0; i < folder->plans->len; i++) {
    ColumnPlan *plan = folder->plans->pdata[i];
    if (!plan_column(plan, run->options, error) ||
        (folder->manifest && !verify_checksums(run, plan, error))) {
      return false;
    }
  }
  return true;
}

static bool update_folders(const MakeRun *run, GError **error) {
  for (guint i = 0; i < run->folders->len; i++) {
    DataFolder *folder = run->folders->pdata[i];
    if (!lock_folder(run, folder, error) || !stage_folder(run, folder, error)) return false;
  }
  for (guint i = 0; i < run->folders->len; i++) {
    const DataFolder *folder = run->folders->pdata[i];
    if (folder->transaction && !manifest_commit(folder->manifest, folder->transaction, error))
      return false;
  }
  g_ptr_array_set_size(run->folders, 0); /* unlocks them */
  return true;
}

bool cwbc_index(CwbcContext *context, const char *registry, const char *name,
                const CwbcIndexOptions *options, GError **error) {
  g_autoptr(RegistryEntry) entry =
      corpus_find_entry(&(CorpusQuery){.registry = registry, .given = name}, error);
  g_autoptr(GPtrArray) plans = g_ptr_array_new_with_free_func(column_plan_free);
  g_autoptr(GPtrArray) folders = g_ptr_array_new_with_free_func(folder_free);
  MakeRun run = {context, options, -1, plans, folders, entry};
  return entry && choose_columns(&run, entry, error) &&
         check_index_options(options, plans->len, error) &&
         (!options->group || find_group(options->group, &run.group, error)) &&
         messages_before_work(context, options, name, registry, entry, error) &&
         plan_columns(&run, error) && update_folders(&run, error) &&
         messages_after_commit(context, options, name, plans, error);
}

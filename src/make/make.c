/* cwbc_index(), which is behind cwb-makeall, cwb-huffcode, cwb-compress-rdx and cwb-make. It
 * plans each column, stages the files folder by folder, commits them, and then prints CWB's
 * messages. */
#include <errno.h>
#include <grp.h>
#include <stdlib.h>
#include <string.h>

#include "corpus/find.h"
#include "make/cwb_messages.h"
#include "make/derive.h"

/* The columns in one folder, which one transaction covers. */
typedef struct {
  char *canonical;
  GPtrArray *plans;
  Transaction *transaction; /* NULL if nothing is to change */
} DataFolder;

typedef struct {
  CwbcContext *context;
  const CwbcIndexOptions *options;
  int64_t group; /* or -1 */
  GPtrArray *plans, *folders;
} MakeRun;

static void column_plan_free(void *item) {
  ColumnPlan *plan = item;
  stored_clear(&plan->files);
  g_free(plan);
}

static void folder_free(void *item) {
  DataFolder *folder = item;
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
  *folder = (DataFolder){canonical, g_ptr_array_new(), NULL};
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

/* ---- Carrying out the plans ---- */

static bool changes_anything(const DataFolder *folder) {
  for (guint i = 0; i < folder->plans->len; i++) {
    const ColumnPlan *plan = folder->plans->pdata[i];
    if (plan->wanted || plan->obsolete) return true;
  }
  return false;
}

/* A run with nothing to do takes no lock, and so needs no right to write. Any other plans again
 * under the lock, since the files may have changed meanwhile. */
static bool lock_folder(const MakeRun *run, DataFolder *folder, GError **error) {
  if (!changes_anything(folder)) return true;
  const ColumnPlan *first = folder->plans->pdata[0];
  folder->transaction = transaction_begin(run->context, first->attribute->folder, error);
  if (!folder->transaction) return false;
  const uint32_t mode = run->options->mode;
  transaction_set_access(folder->transaction, mode ? (int32_t)mode : -1, run->group);
  for (guint i = 0; i < folder->plans->len; i++) {
    if (!plan_column(folder->plans->pdata[i], run->options, error)) return false;
  }
  return true;
}

static bool update_folders(const MakeRun *run, GError **error) {
  for (guint i = 0; i < run->folders->len; i++) {
    DataFolder *folder = run->folders->pdata[i];
    if (!lock_folder(run, folder, error) ||
        !derive_columns(run->context, folder->transaction,
                        (ColumnPlan *const *)folder->plans->pdata, folder->plans->len, run->options,
                        error)) {
      return false;
    }
  }
  for (guint i = 0; i < run->folders->len; i++) {
    const DataFolder *folder = run->folders->pdata[i];
    if (folder->transaction && !transaction_commit(folder->transaction, error)) return false;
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
  MakeRun run = {context, options, -1, plans, folders};
  return entry && choose_columns(&run, entry, error) &&
         check_index_options(options, plans->len, error) &&
         (!options->group || find_group(options->group, &run.group, error)) &&
         messages_before_work(context, options, name, registry, entry, error) &&
         plan_columns(&run, error) && update_folders(&run, error) &&
         messages_after_commit(context, options, name, plans, error);
}

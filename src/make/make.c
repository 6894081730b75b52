/* cwbc_index(): the columns of a stored corpus, from the plans to the commit. */
#include <errno.h>
#include <grp.h>
#include <stdlib.h>
#include <string.h>

#include "make/cwb_messages.h"
#include "make/derive.h"

/* The columns in one folder, which one transaction covers. */
typedef struct {
  char *canonical;
  GPtrArray *plans;
  Transaction *transaction; /* NULL if nothing is to change */
} Folder;

typedef struct {
  CwbcContext *context;
  const CwbcIndexOptions *options;
  int64_t group; /* or -1 */
  GPtrArray *plans, *folders;
} Update;

static void plan_free(void *item) {
  ColumnPlan *plan = item;
  component_paths_clear(&plan->paths);
  g_free(plan);
}

static void folder_free(void *item) {
  Folder *folder = item;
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

static void choose(Update *update, const RegistryAttribute *attribute) {
  for (guint i = 0; i < update->plans->len; i++) {
    if (((ColumnPlan *)update->plans->pdata[i])->attribute == attribute) return;
  }
  ColumnPlan *plan = g_new0(ColumnPlan, 1);
  plan->attribute = attribute;
  g_ptr_array_add(update->plans, plan);
}

static bool choose_columns(Update *update, const RegistryEntry *entry, GError **error) {
  const char *const *names = update->options->columns;
  for (guint i = 0; !names && i < entry->attributes->len; i++) {
    const RegistryAttribute *attribute = entry->attributes->pdata[i];
    if (attribute->kind == CWBC_COLUMN) choose(update, attribute);
  }
  for (; names && *names; names++) {
    const RegistryAttribute *attribute = registry_entry_find(entry, CWBC_COLUMN, *names, error);
    if (!attribute) return false;
    choose(update, attribute);
  }
  return true;
}

static bool add_to_folder(Update *update, ColumnPlan *plan, GError **error) {
  char *canonical = realpath(plan->attribute->folder, NULL);
  if (!canonical) return fail_system(error, errno, "open the data folder", plan->attribute->folder);
  for (guint i = 0; i < update->folders->len; i++) {
    const Folder *folder = update->folders->pdata[i];
    if (strcmp(folder->canonical, canonical) != 0) continue;
    g_ptr_array_add(folder->plans, plan);
    free(canonical);
    return true;
  }
  Folder *folder = g_new(Folder, 1);
  *folder = (Folder){canonical, g_ptr_array_new(), NULL};
  g_ptr_array_add(folder->plans, plan);
  g_ptr_array_add(update->folders, folder);
  return true;
}

static bool plan_columns(Update *update, GError **error) {
  for (guint i = 0; i < update->plans->len; i++) {
    ColumnPlan *plan = update->plans->pdata[i];
    if (!plan_column(plan, update->options, error)) return false;
    if (plan->present && !add_to_folder(update, plan, error)) return false;
  }
  return true;
}

/* ---- Doing ---- */

static bool changes_anything(const Folder *folder) {
  for (guint i = 0; i < folder->plans->len; i++) {
    const ColumnPlan *plan = folder->plans->pdata[i];
    if (plan->wanted || plan->obsolete) return true;
  }
  return false;
}

/* A run with nothing to do needs no right to write. Any other plans again once it has the lock. */
static bool lock_folder(const Update *update, Folder *folder, GError **error) {
  if (!changes_anything(folder)) return true;
  const ColumnPlan *first = folder->plans->pdata[0];
  folder->transaction = transaction_begin(update->context, first->attribute->folder, error);
  if (!folder->transaction) return false;
  const uint32_t mode = update->options->mode;
  transaction_set_access(folder->transaction, mode ? (int32_t)mode : -1, update->group);
  for (guint i = 0; i < folder->plans->len; i++) {
    if (!plan_column(folder->plans->pdata[i], update->options, error)) return false;
  }
  return true;
}

static bool update_folders(const Update *update, GError **error) {
  for (guint i = 0; i < update->folders->len; i++) {
    Folder *folder = update->folders->pdata[i];
    if (!lock_folder(update, folder, error) ||
        !derive_columns(update->context, folder->transaction,
                        (ColumnPlan *const *)folder->plans->pdata, folder->plans->len,
                        update->options, error)) {
      return false;
    }
  }
  for (guint i = 0; i < update->folders->len; i++) {
    const Folder *folder = update->folders->pdata[i];
    if (folder->transaction && !transaction_commit(folder->transaction, error)) return false;
  }
  g_ptr_array_set_size(update->folders, 0); /* unlocks them */
  return true;
}

bool cwbc_index(CwbcContext *context, const char *registry, const char *name,
                const CwbcIndexOptions *options, GError **error) {
  g_autoptr(RegistryEntry) entry = registry_lookup(registry, name, error);
  g_autoptr(GPtrArray) plans = g_ptr_array_new_with_free_func(plan_free);
  g_autoptr(GPtrArray) folders = g_ptr_array_new_with_free_func(folder_free);
  Update update = {context, options, -1, plans, folders};
  const Transcript transcript = {context, options, name};
  return entry && choose_columns(&update, entry, error) &&
         plan_check_options(options, plans->len, error) &&
         (!options->group || find_group(options->group, &update.group, error)) &&
         transcript_open(&transcript, registry, entry, error) && plan_columns(&update, error) &&
         update_folders(&update, error) &&
         transcript_close(&transcript, (ColumnPlan *const *)plans->pdata, plans->len, error);
}
